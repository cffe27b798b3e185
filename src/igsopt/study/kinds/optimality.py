"""How far each method is from the proven optimum."""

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
    "The proven optimum R, and how far each method falls short of it: means over all draws in "
    "bit/s/Hz, from the best design found to the proven bound. In brackets is the most that a "
    "method can fall short on its worst draw."
)
KEYS: dict[str, dict] = {}
TYPESET = "igsopt.reports.tables.optimality"


def plan(request: Request) -> Experiment:
    work = request.computation(sweeps=("users", "antennas", "snr_db"), proving=True)
    for name in work.methods:
        scheme = work.stages[name].method.scheme(work.cases[0])
        fault = f"the optimum is without time sharing or rate splitting, so {name} can pass it"
        request.require(scheme == PLAIN, "methods", fault)
    return request.experiment(
        work, ["optimal"], tolerance=work.stages["optimal"].settings["tolerance"]
    )


def table(stored: Stored, grid: Grid, methods: list[str], tolerance: float) -> pd.DataFrame:
    import pandas as pd

    from igsopt.reports.tables.optimality import shortfall_rows

    rows, statuses = [], stored.statuses(methods)
    for size in sorted(grid["sizes"]):
        optimal = [stored.values("optimal", size, name) for name in ("value", "bound", "nodes")]
        values = {name: stored.values(name, size) for name in methods}
        for column, snr_db in enumerate(grid["snr_db"]):
            place = {"users": size[0], "antennas": size[1], "snr_db": snr_db}
            reached = {name: value[:, column] for name, value in values.items()}
            best, bound, nodes = (array[:, column] for array in optimal)
            rows += [place | row for row in shortfall_rows(reached, best, bound, nodes, tolerance)]
    found = pd.DataFrame(rows)
    # Released columns keep their places, so `worst` comes after `status`.
    worst = found.pop("worst")
    return found.assign(status=found["method"].map(statuses), worst=worst)
