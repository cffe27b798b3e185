"""The two-user rate region of one draw."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.comparisons.region import check_hulls, check_two_users, region_table
from igsopt.files.errors import prefixed
from igsopt.methods.catalog import refusal
from igsopt.methods.choice import curve_name
from igsopt.model.objectives.profile import two_user_profiles
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import PLOT_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "The boundary of each method's two-user rate region, one point for each rate profile."
KEYS = PLOT_KEYS | {
    "draw": {"type": "integer", "minimum": 1},
    "profiles": {"type": "integer", "minimum": 2, "maximum": 401},
    "time_sharing": {"type": "array", "uniqueItems": True, "items": {"type": "string"}},
    "capacity": {"type": "boolean"},
    "outer_bound": {"type": "boolean"},
    "proof": {"type": "boolean"},
}
FIGURE = "igsopt.reports.plots.curves"


def plan(request: Request) -> Experiment:
    own = request.own
    profiles, proving = two_user_profiles(own.get("profiles", 81)), own.get("outer_bound", False)
    work = request.computation(one_draw=True, profiles=profiles, proving=proving)
    (case,) = work.cases
    with prefixed("channels: "):
        check_two_users(case.users)
    hulls, capacity = [*map(curve_name, own.get("time_sharing", []))], own.get("capacity", False)
    check_hulls(hulls, work.methods)
    is_known = work.grid["broadcast"] and not case.features
    fault = "needs a broadcast channel with single-antenna receivers, and no sites or impairments"
    request.require(is_known or not capacity, "capacity", fault)
    if own.get("proof") and (refused := refusal("optimal", case)):
        raise ValueError(f"proof: optimal {refused.reason}")
    proofs = [name for name, stage in work.stages.items() if stage.method.name == "optimal"]
    return request.experiment(work, proofs, time_sharing=hulls, capacity=capacity, proofs=proofs)


def table(
    stored: Stored,
    grid: Grid,
    methods: list[str],
    time_sharing: list[str],
    capacity: bool,
    proofs: list[str],
) -> pd.DataFrame:
    (outcomes,) = stored.outcomes(grid, [*methods, *proofs], ["value", "bound"])
    network = stored.batch(grid).network_at(0)
    return region_table(network, outcomes, methods, time_sharing, capacity, proofs)
