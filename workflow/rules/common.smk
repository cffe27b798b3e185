# Names and helpers that the rules share.

import re

from igsopt.methods.registry import METHODS
from igsopt.results.shards import draw_range
from igsopt.study.workflow.fingerprint import fingerprint

PLOTTED = [name for name, experiment in EXPERIMENTS.items() if experiment.kind != "ratio"]
TYPESET = [name for name in STUDY.config["experiments"] if name not in PLOTTED]


wildcard_constraints:
    name="|".join(STUDY.config["experiments"]),
    shard=r"\d+-\d+",


def one_of(names):
    """Return a wildcard pattern for these names, which matches nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


def code(script, *methods):
    """Return a param that changes with a script, the given methods, or anything they import."""
    modules = [f"igsopt.methods.{METHODS[method].module}" for method in methods]
    return fingerprint(ROOT / "scripts" / f"{script}.py", *modules)


def field(name):
    """Return a param with one field of the job's experiment, so no other field causes a rerun."""
    return lambda wildcards: getattr(EXPERIMENTS[wildcards.name], name)


def shards(name, stage):
    return [f"{RESULTS}/{name}/{stage}/{shard}.npz" for shard in EXPERIMENTS[name].shards]


def labels(wildcards):
    experiment = EXPERIMENTS.get(wildcards.name)
    stages = experiment.stages if experiment else {}
    return {name: stage.label for name, stage in stages.items() if stage.label}


def title(wildcards):
    return STUDY.config["experiments"][wildcards.name].get("title")


def shard_work(wildcards):
    """Return the number of problems in a shard, weighted by their size."""
    grid = EXPERIMENTS[wildcards.name].grid
    points = len(draw_range(wildcards.shard)) * len(grid["snr_db"]) * len(grid["profiles"] or [1])
    return points * sum(users * users * antennas for users, antennas in grid["sizes"])


def shard_memory(wildcards):
    return 1000 + shard_work(wildcards) // 10_000


def shard_minutes(wildcards):
    """Allow about ten times what the slowest method, or the cvxpy engine, was measured to take."""
    settings = EXPERIMENTS[wildcards.name].settings
    slowdown = max(settings["effort"], 20 if settings["engine"] == "cvxpy" else 1)
    return 10 + int(slowdown * shard_work(wildcards) / 6000)
