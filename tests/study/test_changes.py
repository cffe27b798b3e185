"""A deliberate change is told apart from a result that moved."""

import shutil
import subprocess

import pytest

from igsopt.study.changes import changed_tables
from igsopt.study.config import load_study
from tests.sandbox import ROOT

AVERAGES = {"approximation_ratio", "maxmin_k2_m1", "maxmin_k3_m2", "maxmin_users"}


@pytest.fixture
def config(tmp_path):
    return shutil.copytree(ROOT / "config", tmp_path / "config") / "config.yaml"


@pytest.mark.parametrize(
    ("overrides", "changed"),
    [
        ({"shard_size": 300, "draws": 1000, "labels": {"joint": "Ours"}}, set()),
        ({"engine": "cvxpy"}, {"rivals"}),  # It solves by itself, with every setting.
        ({"draws": 50}, AVERAGES | {"claims"}),
        ({"experiments": {"maxmin_users": {"snr_db": 20}}}, {"maxmin_users"}),
        ({"experiments": {"maxmin_k3_m2": {"trials": 5}}}, {"maxmin_k3_m2", "claims"}),
    ],
)
def test_overrides(config, overrides, changed):
    assert changed_tables(load_study(config, overrides)) == changed


def test_an_edit_since_the_last_commit(config):
    git = ["git", "-C", config.parents[1], "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for words in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Start"]:
        subprocess.run([*git, *words], check=True, capture_output=True)
    config.write_text(config.read_text().replace("draws: 10\n", "draws: 20\n"))
    assert changed_tables(load_study(config)) == {"optimality"}
