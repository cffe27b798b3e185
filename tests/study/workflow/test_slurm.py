"""The shipped profile on a real Slurm. Run it with `make test-slurm`."""

import re
import signal
from collections import Counter

import pytest

from tests.sandbox import Sandbox
from tests.study.workflow.slurm_cluster import ask, one_node_slurm

# This Slurm keeps no accounts, and its jobs take seconds.
ON_SLURM = [
    *("--profile", "workflow/profiles/slurm"),
    "--slurm-no-account",
    *("--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "4"),
    *("--seconds-between-status-checks", "4"),
]


@pytest.fixture
def slurm():
    # SIGTERM would end pytest without any clean-up; let it act as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with one_node_slurm():
            yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def stated_jobs(printed):
    """Count the jobs that Snakemake printed, by rule, megabytes and minutes."""
    jobs = re.findall(r"rule (\w+):\n(?: .*\n)*? +resources: (.*)", printed)
    return Counter(
        (rule, *(int(re.search(rf"\b{key}=(\d+)", text)[1]) for key in ("mem_mb", "runtime")))
        for rule, text in jobs
        if rule != "all"
    )


def completed_jobs():
    """Count the same from Slurm's own records."""
    records = ask("scontrol", "--oneliner", "show", "jobs").splitlines()
    jobs = Counter()
    for job in (dict(re.findall(r"(\w+)=(\S*)", record)) for record in records):
        assert job["JobState"] == "COMPLETED", job
        rule = job["Comment"].removeprefix("rule_").split("_wildcards_")[0]
        hours, minutes, _ = map(int, job["TimeLimit"].split(":"))
        memory = int(job["MinMemoryNode"][:-1]) * {"M": 1, "G": 1024}[job["MinMemoryNode"][-1]]
        jobs[rule, memory, 60 * hours + minutes] += 1
    return jobs


def tables(sandbox):
    return {path.name: path.read_bytes() for path in sandbox.figures.glob("*.csv")}


@pytest.mark.slurm
def test_slurm_gives_the_local_tables_with_each_rules_resources(slurm, tmp_path):
    local, cluster = Sandbox(tmp_path / "local"), Sandbox(tmp_path / "Bob's run", warm=False)
    stated = stated_jobs(local.run())
    cluster.reproduce(*ON_SLURM)

    assert completed_jobs() == stated
    assert {"draw_channels", "solve_joint", "plot", "manifest"} <= {rule for rule, *_ in stated}
    assert "maxmin_k2_m1.csv" in tables(local)
    assert tables(cluster) == tables(local)


def test_an_existing_slurm_conf_is_refused_and_kept(tmp_path, monkeypatch):
    conf = tmp_path / "slurm.conf"
    conf.write_text("ClusterName=real\n")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("os.geteuid", lambda: 1000)

    with pytest.raises(RuntimeError) as refusal, one_node_slurm(conf):
        pass

    assert f"{conf} exists already" in str(refusal.value)
    assert "only root" in str(refusal.value)
    assert "apt-get install slurmctld slurmd slurm-client munge" in str(refusal.value)
    assert conf.read_text() == "ClusterName=real\n"
