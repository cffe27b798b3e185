"""Each method's average value along one axis. Its kinds differ in the objective."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from igsopt.comparisons.partial import check_capacity, point_names
from igsopt.comparisons.sweep import add_capacity, sweep_table
from igsopt.comparisons.timing import seconds_a_draw
from igsopt.files.errors import prefixed
from igsopt.methods.catalog import CAPACITY
from igsopt.methods.choice import curve_name
from igsopt.methods.plan import Plan, Stage
from igsopt.methods.settings import Settings
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import OBJECTIVE_KEYS, PLOT_KEYS
from igsopt.study.stored import Stored
from igsopt.study.workflow.job import files_that_ran
from igsopt.study.workflow.loading import loaded_method

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "Each method's value, averaged over draws, with 95% confidence intervals."
KEYS = OBJECTIVE_KEYS | PLOT_KEYS
KEYS |= {key: {"type": "boolean"} for key in ("capacity", "table", "timed")}
KEYS |= {"against": {"type": ["string", "array"], "items": {"type": "string"}}}
FIGURE = "igsopt.reports.plots.curves"
TYPESET = "igsopt.reports.tables.sweeps"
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
    against = request.own.get("against", [])
    against = [against] if isinstance(against, str) else against
    work = _with_rivals(request, against).computation(sweeps=None, objective=objective)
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
    if capacity := request.own.get("capacity", False) or CAPACITY in against:
        check_capacity(work.cases, point_names(lists, len(work.cases)))
    rivals, is_timed = [curve_name(entry) for entry in against], request.own.get("timed", False)
    experiment = request.experiment(
        work,
        layout={"against": rivals},
        axis=axis,
        points=points,
        noise_dbm=request.own.get("noise_dbm"),
        capacity=capacity,
        against=rivals,
        timed=[_steps(one) for one in work.plans] if is_timed else None,
    )
    modules = {module for stage in work.stages.values() for module in stage.modules}
    return replace(experiment, modules=tuple(sorted(modules)) if is_timed else ())


def table(
    stored: Stored,
    grid: Grid,
    methods: list[str],
    axis: str,
    points: list,
    noise_dbm: float | None,
    capacity: bool,
    against: list[str],
    timed: list[dict] | None,
) -> pd.DataFrame:
    outcomes = stored.outcomes(grid, methods, ["value"])
    for one, size, steps in zip(outcomes, grid["sizes"], timed or [], strict=False):
        first = next(stored.batches(grid, size))
        one.seconds.update(seconds_a_draw(first.network, first.levels, one.objective, _plan(steps)))
    if capacity:
        methods = [*methods, CAPACITY]
        for one, size in zip(outcomes, grid["sizes"], strict=True):
            add_capacity(one, stored.batches(grid, size))
    rivals = {name: name for name in against}
    return sweep_table(outcomes, methods, axis, points, noise_dbm, rivals, bool(timed))


def _steps(plan: Plan) -> dict[str, dict]:
    """Return a plan as a job's params can hold it."""
    return {
        name: {
            "address": stage.method.address,
            "settings": {key: getattr(stage.settings, key) for key in stage.method.settings},
            "after": stage.after,
        }
        for name, stage in plan.items()
    }


def _plan(steps: dict[str, dict]) -> Plan:
    """Undo `_steps`. An edit to a user's file may change only its time."""
    plan = {}
    for name, step in steps.items():
        method = loaded_method(step["address"])
        files_that_ran.update(method.files_that_ran())
        plan[name] = Stage(method, Settings(**step["settings"]), tuple(step["after"]))
    return plan


def _with_rivals(request: Request, against: list[str]) -> Request:
    """A method to compare with joins the others, if it is not among them."""
    if "methods" not in request.own:
        return request
    listed = [CAPACITY, *map(curve_name, request.own["methods"])]
    missing = [entry for entry in dict.fromkeys(against) if curve_name(entry) not in listed]
    with prefixed("against: "):
        request.variants(missing)
    return replace(request, own=request.own | {"methods": [*request.own["methods"], *missing]})
