"""The gain of improper signals against the users per antenna, for some other experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from igsopt.comparisons.outcomes import with_trust
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import LISTING_KEYS, PLOT_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "The gain of improper over proper signals on the same draws, with 95% intervals."
KEYS = LISTING_KEYS | PLOT_KEYS
_PAIRS = [(f"joint{scheme}", f"proper{scheme}") for scheme in ("-scheduled", "-split", "")]
FIGURE = "igsopt.reports.plots.curves"


def plan(request: Request) -> Experiment:
    compared: dict[str, dict[str, Any]] = {}
    for name in request.listed("labels", "plot"):
        kinds = "users", "maxmin", "sumrate", "efficiency"
        work = next(filter(None, (request.other(name, kind) for kind in kinds)), None)
        # The plain pair comes last, since the others run it too.
        pairs = [pair for pair in _PAIRS if work and pair[0] in work.stages]
        if work is None or work.lists.keys() - {"users", "antennas"} or not pairs:
            raise ValueError(
                f"of: {name!r} is not a users, sumrate or efficiency experiment that has joint, "
                "and that lists only users or antennas"
            )
        fault = f"{name!r} has min_rates, so its own table compares the methods"
        request.require("min_rates" not in work.grid, "of", fault)
        fault = f"{name!r} leaves {pairs[0][0]} out at some of its points"
        request.require(all(work.stages[pairs[0][0]].at_sizes), "of", fault)
        compared[name] = {"sizes": work.grid["sizes"], "pair": pairs[0]}
    reads = [(name, stage) for name in compared for stage in compared[name]["pair"]]
    return Experiment("gain", None, reads, {"compared": compared}, {}, request.captions())


def table(stored: Stored, compared: dict[str, dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    from igsopt.reports.tables.averages import percent_gain

    rows = []
    for name, one in compared.items():
        shards, (improper, proper) = stored.of(name), one["pair"]
        for size in one["sizes"]:
            values = shards.values(improper, size)[:, 0]
            row = {"method": name, "users_per_antenna": size[0] / size[1]}
            row |= percent_gain(values, shards.values(proper, size)[:, 0])
            if proper == "proper-scheduled":
                row["proven"] = (values > shards.values(proper, size, "bound")[:, 0]).mean()
            rows.append(row)
    found = pd.DataFrame(rows)
    statuses = {
        name: stored.of(name).statuses(one["pair"])[one["pair"][0]]
        for name, one in compared.items()
    }
    found["status"] = found["method"].map(statuses)
    trusting = [
        name for name, one in compared.items() if stored.of(name).trusts_estimate(one["pair"][0])
    ]
    return with_trust(found, trusting)
