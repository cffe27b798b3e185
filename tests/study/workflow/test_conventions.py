"""What a user of Snakemake expects of any workflow."""

import re
import shlex
import tomllib

from igsopt.files.yaml_files import read_yaml
from tests.sandbox import ROOT, Sandbox


def test_the_linter_has_no_complaint(tmp_path):
    assert "in a good condition" in Sandbox(tmp_path, config=None).run("--lint")


def test_the_conda_environment_has_every_dependency_at_the_version_of_make():
    pins = read_yaml(ROOT / "envs/conda.yaml")["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "envs/requirements.txt").read_text().lower().splitlines())
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [{re.split("[>=]", line)[0] for line in lines} for lines in (needed, pins)]
    assert names[0] <= names[1]


def test_one_job_for_each_compiled_solver_leads_and_the_others_that_need_one_wait(tmp_path):
    listed = Sandbox(tmp_path, config=None).run("--dry-run")
    found = re.findall(r"log: \S*/logs/(\S+)\.log\n(?:    .*\n)*?    priority: (\d)", listed)
    first, then, last = ({job for job, level in found if level == wanted} for wanted in "321")
    assert first == {
        *(f"approximation_ratio/{stage}_0-500" for stage in ("channels", "proper", "refined")),
        *(f"maxmin_k2_m1/{stage}_0-500" for stage in ("channels", "joint-sdr")),
    }
    assert {"maxmin_k3_m2/channels_0-500", "maxmin_k3_m2/separate_0-500"} <= then
    assert {"maxmin_k3_m2/joint_0-500", "maxmin_k2_m1/joint-sdr_500-1000"} <= last


def test_local_jobs_have_no_rate_limit_but_the_users_own(tmp_path):
    sandbox = Sandbox(tmp_path)
    with (tmp_path / "Snakefile").open("a") as file:
        file.write('onsuccess:\n    print("limited:", bool(workflow.scheduler.job_rate_limiter))\n')
    shard = "studies/test/results/region_h1/channels/0-1.npz"
    assert "limited: False" in sandbox.run(shard)
    assert "limited: True" in sandbox.run(shard, "--force", "--max-jobs-per-timespan", "5/1s")


def test_the_readmes_commands_plan_their_jobs(tmp_path):
    sandbox = Sandbox(tmp_path, config=None)
    lines = re.findall(r"^snakemake --cores 2 (.*)", (ROOT / "README.md").read_text(), re.M)
    assert lines
    for line in lines:
        jobs = sandbox.rerun("--dry-run", *shlex.split(line, comments=True))
        assert "maxmin_k3_m2/plot" in jobs
        assert ("region_h1/plot" in jobs) == ("figures/" not in line)
