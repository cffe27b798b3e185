"""Each method's average value along one axis. The kinds maxmin, users and sumrate are all this."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.study.kinds.registry import OBJECTIVE_KEYS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from igsopt.reports.captions import Captions
    from igsopt.results.grid import Grid
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = "Each method's value, averaged over draws, with 95% confidence bands."
KEYS = OBJECTIVE_KEYS


def plan(request: Request) -> Experiment:
    kind = request.own["kind"]
    if kind != "sumrate":
        request.refuse_keys(KEYS)
    objective = {"weights": None} if kind == "sumrate" else {}
    work = request.computation(sweeps=None, objective=objective)
    lists = work.lists
    if len(lists) > 1:
        raise ValueError(f"channels.{list(lists)[-1]}: list only one of {', '.join(lists)}")
    if lists:
        ((axis, points),) = lists.items()
    elif kind == "users":
        axis, points = "users", [work.grid["sizes"][0][0]]
    else:
        axis, points = "snr_db", work.grid["snr_db"]
    return request.experiment(
        work, axis=axis, points=points, noise_dbm=request.own.get("noise_dbm")
    )


def table(
    stored: Stored, grid: Grid, methods: list[str], axis: str, points: list, noise_dbm: float | None
) -> pd.DataFrame:
    from igsopt.model.objectives.registry import pose
    from igsopt.reports.tables.averages import average_table
    from igsopt.results.grid import posed

    values: dict[str, list] = {name: [] for name in methods}
    for size in grid["sizes"]:
        objective = pose(size[0], posed(grid, size[0]))
        for name in methods:
            values[name] += list(objective.plotted(stored.values(name, size)).T)
    return average_table(axis, points, values, stored.statuses(methods), noise_dbm, objective)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
