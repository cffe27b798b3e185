"""The average weighted sum rate, against the SNR or the number of users."""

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

CAPTION = "The weighted sum rate of local optima, averaged over draws, with 95% confidence bands."
KEYS = {"weights": {"type": "array", "minItems": 1, "items": {"type": "number", "minimum": 0}}}


def plan(request: Request) -> Experiment:
    work = request.computation(sweeps=("snr_db", "users"), sum_rate=True)
    one_axis = 1 in (len(work.grid["sizes"]), len(work.grid["snr_db"]))
    request.require(one_axis, "channels.users", "list several SNRs or several users, not both")
    return request.experiment(work, noise_dbm=request.own.get("noise_dbm"))


def table(stored: Stored, grid: Grid, methods: list[str], noise_dbm: float | None) -> pd.DataFrame:
    import numpy as np

    from igsopt.reports.tables.rates import average_table

    sizes = grid["sizes"]
    rates = {name: np.hstack([stored.values(name, size) for size in sizes]) for name in methods}
    axis = "users" if len(sizes) > 1 else "snr_db"
    points: list = [users for users, _ in sizes] if axis == "users" else grid["snr_db"]
    statuses, weights = stored.statuses(methods), grid["weights"] or 1
    return average_table(axis, points, rates, statuses, noise_dbm, weights)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
