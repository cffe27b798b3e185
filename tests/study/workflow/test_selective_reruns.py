"""What reruns after each kind of change, with the real Snakemake on config/test.yaml."""

import os
import re

import numpy as np
import pytest

from igsopt.study.workflow.fingerprint import sources
from tests.sandbox import ROOT

CONFIG = "config/test.yaml"
SUMMARIES = {"manifest", "claims"}


def matching(jobs, pattern):
    return {job for job in jobs if re.search(pattern, job)}


def test_nothing_changed(study):
    (study.folder / "src/igsopt/solvers/kernel.py").touch()
    assert "Nothing to be done" in study.run()


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("plots/style.py", '"grid.color": "0.88"', '"grid.color": "0.5"'),
        ("plots/curves.py", '"alpha": 0.5', '"alpha": 0.9'),
    ],
)
def test_plotting_code(study, finished, path, old, new):
    study.edit(f"src/igsopt/reports/{path}", old, new)
    assert study.rerun() == {"region_h1/plot", "maxmin_k2_m1/plot"}
    assert study.figure_bytes()["maxmin_k2_m1.png"] != finished.figure_bytes()["maxmin_k2_m1.png"]


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        (CONFIG, "trials: 100", "trials: 50"),
        ("src/igsopt/methods/paper/randomization.py", "= 50_000", "= 60_000"),
    ],
)
def test_trials_or_the_randomization_code(study, finished, path, old, new):
    study.edit(path, old, new)
    earlier = matching(finished.first_jobs, r"/(channels|proper)_|^channels/|zero_forcing")
    assert study.rerun("--dry-run") == finished.first_jobs - earlier


@pytest.mark.parametrize(
    ("path", "untouched"),
    [("methods/proper/max_min.py", "|zero_forcing"), ("solvers/kernel.py", "")],
)
def test_the_beamforming_code_or_the_kernel(study, finished, path, untouched):
    study.edit(f"src/igsopt/{path}", "import numpy as np\n", "import numpy as np  # edited\n")
    earlier = matching(finished.first_jobs, r"/channels_|^channels/" + untouched)
    assert study.rerun("--dry-run") == finished.first_jobs - earlier


def test_more_draws(study, finished):
    study.edit(CONFIG, "draws: 8", "draws: 10")
    jobs = study.rerun()
    new_shards = {job.replace("4-8", "8-10") for job in matching(finished.first_jobs, "_4-8")}
    tables = matching(finished.first_jobs, r"^(approx|maxmin).*/(aggregate|plot|typeset)")
    assert jobs == new_shards | tables | SUMMARIES
    for shard in finished.results.rglob("*.npz"):
        assert (
            study.results / shard.relative_to(finished.results)
        ).read_bytes() == shard.read_bytes()


def test_one_experiment_added_with_a_channel_file_that_is_then_edited(study):
    h = np.random.default_rng(0).normal(size=(2, 3, 2))
    np.save(study.folder / "config/mine.npy", h)
    added = "{kind: signals, network: broadcast, channels: {file: mine.npy}, snr_db: 5, "
    added += "methods: [proper]}"
    study.edit(CONFIG, "experiments:\n", f"experiments:\n  mine: {added}\n")
    expected = {
        f"mine/{job}" for job in ("channels_0-1", "proper_0-1", "cross_check", "aggregate", "plot")
    }
    assert study.rerun() == expected | {"manifest"}
    np.save(study.folder / "config/mine.npy", 2 * h)
    os.utime(study.folder / "config/mine.npy", (1e9, 1e9))  # As after `cp -p` of an older file.
    assert study.rerun("--dry-run") == expected | {"manifest"}


def test_one_experiment_edited(study, finished):
    study.edit(CONFIG, "snr_db: [0, 20]", "snr_db: [0, 30]")
    edited = matching(finished.first_jobs, "^maxmin_k2_m1/(?!channels)")
    assert study.rerun("--dry-run") == edited | SUMMARIES


def test_one_more_method(study):
    study.edit(CONFIG, "methods: [proper, separate]", "methods: [proper, separate, refined]")
    assert (
        study.rerun("--dry-run")
        == {"region_h1/refined_0-1", "region_h1/aggregate", "region_h1/plot"} | SUMMARIES
    )


def test_taking_joint_out_leaves_the_papers_curves(study):
    study.edit(CONFIG, "[proper, separate, joint]", "[proper, separate]")
    assert study.rerun() == {"maxmin_k2_m1/aggregate", "maxmin_k2_m1/plot"} | SUMMARIES
    assert "joint" not in (study.figures / "maxmin_k2_m1.csv").read_text()


def test_a_deleted_figure(study, finished):
    (study.figures / "region_h1.pdf").unlink()
    assert study.rerun() == {"region_h1/plot"}
    assert study.figure_bytes() == finished.figure_bytes()


def test_a_newly_imported_module_is_followed(study):
    helper = study.folder / "src/igsopt/reports/plots/helper.py"
    helper.write_text("WIDTH = 1\n")
    study.edit(
        "src/igsopt/reports/plots/curves.py",
        "import pandas as pd\n",
        "import pandas as pd\nfrom . import helper\n",
    )
    study.run()
    helper.write_text("WIDTH = 2\n")
    assert study.rerun("--dry-run") == {"region_h1/plot", "maxmin_k2_m1/plot"}


def test_every_rule_hashes_its_own_script_and_no_package_hides_code():
    rules = "".join(path.read_text() for path in sorted((ROOT / "workflow/rules").glob("*.smk")))
    hashed, run = (
        re.findall(r'code=.*?code\w*\(\s*"(\w+)"', rules),
        re.findall(r"scripts/(\w+)\.py", rules),
    )
    assert hashed == run
    assert set(run) == {path.stem for path in (ROOT / "scripts").glob("*.py")}
    for package in (ROOT / "src/igsopt").glob("*/**/__init__.py"):
        assert sources(package) == {package}
