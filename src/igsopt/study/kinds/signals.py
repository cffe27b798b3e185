"""Scatter plots of signal and interference, for one draw."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.model.signals import PLAIN
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = (
    "Simulated signal and interference at each receiver. Improper designs squeeze the interference "
    "onto a line, and send the wanted signal across it."
)
KEYS = {"draw": {"type": "integer", "minimum": 1}}
FIGURE = "igsopt.reports.plots.signals"


def plan(request: Request) -> Experiment:
    work = request.computation(one_draw=True)
    request.require("rx_antennas" not in work.grid, "channels", "signals needs one receive antenna")
    for name in work.methods:
        is_plain = work.stages[name].method.scheme(work.cases[0]) == PLAIN
        request.require(is_plain, "methods", f"signals cannot show the slots or layers of {name}")
    return request.experiment(work, seed=work.settings["seed"])


def table(stored: Stored, grid: Grid, methods: list[str], seed: int) -> pd.DataFrame:
    from igsopt.reports.tables.signals import signal_table

    return signal_table({name: stored.design(name, grid) for name in methods}, seed)
