# Names and helpers that the rules share.

import re
from functools import cache

from igsopt.methods.registry import METHODS
from igsopt.results.grid import bytes_a_draw, points_a_draw
from igsopt.results.shards import draw_range
from igsopt.study.experiment import case_at
from igsopt.study.kinds.registry import is_plotted, kind_module
from igsopt.study.workflow.fingerprint import fingerprint, own_fingerprint

SHARD = r"\d+-\d+"
PLOTTED = [name for name, one in EXPERIMENTS.items() if is_plotted(one.kind)]
TYPESET = [name for name in EXPERIMENTS if name not in PLOTTED]


def one_of(names):
    """Return a wildcard pattern for these names, which matches nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


def code(script, *modules):
    """Return a param that changes with a script, the given modules, or anything they import."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *modules)


def method_modules(*modules):
    return [f"igsopt.methods.{module}" for module in modules]


def field(name):
    """Return a param with one field of the job's experiment, so no other field causes a rerun."""
    return lambda wildcards: getattr(COMPUTATIONS[wildcards.name], name)


def shards(name, stage):
    return [f"{RESULTS}/{name}/{stage}/{shard}.npz" for shard in COMPUTATIONS[name].shards]


def stage(wildcards):
    return COMPUTATIONS[wildcards.name].stages[wildcards.stage]


def shard_points(wildcards):
    """Return the number of problems of each size in a shard."""
    return len(draw_range(wildcards.shard)) * points_a_draw(COMPUTATIONS[wildcards.name].grid)


def shard_work(wildcards):
    """Return the number of problems in a shard, weighted by their size."""
    grid, points = COMPUTATIONS[wildcards.name].grid, shard_points(wildcards)
    cases = [case_at(grid, size) for size in grid["sizes"]]
    return points * sum((case.users * case.rx_antennas) ** 2 * case.antennas for case in cases)


def shard_memory(wildcards):
    shard = len(draw_range(wildcards.shard)) * bytes_a_draw(COMPUTATIONS[wildcards.name].grid)
    return 1000 + 8 * shard // 1_000_000


def shard_minutes(wildcards):
    """Allow about ten times what the slowest method, or the cvxpy engine, was measured to take."""
    settings = COMPUTATIONS[wildcards.name].settings
    slowdown = max(settings["effort"], 20 if settings["engine"] == "cvxpy" else 1)
    minutes = 10 + slowdown * shard_work(wildcards) / 6000
    if "max_nodes" in stage(wildcards).settings:
        minutes += shard_points(wildcards) * settings["max_nodes"] / 200_000
    return int(minutes)
