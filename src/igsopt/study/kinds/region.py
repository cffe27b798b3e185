"""The two-user rate region of one draw."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from igsopt.reports.captions import Captions
    from igsopt.results.grid import Grid
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = "The boundary of each method's two-user rate region, one point for each rate profile."
KEYS = {
    "draw": {"type": "integer", "minimum": 1},
    "profiles": {"type": "integer", "minimum": 2, "maximum": 401},
    "time_sharing": {"type": "array", "uniqueItems": True, "items": {"type": "string"}},
    "capacity": {"type": "boolean"},
    "outer_bound": {"type": "boolean"},
    "proof": {"type": "boolean"},
}


def plan(request: Request) -> Experiment:
    from igsopt.methods.choice import misfit
    from igsopt.model.objectives.profile import two_user_profiles
    from igsopt.study.experiment import case_at
    from igsopt.study.stages import curve_name

    own = request.own
    profiles, proving = two_user_profiles(own.get("profiles", 81)), own.get("outer_bound", False)
    work = request.computation(one_draw=True, profiles=profiles, proving=proving)
    users = work.grid["sizes"][0][0]
    request.require(users == 2, "channels", f"a region needs 2 users, not {users}")
    hulls, capacity = [*map(curve_name, own.get("time_sharing", []))], own.get("capacity", False)
    known = work.grid["broadcast"] and case_at(work.grid, work.grid["sizes"][0]).features == [
        "profile"
    ]
    fault = "needs a broadcast channel with single-antenna receivers, and no sites or impairments"
    request.require(known or not capacity, "capacity", fault)
    for name in hulls:
        request.require(name in work.methods, "time_sharing", f"{name} is not among the methods")
    if own.get("proof"):
        obstacle = misfit("optimal", case_at(work.grid, work.grid["sizes"][0]))
        request.require(not obstacle, "proof", f"optimal {obstacle}")
    proofs = [
        name for name, stage in work.stages.items() if stage.method == "optimal" and not stage.file
    ]
    return request.experiment(work, proofs, time_sharing=hulls, capacity=capacity, proofs=proofs)


def table(
    stored: Stored,
    grid: Grid,
    methods: list[str],
    time_sharing: list[str],
    capacity: bool,
    proofs: list[str],
) -> pd.DataFrame:
    import numpy as np

    from igsopt.methods.registry import OUTER_BOUND
    from igsopt.model.design import CERTIFIED, FEASIBLE
    from igsopt.reports.tables.regions import region_table

    network, objective = stored.points(grid)
    values = {name: stored.values(name, grid["sizes"][0]) for name in methods}
    bounds = [stored.values(name, grid["sizes"][0], "bound") for name in proofs]
    bound = np.min(bounds, axis=0) if proofs else None
    statuses = stored.statuses(methods)
    if proofs:
        closed = CERTIFIED in stored.statuses(proofs).values()
        statuses[OUTER_BOUND] = CERTIFIED if closed else FEASIBLE
    return region_table(
        network,
        objective.shares[0, 0],
        values,
        statuses,
        time_sharing,
        capacity,
        bound,
    )


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
