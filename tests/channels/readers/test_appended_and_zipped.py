"""What Octave's `save -append` and `save -z` write."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest

from igsopt import load_channels
from tests.channels.readers.files import H, cheap_fault, fault

pytestmark = pytest.mark.filterwarnings("error")
OCTAVE = Path(__file__).with_name("octave")
G = np.array([[1, 0.5 + 0.25j], [0.25 - 0.5j, 1j]])


@pytest.mark.parametrize("variable", [None, "H"])
@pytest.mark.parametrize("form", ["text", "z", "v4", "v6", "v7"])
def test_the_last_variable_of_a_name_counts(form, variable):
    assert np.array_equal(load_channels(OCTAVE / f"appended_{form}.mat", variable, "rx,antenna"), G)


def test_the_last_array_of_a_name_counts_in_an_archive_too(tmp_path):
    np.savez(tmp_path / "h.npz", h=H[:2])
    np.save(tmp_path / "h.npy", H)
    with zipfile.ZipFile(tmp_path / "h.npz", "a") as archive, pytest.warns(match="Duplicate"):
        archive.write(tmp_path / "h.npy", "h.npy")
    assert np.array_equal(load_channels(tmp_path / "h.npz"), H)


def test_an_append_that_was_cut_off_gets_a_warning(tmp_path):
    (tmp_path / "h.mat").write_bytes((OCTAVE / "appended_v6.mat").read_bytes()[:-20])
    with pytest.warns(UserWarning, match="a newer H may be lost"):
        assert np.array_equal(load_channels(tmp_path / "h.mat", "H", "rx,antenna"), 2 * G)


@pytest.mark.parametrize("name", ["h.mat", "h.txt", "h.mat.gz"])
def test_zipped_text(tmp_path, name):
    (tmp_path / name).write_bytes(gzip.compress((OCTAVE / "draws.mat").read_bytes()))
    assert np.array_equal(load_channels(tmp_path / name, axes="rx,tx,antenna,draw"), H)


@pytest.mark.slow
def test_faults_of_zipped_files(tmp_path):
    path = tmp_path / "h.mat"
    path.write_bytes((OCTAVE / "appended_z.mat").read_bytes()[:-10])
    assert "cut off, damaged or not a gzip file" in fault(path)
    path.write_bytes(gzip.compress((OCTAVE / "appended_v6.mat").read_bytes()))
    assert "only text is read from gzip" in fault(path)
    path.write_bytes(600 * gzip.compress(b" " * 1_000_000))
    assert "above 500 MB, the limit is 100 times" in cheap_fault(path)
