"""The approximation ratio of the randomization, as in Table I."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.reports.published import PAPER_SNR_DB
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import LAYOUT_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "How far the rounded design's gain falls short of the relaxation's bound. 1 is optimal."
KEYS = LAYOUT_KEYS
_ROUNDING = ("separate", "separate-socp", "refined")
TYPESET = "igsopt.reports.tables.ratio"


def plan(request: Request) -> Experiment:
    work = request.computation(sweeps=("users", "antennas"))
    for name in work.methods:
        rounds_sdr = work.stages[name].method.name in _ROUNDING
        request.require(rounds_sdr, "methods", f"{name} has no approximation ratio")
    plain = work.source.keys() == {"broadcast", "seed"} and not work.grid["broadcast"]
    with_paper = plain and work.grid["snr_db"] == [PAPER_SNR_DB]
    layout = {"with_paper": with_paper}
    if request.own.get("paper_layout"):
        request.require(len(work.methods) == 1, "paper_layout", "it has room for one method")
        layout["paper_layout"] = True
    return request.experiment(work, also_reads=["proper"], layout=layout)


def table(stored: Stored, grid: Grid, methods: list[str]) -> pd.DataFrame:
    import pandas as pd

    from igsopt.reports.tables.ratio import ratio_statistics

    return pd.DataFrame(
        {"method": method, "antennas": size[1], "users": size[0]}
        | ratio_statistics(
            stored.values("proper", size)[:, 0],
            stored.values(method, size)[:, 0],
            stored.values(method, size, "bound")[:, 0],
        )
        for method in methods
        for size in grid["sizes"]
    )
