"""The distribution of the users' rates."""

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

CAPTION = "The share of users, over all draws, that get at most a given rate."
KEYS = OBJECTIVE_KEYS


def plan(request: Request) -> Experiment:
    return request.experiment(request.computation())


def table(stored: Stored, grid: Grid, methods: list[str]) -> pd.DataFrame:
    import numpy as np

    from igsopt.reports.tables.distribution import distribution_table

    size, has_min_rates = grid["sizes"][0], "min_rates" in grid
    rates = {name: stored.values(name, size, "rates") for name in methods}
    for name in methods if has_min_rates else []:
        rates[name] = np.where(stored.values(name, size, "met"), rates[name], np.nan)
    return distribution_table(rates, stored.statuses(methods), has_min_rates)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
