"""Each method's average value along one axis. Its kinds differ in the objective."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.comparisons.partial import check_capacity, point_names
from igsopt.comparisons.sweep import add_capacity, sweep_table
from igsopt.methods.catalog import CAPACITY
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import OBJECTIVE_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "Each method's value, averaged over draws, with 95% confidence bands."
KEYS = OBJECTIVE_KEYS | {"capacity": {"type": "boolean"}}
FIGURE = "igsopt.reports.plots.curves"
# The keys of an objective that each kind needs, and those that it may have.
_OBJECTIVES = {
    "maxmin": ((), ()),
    "users": ((), ()),
    "sumrate": ((), ("weights", "min_rates")),
    "power": (("min_rates",), ()),
    "efficiency": (("circuit_power",), ("weights", "min_rates", "amplifier_efficiency")),
}


def plan(request: Request) -> Experiment:
    kind = request.own["kind"]
    needed, optional = _OBJECTIVES[kind]
    request.refuse_keys(key for key in OBJECTIVE_KEYS if key not in (*needed, *optional))
    for key in needed:
        request.require(key in request.own, key, f"a {kind} experiment needs this key")
    objective = {"weights": None} if kind == "sumrate" else {}
    work = request.computation(sweeps=None, objective=objective)
    lists = work.lists
    if len(lists) > 1:
        last = list(lists)[-1]
        key = last if last in request.own else f"channels.{last}"
        raise ValueError(f"{key}: list only one of {', '.join(lists)}")
    if lists:
        ((axis, points),) = lists.items()
    elif kind == "users":
        axis, points = "users", [work.grid["sizes"][0][0]]
    else:
        axis, points = "snr_db", work.grid["snr_db"]
    if capacity := request.own.get("capacity", False):
        check_capacity(work.cases, point_names(lists, len(work.cases)))
    noise_dbm = request.own.get("noise_dbm")
    return request.experiment(
        work, axis=axis, points=points, noise_dbm=noise_dbm, capacity=capacity
    )


def table(
    stored: Stored,
    grid: Grid,
    methods: list[str],
    axis: str,
    points: list,
    noise_dbm: float | None,
    capacity: bool,
) -> pd.DataFrame:
    outcomes = stored.outcomes(grid, methods, ["value"])
    if capacity:
        methods = [*methods, CAPACITY]
        for one, size in zip(outcomes, grid["sizes"], strict=True):
            add_capacity(one, stored.batches(grid, size))
    return sweep_table(outcomes, methods, axis, points, noise_dbm)
