"""A study is never stale, never destroys a user's file, and runs in any folder."""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from igsopt.study.ownership import written_by_igsopt
from igsopt.study.workflow import locks
from tests.released.frozen import FROZEN
from tests.sandbox import ROOT, Sandbox, igsopt

SMALL = """
cross_check: 0
experiments:
  pair: {kind: region, channels: {file: h.csv}, snr_db: 10, profiles: 3, methods: [proper]}
  channels: {kind: channels, of: [pair]}
"""
TABLE = "studies/study/figures/pair.csv"


def write_study(folder, text=SMALL):
    folder.mkdir(exist_ok=True)
    shutil.copy(ROOT / "config/channels/h1.csv", folder / "h.csv")
    (folder / "study.yaml").write_text(text)


def reproduce(folder, *arguments, config="study.yaml", **options):
    return igsopt(folder, "reproduce", "--configfile", config, *arguments, **options)


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    write_study(folder := tmp_path_factory.mktemp("original"))
    reproduce(folder)
    return folder


@pytest.fixture
def copy(original, tmp_path):
    """The finished study without `.snakemake/`, and with its dates in the worst order."""
    shutil.copytree(original, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*"))
    for path in (tmp_path / "studies/study/figures").iterdir():
        os.utime(path, (1e9, 1e9))
    return tmp_path


@pytest.mark.parametrize("triggers", [[], ["--rerun-triggers", "mtime"]], ids=["usual", "mtime"])
def test_a_copy_recomputes_nothing_until_it_changes(copy, triggers):
    assert "Nothing to be done" in reproduce(copy, *triggers)
    before = (copy / TABLE).read_text()
    write_study(copy, SMALL.replace("snr_db: 10", "snr_db: 20"))
    reproduce(copy, TABLE, *triggers)
    assert (copy / TABLE).read_text() != before
    # The figure was not asked for, and is now known to be behind its table.
    assert "rule plot:" in reproduce(copy, "--dry-run", *triggers)


def test_released_results_count_as_ours_and_are_computed_again(tmp_path):
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)
    printed = reproduce(tmp_path, "--dry-run")
    for shard in (tmp_path / "studies").rglob("*.npz"):
        assert f"output: {shard.relative_to(tmp_path)}" in printed
    assert all(map(written_by_igsopt, (FROZEN / "commands").glob("*.[cmnps]*")))
    assert all(map(written_by_igsopt, (ROOT / "figures").iterdir()))


@pytest.mark.parametrize("suffix", ["pdf", "png", "svg"])
def test_a_users_own_column_figure_is_not_ours(tmp_path, suffix):
    figure = Figure(figsize=(3.5, 2.5))
    figure.text(0, 0, "mine", family="STIXGeneral")
    figure.savefig(tmp_path / f"f.{suffix}", dpi=300)
    assert not written_by_igsopt(tmp_path / f"f.{suffix}")


def test_figures_of_a_removed_experiment_are_listed_and_kept(copy):
    write_study(copy, SMALL.replace("  channels: {kind", "  # {kind"))
    (copy / "studies/study/figures/mine.csv").write_text("a,b\n")
    (warning,) = (line for line in reproduce(copy).splitlines() if line.startswith("warning"))
    assert "figures/channels.tex" in warning
    assert "mine" not in warning
    assert (copy / "studies/study/figures/channels.tex").exists()


def test_a_second_study_of_the_same_name_is_refused_and_a_moved_one_is_not(copy):
    write_study(copy / "outdoor")
    other = {"config": "outdoor/study.yaml"}
    assert "`output`" in reproduce(copy, check=False, **other)
    reproduce(copy, "out/figures/channels.csv", "--config", "output=out", **other)
    assert (copy / "out/figures/channels.csv").exists()
    (copy / "study.yaml").unlink()
    assert "Nothing to be done" in reproduce(copy, **other)
    write_study(copy)
    assert "holds the results of outdoor/study.yaml" in reproduce(copy, check=False)


def test_a_users_file_is_kept_until_they_force_it(tmp_path):
    (tmp_path / "figures").mkdir()
    (mine := tmp_path / "figures/channels.tex").write_text("my own table")
    assert "did not write figures/channels.tex" in igsopt(tmp_path, "reproduce", check=False)
    assert (mine.read_text(), (tmp_path / "results").exists()) == ("my own table", False)
    igsopt(tmp_path, "reproduce", "--force", "figures/channels.tex")
    assert "0.9997" in mine.read_text()


def test_an_edited_table_is_kept(copy):
    table = copy / "studies/study/figures/channels.tex"
    table.write_text(table.read_text().replace("The channels", "Our channels"))
    assert "your changes in studies/study/figures/channels.tex" in reproduce(copy, check=False)
    assert "Our channels" in table.read_text()


@pytest.mark.parametrize("arguments", [["--dry-run"], []], ids=["dry run", "run"])
def test_the_locks_of_another_workflow_stay(copy, arguments):
    (lock := copy / ".snakemake/locks/0.output.lock").parent.mkdir(parents=True)
    lock.write_text("their/file\n")
    reproduce(copy, *arguments)
    assert list(lock.parent.iterdir()) == [lock]


@pytest.mark.parametrize("fate", ["alive", "dead", "on another host", "lock taken since"])
def test_only_the_lock_of_a_provably_dead_run_is_cleared(tmp_path, monkeypatch, fate):
    monkeypatch.chdir(tmp_path)
    (lock := Path("0.output.lock")).write_text("ours\n")
    with locks.noted([str(lock)]):
        (note,) = Path(".snakemake").rglob("*.json")
        left = json.loads(note.read_text())
        locks.clear_dead_runs()
    if fate != "alive":
        host = "node17" if fate == "on another host" else socket.gethostname()
        note.write_text(json.dumps(left | {"host": host}))
        if fate == "lock taken since":
            lock.write_text("another workflow's\n")
        locks.clear_dead_runs()
    assert lock.exists() == (fate != "dead")


def test_make_works_with_odd_folders_profiles_and_home(tmp_path):
    folder = Sandbox(tmp_path / "My Papers" / "Bob's run{1} [a]").folder
    for name in "Makefile", "pyproject.toml":
        shutil.copy(ROOT / name, folder / name)
    # An environment in that folder, which borrows the packages of this one.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / ".venv"], check=True)
    (packages,) = folder.glob(".venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (folder / ".venv/.ready").touch()
    (folder / "default").mkdir()
    write_study(folder / "it's {mine}")
    home = {"HOME": "/proc/read-only", "XDG_CACHE_HOME": "", "XDG_CONFIG_HOME": ""}
    done = subprocess.run(
        # A VENV given to `make test` is inherited, and this would then install into it.
        ["make", "VENV=.venv", 'ARGS=--configfile "it\'s {mine}/study.yaml"'],
        cwd=folder,
        env=os.environ | home,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    assert (folder / "studies/study/figures/pair.pdf").stat().st_size


def test_a_users_default_profile_is_not_ours_and_overrides_rescue_a_config(tmp_path):
    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("executor: nowhere\n")
    write_study(tmp_path, SMALL + "trials: many\nclaims: true\n")
    printed = reproduce(tmp_path, "-n", "--config", "trials=1e3", "claims=false")
    assert "rule plot:" in printed
    assert "rule claims:" not in printed
    assert "engine" in reproduce(tmp_path, "-n", "-Cengine=gpu", check=False)


@pytest.mark.parametrize("suffix", [".md", ".tex"])
def test_a_users_table_that_starts_with_k_is_not_ours(tmp_path, suffix):
    ours = ROOT / "figures" / f"optimality{suffix}"
    (theirs := tmp_path / ours.name).write_text(ours.read_text().replace("Closed", "Mine"))
    assert written_by_igsopt(ours)
    assert not written_by_igsopt(theirs)
