"""The distribution of the users' rates, or of the objective's value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.comparisons.cdf import QUANTITIES, cdf_table
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import OBJECTIVE_KEYS, PLOT_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "The share of users with at most a given rate, or of draws with at most a given value."
KEYS = OBJECTIVE_KEYS | PLOT_KEYS | {"quantity": {"enum": list(QUANTITIES)}}
FIGURE = "igsopt.reports.plots.curves"


def plan(request: Request) -> Experiment:
    return request.experiment(request.computation(), quantity=request.own.get("quantity", "rate"))


def table(stored: Stored, grid: Grid, methods: list[str], quantity: str) -> pd.DataFrame:
    (outcomes,) = stored.outcomes(grid, methods, [QUANTITIES[quantity]])
    return cdf_table(outcomes, methods, quantity, in_watts="noise_dbm" in grid)
