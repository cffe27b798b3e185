"""The average max-min rate against the SNR."""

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

CAPTION = "The max-min rate against the SNR, averaged over draws, with 95% confidence bands."
KEYS: dict[str, dict] = {}


def plan(request: Request) -> Experiment:
    work = request.computation(sweeps=("snr_db",))
    return request.experiment(work, noise_dbm=request.own.get("noise_dbm"))


def table(stored: Stored, grid: Grid, methods: list[str], noise_dbm: float | None) -> pd.DataFrame:
    from igsopt.reports.tables.rates import average_table

    (size,) = grid["sizes"]
    rates = {name: stored.values(name, size) / size[0] for name in methods}
    return average_table("snr_db", grid["snr_db"], rates, stored.statuses(methods), noise_dbm)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
