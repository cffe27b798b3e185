from pathlib import Path

import numpy as np
import pytest

from igsopt import rates
from igsopt.files.atomic import atomic_file
from igsopt.model.design import Design
from igsopt.results.grid import Grid, load_batch, load_result
from igsopt.results.shards import gather, read_metadata, write_shard

FORMAT_1 = Path(__file__).parents[1] / "released/format_1/shards"


@pytest.fixture
def shard(tmp_path):
    write_shard(tmp_path / "4-7.npz", {(2, 1): {"value": np.arange(3.0)}}, solver=None)
    return tmp_path / "4-7.npz"


def test_numpy_reads_a_shard_without_pickle(shard):
    with np.load(shard, allow_pickle=False) as archive:
        assert archive["format_version"] == 1
        assert archive["draw"].tolist() == [4, 5, 6]
        assert archive["k2_m1_value"].tolist() == [0, 1, 2]
    assert read_metadata(shard) == {"solver": None}


@pytest.mark.parametrize("fraction", [0, 0.01, 0.5, 0.99])
def test_a_truncated_shard_is_named(shard, fraction):
    data = shard.read_bytes()
    shard.write_bytes(data[: int(fraction * len(data))])
    with pytest.raises(ValueError, match=r"4-7\.npz is cut off"):
        gather([shard], (2, 1), "value")


def test_a_short_shard_or_a_later_format_is_refused(shard):
    write_shard(shard, {(2, 1): {"value": np.arange(2.0)}})
    with pytest.raises(ValueError, match=r"4-7\.npz does not hold the draws"):
        gather([shard], (2, 1), "value")
    np.savez(shard, format_version=2)
    with pytest.raises(ValueError, match="format version 2"):
        gather([shard], (2, 1), "value")


def test_shards_stored_in_format_1_still_open():
    grid = Grid(sizes=[(2, 1)], broadcast=False, snr_db=[0, 20], profiles=None)
    batch = load_batch(FORMAT_1 / "channels/0-4.npz", (2, 1), grid)
    result = load_result(FORMAT_1 / "separate/0-4.npz", batch, (2, 1))
    for design in (Design.of(result.at(place)) for place in range(8)):
        again = rates(design.network, design.covariance, design.pseudo_covariance)
        np.testing.assert_allclose(again, design.rates)


def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing(shard):
    before = shard.read_bytes()
    with pytest.raises(KeyboardInterrupt), atomic_file(shard) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert shard.read_bytes() == before
    assert list(shard.parent.iterdir()) == [shard]
