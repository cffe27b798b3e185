"""Whole runs: exact, safe to interrupt, and able to fail."""

import html
import json
import os
import shutil
import signal
import time

import pandas as pd
import pytest

from igsopt.reports.differences import differences
from igsopt.study.workflow.location import REFERENCE
from tests.sandbox import ROOT, Sandbox, start


def test_one_core_and_another_shard_size_give_the_same_bytes(finished, tmp_path):
    other = Sandbox(tmp_path / "a folder with spaces")
    other.run("--config", "shard_size=5", cores=1)
    assert other.figure_bytes() == finished.figure_bytes()
    assert {name.split(".")[1] for name in other.figure_bytes()} == {
        "csv",
        "pdf",
        "png",
        "tex",
        "md",
    }


def test_a_fresh_clone_computes_everything_despite_its_figures(tmp_path):
    clone = Sandbox(tmp_path, config=None)
    from_nothing = clone.rerun("--dry-run")
    shutil.copytree(ROOT / "figures", clone.figures, copy_function=shutil.copy)
    assert clone.rerun("--dry-run") == from_nothing
    assert {"maxmin_k3_m2/plot", "channels/typeset", "claims"} <= from_nothing


def test_the_committed_figures_show_the_reference_numbers():
    assert differences(ROOT / "figures", REFERENCE) == []


def test_logs_benchmarks_and_the_manifest(finished):
    for job in finished.first_jobs:
        assert (finished.results / "logs" / f"{job}.log").stat().st_size
        assert (finished.results / "benchmarks" / f"{job}.tsv").stat().st_size
    assert "'fallback': 0" in (finished.results / "logs/region_h1/proper_0-1.log").read_text()
    manifest = json.loads((finished.results / "manifest.json").read_text())
    assert (manifest["seed"], manifest["config"]["draws"]) == (0, 8)
    assert manifest["packages"]["pandas"] == pd.__version__
    stage = manifest["stages"]["maxmin_k2_m1"]["separate"]
    assert (stage["problems"], stage["fallback"], stage["solvers"]) == (16, 0, [])


def test_the_cross_check_covers_the_sdr_behind_refined(study):
    study.edit("config/test.yaml", "methods: [separate]", "methods: [refined]")
    table = study.results / "approximation_ratio/cross_check.csv"
    study.run("--", table.relative_to(study.folder))
    assert set(pd.read_csv(table)["stage"]) == {"proper", "separate"}


def test_a_misspelt_key_stops_the_run_before_any_job(tmp_path):
    sandbox = Sandbox(tmp_path)
    assert "trails: unknown key; did you mean trials?" in sandbox.run(
        "--config", "trails=5", check=False
    )
    assert not sandbox.results.exists()


def test_the_cvxpy_engine_runs_everything(study, finished):
    study.run("--config", "engine=cvxpy")
    stages = json.loads((study.results / "manifest.json").read_text())["stages"]
    assert all(experiment["separate"]["solvers"] for experiment in stages.values())
    for name, column in ("maxmin_k2_m1", "mean"), ("region_h1", "rate_1"):
        ours, theirs = (
            pd.read_csv(run.figures / f"{name}.csv")[column] for run in (finished, study)
        )
        assert (ours - theirs).abs().max() < 1e-3


def test_engines_that_disagree_fail_the_run(study):
    study.edit(
        "src/igsopt/methods/proper/socp.py",
        "program.rows[0, :, antennas:]",
        "program.rows[0, :, antennas:] * 0.99",
    )
    study.edit("src/igsopt/methods/proper/socp.py", "<= self.limits", "<= 0.995 * self.limits")
    study.edit("config/test.yaml", "cross_check: 1", "cross_check: 5")
    output = study.run("--until", "cross_check", check=False)
    assert "the engines disagree" in output


@pytest.mark.parametrize(
    ("module", "old", "new", "table"),
    [
        (
            "proper/max_min",
            "signals = Signals.of_beams(beams)",
            "signals = Signals.of_beams(beams * 0.99**0.5)",
            "region_h1.csv [method=proper",
        ),
        (
            "search/multistart",
            "signals_of(best, proper)",
            "signals_of(0.99 * best, proper)",
            "maxmin_k2_m1.csv [method=joint",
        ),
    ],
)
def test_a_planted_error_of_one_percent_is_caught(study, finished, module, old, new, table):
    assert differences(study.figures, finished.figures) == []
    study.edit(f"src/igsopt/methods/{module}.py", old, new)
    target = study.figures.relative_to(study.folder) / table.split()[0]
    study.run("--config", "cross_check=0", "--", target)
    moved = differences(study.figures, finished.figures)
    assert any(line.startswith(table) and "moved by -" in line for line in moved)


def test_a_missing_table_or_row_or_a_turned_verdict_is_caught(study, finished):
    (study.figures / "channels.csv").unlink()
    study.edit(study.figures / "claims.csv", ",reproduced", ",close")
    region = study.figures / "region_h1.csv"
    region.write_text("".join(region.read_text().splitlines(keepends=True)[:-1]))
    moved = differences(study.figures, finished.figures)
    assert [line.split(".")[0] for line in moved] == ["channels", "claims", "region_h1"]


def test_a_truncated_shard_is_computed_again(study, finished):
    shard = study.results / "maxmin_k2_m1/joint/4-8.npz"
    shard.write_bytes(shard.read_bytes()[:900])
    assert "maxmin_k2_m1/joint_4-8" in study.rerun()
    assert study.figure_bytes() == finished.figure_bytes()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_a_stopped_run_keeps_its_shards_and_ends_the_same(finished, tmp_path, stop):
    sandbox, log = Sandbox(tmp_path / "run"), tmp_path / "log"
    with log.open("w") as output:
        process = start(sandbox.command(), sandbox.folder, stderr=output)
    # Stop at the worst moment: a shard is on disk, but Snakemake has not yet recorded it.
    while len(list(sandbox.results.glob("*/*/*.npz"))) < 9:
        assert process.poll() is None, log.read_text()
        time.sleep(0.002)
    os.killpg(process.pid, stop)
    try:
        process.wait(timeout=120)
    finally:
        process.kill()
    assert log.read_text().count("Finished jobid") >= 7
    assert not (sandbox.results / "manifest.json").exists()

    assert (
        0
        < len(sandbox.rerun())
        <= len(finished.first_jobs) - log.read_text().count("Finished jobid")
    )
    assert sandbox.figure_bytes() == finished.figure_bytes()
    assert not list(sandbox.folder.rglob("*.partial"))


def test_the_report_builds(study):
    odd = "_a*b* `c`_ <i> |d|.csv"
    (study.folder / "config/channels/h1.csv").rename(study.folder / "config/channels" / odd)
    study.edit("config/test.yaml", "channels/h1.csv", f'"channels/{odd}"')
    study.run("--report", "report.html")
    report = (study.folder / "report.html").read_text()
    assert all(text in report for text in ("region_h1.png", "claims.html", "confidence intervals"))
    shown = " ".join(report.replace("\\n", " ").split())
    assert "Fig. 3 of the paper." in shown
    assert f"1 draw from {html.escape(odd)}" in shown
