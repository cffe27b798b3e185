"""Configs, shards, saved designs, job records and the manifest of format 1."""

import json
import shutil
import subprocess

import numpy as np
import pytest

import igsopt
from igsopt.results.grid import load_design, load_points
from igsopt.results.shards import read_metadata
from igsopt.study.ownership import written_by_igsopt
from igsopt.study.workflow.records import digest, read_record
from tests import sandbox
from tests.released.frozen import (
    FROZEN,
    SECOND,
    STUDIES,
    assert_has_keys,
    assert_same_arrays,
    assert_same_table,
    copy_inputs,
)
from tests.sandbox import BIN

SHARDS = [path for study in STUDIES.values() for path in sorted(study.rglob("*.npz"))]
SOLVED = [path for path in SHARDS if path.parent.name != "channels"]


@pytest.mark.parametrize("release", STUDIES, ids=lambda release: release.name)
def test_a_config_with_every_key_gives_the_same_files_and_numbers(tmp_path, release):
    inputs = copy_inputs(release, tmp_path)
    command = [BIN / "igsopt", "reproduce", "--cores", "2", "--configfile", "study.yaml"]
    subprocess.run(command, cwd=inputs, check=True)
    for old in (path for path in STUDIES[release].rglob("*") if path.is_file()):
        new = inputs / old.relative_to(release)
        if old.suffix == ".npz":
            assert_same_arrays(np.load(new), np.load(old))
            assert_has_keys(read_metadata(new), read_metadata(old))
        elif old.suffix == ".csv" and old.parent.name == "figures":
            assert_same_table(new, old, ("signal_", "interference_", "median_nodes"))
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


def test_job_records_open_and_know_their_outputs():
    record = read_record(SECOND / "out/results/records/crowd/joint_0-2.json")
    assert record["outputs"] == {"0-2.npz": digest(str(SECOND / "out/results/crowd/joint/0-2.npz"))}
    assert all(map(read_record, (SECOND / "out/results/records").rglob("*.json")))


def test_released_records_still_guard_a_study(tmp_path):
    shutil.copytree(SECOND, tmp_path, dirs_exist_ok=True)
    line = "reproduce", "--dry-run", "--configfile"
    sandbox.igsopt(tmp_path, *line, "study.yaml")
    assert all(map(written_by_igsopt, (SECOND / "commands").glob("*.[cmnps]*")))

    shutil.copy(tmp_path / "study.yaml", tmp_path / "other.yaml")
    assert "results of study.yaml" in sandbox.igsopt(tmp_path, *line, "other.yaml", check=False)
    with (tmp_path / "out/figures/sum.csv").open("a") as table:
        table.write("mine,0,1\n")
    assert "your changes" in sandbox.igsopt(tmp_path, *line, "study.yaml", check=False)
