"""The average max-min rate against the number of users."""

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

CAPTION = "The average max-min rate against the number of users, with 95% confidence bands."
KEYS: dict[str, dict] = {}


def plan(request: Request) -> Experiment:
    return request.experiment(request.computation(sweeps=("users",)))


def table(stored: Stored, grid: Grid, methods: list[str]) -> pd.DataFrame:
    import numpy as np

    from igsopt.reports.tables.rates import average_table

    sizes = grid["sizes"]
    rates = {
        name: np.hstack([stored.values(name, size) / size[0] for size in sizes]) for name in methods
    }
    return average_table("users", [users for users, _ in sizes], rates, stored.statuses(methods))


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
