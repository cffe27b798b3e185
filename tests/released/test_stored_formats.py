"""Configs, shards, saved designs and the manifest of format 1."""

import json
import subprocess

import numpy as np
import pytest

import igsopt
from igsopt.results.grid import load_design, load_points
from igsopt.results.shards import read_metadata
from tests.released.frozen import FROZEN, assert_has_keys, assert_same_arrays, assert_same_table
from tests.sandbox import BIN

STUDY = FROZEN / "studies/study"
SOLVED = [path for path in sorted(STUDY.rglob("*.npz")) if path.parent.name != "channels"]


def test_a_config_with_every_key_gives_the_same_files_and_numbers(inputs):
    command = [BIN / "igsopt", "reproduce", "--cores", "2", "--configfile", "study.yaml"]
    subprocess.run(command, cwd=inputs, check=True)
    for old in (path for path in STUDY.rglob("*") if path.is_file()):
        new = inputs / old.relative_to(FROZEN)
        if old.suffix == ".npz":
            assert_same_arrays(np.load(new), np.load(old))
            assert_has_keys(read_metadata(new), read_metadata(old))
        elif old.suffix == ".csv" and old.parent.name == "figures":
            assert_same_table(new, old, ("signal_", "interference_"))
        elif old.suffix == ".json":
            assert_has_keys(json.loads(new.read_text()), json.loads(old.read_text()))
        elif old.parent.parent.name not in ("logs", "benchmarks"):
            assert new.stat().st_size


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: "/".join(path.parts[-3:]))
def test_a_shard_opens_and_its_precoders_give_its_rates(path):
    grid = read_metadata(path)["grid"]
    for size in grid["sizes"]:
        network, shares = load_points(path.parents[1] / "channels" / path.name, size, grid)
        design = load_design(path, network, shares)
        found = igsopt.rates(network, design.covariance, design.pseudo_covariance)
        np.testing.assert_allclose(found, design.rates, atol=1e-9)


@pytest.mark.parametrize("name", ["designs.npz", "designs.mat"])
def test_saved_designs_open_as_channels_and_give_their_rates(name):
    saved = np.load(FROZEN / "commands/designs.npz")
    h = igsopt.load_channels(FROZEN / "commands" / name, "h", str(saved["axes"]))
    net = igsopt.InterferenceChannel(h, saved["power"], saved["noise"])
    found = igsopt.rates(net, saved["joint_covariance"], saved["joint_pseudo_covariance"])
    np.testing.assert_allclose(found, saved["joint_rates"])
