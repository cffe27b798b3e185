# The names and functions that the rules use.

import re

from igsopt.methods.plan import Variant, plan_for
from igsopt.methods.settings import Settings
from igsopt.results.grid import bytes_a_draw
from igsopt.results.shards import draw_range
from igsopt.study.channel_cache import READER
from igsopt.study.kinds.registry import is_plotted, kind_module
from igsopt.study.report import paper_item, report_caption
from igsopt.study.workflow.costs import solve_minutes
from igsopt.study.workflow.fingerprint import fingerprint

# Snakemake would read a { in the checkout's own path as a wildcard.
ENVIRONMENT = str(ROOT / "envs" / "conda.yaml").replace("{", "{{").replace("}", "}}")
SHARD = r"\d+-\d+"
PLOTTED = [name for name, one in EXPERIMENTS.items() if is_plotted(one.kind)]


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


# For solve.smk


def reader(wildcards):
    return [READER] if COMPUTATIONS[wildcards.name].locations else []


def earlier_shards(wildcards):
    return [
        f"{RESULTS}/{wildcards.name}/{after}/{wildcards.shard}.npz"
        for after in stage(wildcards).after
    ]


def stage_names(method):
    """Return the stages that run a method: itself and its variants, or the user's functions."""
    return {
        name
        for work in COMPUTATIONS.values()
        for name, one in work.stages.items()
        if one.method.name == method
    }


# For present.smk


def aggregate_inputs(wildcards):
    return [path for read in EXPERIMENTS[wildcards.name].reads for path in shards(*read)]


def kind(wildcards):
    return EXPERIMENTS[wildcards.name].kind


def about(wildcards):
    return kind_module(kind(wildcards)).CAPTION


def in_report(path):
    """Mark an experiment's output for the report, under its number in the paper."""
    item = lambda wildcards: paper_item(STUDY, wildcards.name)
    return report(
        path,
        caption="../report/experiment.rst",
        category=lambda wildcards: "In the paper" if item(wildcards) else "Not in the paper",
        labels=lambda wildcards: {"item": item(wildcards) or "Ours", "experiment": wildcards.name},
    )


def described(wildcards):
    return report_caption(STUDY, wildcards.name)


def captions(wildcards):
    return vars(EXPERIMENTS[wildcards.name].captions)


def tabulating(wildcards):
    """Return the modules that build the experiment's table."""
    return [kind_module(kind(wildcards)).__name__, *EXPERIMENTS[wildcards.name].modules]


def plotting(wildcards):
    return kind_module(kind(wildcards)).FIGURE


def typesetting(wildcards):
    return kind_module(kind(wildcards)).TYPESET


def aggregate_minutes(wildcards, input):
    """A timed table solves the first draws twice more."""
    minutes = 10 + int(input.size_mb / 50)
    if EXPERIMENTS[wildcards.name].arguments.get("timed"):
        work = COMPUTATIONS[wildcards.name]
        job = {"name": wildcards.name, "shard": work.shards[0]}
        minutes += sum(2 * solve_minutes(STUDY, job | {"stage": name}) for name in work.stages)
    return minutes


# For check.smk


def cross_check_inputs(wildcards):
    stages = COMPUTATIONS[wildcards.name].stages
    # Any stage that rounds the SDR stores its bound.
    relaxed = [name for name, one in stages.items() if one.method.name in ("separate", "refined")]
    chosen = {"channels": "channels", "proper": "proper"} | dict(zip(["separate"], relaxed))
    return {role: shards(wildcards.name, stage)[0] for role, stage in chosen.items()}


def proving(wildcards):
    """Return the modules of `optimal` and of the stages before it."""
    (case,) = COMPUTATIONS[wildcards.name].cases
    plan = plan_for([Variant("optimal", "optimal")], case, Settings())
    return [stage.method.address[0] for stage in plan.values()]
