"""The distribution of the users' rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.comparisons.cdf import cdf_table
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import OBJECTIVE_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "The share of users, over all draws, that get at most a given rate."
KEYS = OBJECTIVE_KEYS
FIGURE = "igsopt.reports.plots.curves"


def plan(request: Request) -> Experiment:
    return request.experiment(request.computation())


def table(stored: Stored, grid: Grid, methods: list[str]) -> pd.DataFrame:
    return cdf_table(stored.outcomes(grid, methods, ["rates"])[0], methods)
