"""Scatter plots of signal and interference, for one draw."""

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

CAPTION = (
    "Simulated signal and interference at each receiver. Improper designs squeeze the interference "
    "onto a line, and send the wanted signal across it."
)
KEYS = {"draw": {"type": "integer", "minimum": 1}}


def plan(request: Request) -> Experiment:
    from igsopt.methods.registry import METHODS, OWN

    work = request.computation(one_draw=True)
    request.require("rx_antennas" not in work.grid, "channels", "signals needs one receive antenna")
    for name in work.methods:
        method = METHODS.get(work.stages[name].method, OWN)
        is_plain = not method.slots and not method.splits
        request.require(is_plain, "methods", f"signals cannot show the slots or layers of {name}")
    return request.experiment(work, seed=work.settings["seed"])


def table(stored: Stored, grid: Grid, methods: list[str], seed: int) -> pd.DataFrame:
    from igsopt.reports.tables.signals import signal_table

    return signal_table({name: stored.design(name, grid) for name in methods}, seed)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.signals import draw_signals

    draw_signals(figure, table, captions)
