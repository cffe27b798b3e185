"""How long a job may take, to weight the progress display."""

from collections.abc import Mapping

from igsopt.methods.choice import applies, expected_seconds, method_for
from igsopt.methods.registry import OWN
from igsopt.results.grid import points_a_draw
from igsopt.results.shards import draw_range
from igsopt.study.config import Study
from igsopt.study.experiment import case_at

_SECONDS = {"plot": 1.5, "aggregate": 0.8, "cross_check": 3.0, "zero_forcing": 1.5, "prove": 1.5}
_START_SECONDS = 0.4


def job_seconds(study: Study, rule: str, wildcards: Mapping[str, str]) -> float:
    """Guess the time of one job."""
    if "stage" not in wildcards:
        return _SECONDS.get(rule, _START_SECONDS)
    work = study.computations[wildcards["name"]]
    grid, stage = work.grid, work.stages[wildcards["stage"]]
    each = 0.0
    for case in (case_at(grid, size) for size in grid["sizes"]):
        if stage.file:
            each += expected_seconds(OWN, case, {})
        elif applies(stage.method, case):
            each += expected_seconds(method_for(stage.method, case), case, stage.settings)
    return _START_SECONDS + len(draw_range(wildcards["shard"])) * points_a_draw(grid) * each
