"""How long a job may take, for the progress display and for a cluster's time limit."""

from collections.abc import Mapping

from igsopt.results.grid import points_a_draw
from igsopt.results.shards import draw_range
from igsopt.study.config import Study
from igsopt.study.experiment import Computation

_SECONDS = {"plot": 1.5, "aggregate": 0.8, "cross_check": 3.0, "zero_forcing": 1.5, "prove": 1.5}
_START_SECONDS = 0.4
_SPARE_MINUTES, _SLOWDOWN, _NODES_A_MINUTE = 10, 100, 200_000


def job_seconds(study: Study, rule: str, wildcards: Mapping[str, str]) -> float:
    """Guess the time of one job."""
    if "stage" not in wildcards:
        return _SECONDS.get(rule, _START_SECONDS)
    work = study.computations[wildcards["name"]]
    stages = zip(work.stages[wildcards["stage"]].at_sizes, work.cases, strict=True)
    each = sum(stage.method.seconds(case, stage.settings) for stage, case in stages if stage)
    return _START_SECONDS + _points(work, wildcards["shard"]) * each


def solve_minutes(study: Study, wildcards: Mapping[str, str]) -> int:
    """Return a time limit that a slow node and unlucky draws still keep."""
    minutes = _SPARE_MINUTES + _SLOWDOWN * job_seconds(study, "solve", wildcards) / 60
    work = study.computations[wildcards["name"]]
    # A branch and bound that does not close takes until its last node.
    nodes = work.stages[wildcards["stage"]].settings.get("max_nodes", 0)
    return int(minutes + _points(work, wildcards["shard"]) * nodes / _NODES_A_MINUTE)


def _points(work: Computation, shard: str) -> int:
    return len(draw_range(shard)) * points_a_draw(work.grid)
