"""How far each method is from the proven optimum."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.results.grid import Grid
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = (
    "The proven optimum R, and how far each method falls short of it: means over all draws in "
    "bit/s/Hz, from the best design found to the proven bound. In brackets is the most that a "
    "method can fall short on its worst draw."
)
KEYS: dict[str, dict] = {}


def plan(request: Request) -> Experiment:
    from igsopt.methods.registry import METHODS, OWN

    work = request.computation(sweeps=("users", "antennas", "snr_db"), proving=True)
    for name in work.methods:
        method = METHODS.get(work.stages[name].method, OWN)
        fault = f"the optimum is without time sharing or rate splitting, so {name} can pass it"
        request.require(not method.slots and not method.splits, "methods", fault)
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


def cells(table: pd.DataFrame, labels: dict[str, str]) -> tuple[pd.DataFrame, str]:
    from igsopt.reports.tables.optimality import optimality_cells

    tolerance = table["tolerance"].iloc[0]
    return optimality_cells(
        table, labels
    ), f"{CAPTION} A draw closed if its bound is within {tolerance:g} of its best design."
