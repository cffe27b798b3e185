"""Configs, shards, saved designs, job records and the manifest of format 1."""

import json
import shutil
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import loadmat

import igsopt
from igsopt.model.design import Design
from igsopt.results.grid import load_batch, load_result
from igsopt.results.shards import read_metadata
from igsopt.study.ownership import written_by_igsopt
from igsopt.study.workflow.records import digest, read_record
from tests import sandbox
from tests.released.frozen import (
    FROZEN,
    SECOND,
    STUDIES,
    THIRD,
    assert_has_keys,
    assert_proves_as_much,
    assert_same_arrays,
    assert_same_table,
    copy_inputs,
)

SHARDS = [path for study in STUDIES.values() for path in sorted(study.rglob("*.npz"))]
SOLVED = [path for path in SHARDS if path.parent.name != "channels"]
SAVED = [path for release in STUDIES for path in sorted(release.glob("commands/*.[mn][ap][tz]"))]
DESIGN_ARRAYS = (
    *("precoder", "conjugate_precoder", "common_precoder", "common_conjugate_precoder"),
    *("fractions", "rates", "value", "bound", "gap", "met", "impossible"),
)
NETWORK_ARRAYS = ("h", "power", "noise", "sites", "tx_evm", "rx_evm", "estimate")
OBJECTIVE_ARRAYS = ("profile", "weights", "min_rates", "circuit_power", "amplifier_efficiency")
# Figures take most of a small study's time, and test_program.py draws these tables.
TARGETS = {
    THIRD: [
        "out/results/manifest.json",
        *(f"out/figures/{path.name}" for path in sorted(THIRD.glob("out/figures/*"))),
    ]
}


@pytest.mark.slow
@pytest.mark.parametrize("release", STUDIES, ids=lambda release: release.name)
def test_a_config_with_every_key_gives_the_same_files_and_numbers(tmp_path, release):
    inputs = copy_inputs(release, tmp_path)
    line = "reproduce", "--cores", "2", "--configfile", "study.yaml"
    sandbox.igsopt(inputs, *line, *TARGETS.get(release, []))
    for old in (path for path in STUDIES[release].rglob("*") if path.is_file()):
        new = inputs / old.relative_to(release)
        if old.suffix == ".npz":
            assert_same_arrays(np.load(new), np.load(old), old.parent.name)
            assert_has_keys(read_metadata(new), read_metadata(old))
        elif old.suffix == ".csv" and old.parent.name == "figures":
            assert_same_table(new, old, ("signal_", "interference_", "median_nodes"))
        elif old.name.endswith(".proof.json"):
            assert_proves_as_much(new, old)
        elif old.suffix == ".json":
            assert_has_keys(json.loads(new.read_text()), json.loads(old.read_text()))
        elif old.parent.parent.name not in ("logs", "benchmarks"):
            assert new.stat().st_size


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: "/".join(path.parts[-3:]))
def test_a_shard_opens_and_its_precoders_give_its_rates(path):
    grid = read_metadata(path)["grid"]
    for size in grid["sizes"]:
        batch = load_batch(path.parents[1] / "channels" / path.name, size, grid)
        result = load_result(path, batch, size)
        prefix = "_".join(f"{letter}{count}" for letter, count in zip("kmp", size, strict=False))
        assert_opened_whole(SimpleNamespace(**result.arrays()), np.load(path), prefix)
        for place in range(0 if result.scheme.splits else batch.count):
            design = Design.of(result.at(place))
            np.testing.assert_allclose(rates_of(design), design.rates, atol=1e-9)


def rates_of(design):
    pair = design.covariance, design.pseudo_covariance
    if design.fractions is None:
        return igsopt.rates(design.network, *pair)
    slots = zip(*(np.moveaxis(matrices, -4, 0) for matrices in pair), strict=True)
    with warnings.catch_warnings(action="ignore"):  # One slot may exceed the average's budget.
        rates = np.stack([igsopt.rates(design.network, *slot) for slot in slots], axis=-2)
    return (design.fractions[..., None] * rates).sum(axis=-2)


def assert_opened_whole(design, arrays, prefix):
    assert f"{prefix}_value" in arrays
    for name in DESIGN_ARRAYS:
        if (key := f"{prefix}_{name}") in arrays:
            found = np.ravel(getattr(design, name))
            np.testing.assert_allclose(found, arrays[key].ravel(), 1e-9, 1e-12, err_msg=key)


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parts[-3]}-{path.name}")
def test_saved_designs_open_whole(path):
    saved = np.load(path) if path.suffix == ".npz" else loadmat(path)
    designs = igsopt.load_designs(path)
    prefixes = [key.removesuffix("_value") for key in saved if key.endswith("_value")]
    assert list(designs) == [prefix.replace("_", "-") for prefix in prefixes]
    for prefix, design in zip(prefixes, designs.values(), strict=True):
        assert_opened_whole(design, saved, prefix)
        if f"{prefix}_status" in saved:
            assert design.status == saved[f"{prefix}_status"].item()
        for owner, names in ((design.network, NETWORK_ARRAYS), (design, OBJECTIVE_ARRAYS)):
            for name in (name for name in names if name in saved):
                found, stored = np.broadcast_arrays(
                    np.squeeze(getattr(owner, name)), saved[name].squeeze()
                )
                np.testing.assert_allclose(found, stored, rtol=1e-12, err_msg=name)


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
    record = read_record(THIRD / "out/results/records/pair/prove.json")
    proof = THIRD / "out/figures/pair.proof.json"
    assert record["outputs"] == {proof.name: digest(str(proof))}
    assert all(map(read_record, (THIRD / "out/results/records").rglob("*.json")))


def test_a_released_record_still_guards_a_proof(tmp_path):
    shutil.copytree(THIRD, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "out/figures/pair.proof.json").open("a") as proof:
        proof.write("\n")
    line = "reproduce", "--dry-run", "--configfile", "study.yaml"
    printed = sandbox.igsopt(tmp_path, *line, check=False)
    assert "your changes" in printed
    assert "pair.proof.json" in printed


@pytest.mark.slow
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
