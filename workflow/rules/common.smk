# Names and helpers that the rules share.

import re

from igsopt.results.grid import bytes_a_draw
from igsopt.results.shards import draw_range
from igsopt.study.kinds.registry import is_plotted, kind_module
from igsopt.study.workflow.fingerprint import fingerprint

SHARD = r"\d+-\d+"
PLOTTED = [name for name, one in EXPERIMENTS.items() if is_plotted(one.kind)]
TYPESET = [name for name in EXPERIMENTS if name not in PLOTTED]


def one_of(names):
    """Return a wildcard pattern for these names, which matches nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


def code(script, *modules):
    """Return a param that changes with a script, the given modules, or anything they import."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *modules)


def field(name):
    """Return a param with one field of the job's experiment, so no other field causes a rerun."""
    return lambda wildcards: getattr(COMPUTATIONS[wildcards.name], name)


def shards(name, stage):
    return [f"{RESULTS}/{name}/{stage}/{shard}.npz" for shard in COMPUTATIONS[name].shards]


def stage(wildcards):
    return COMPUTATIONS[wildcards.name].stages[wildcards.stage]


def shard_memory(wildcards):
    shard = len(draw_range(wildcards.shard)) * bytes_a_draw(COMPUTATIONS[wildcards.name].grid)
    return 1000 + 8 * shard // 1_000_000
