"""Several methods side by side, at equal shares, on the channels of some region experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from igsopt.study.kinds.registry import LISTING_KEYS

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.results.grid import Grid
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = (
    "The value R at equal shares, in bit/s/Hz. In brackets is the proven bound for that kind of "
    "signals, where it is within the tolerance."
)
KEYS = LISTING_KEYS


def plan(request: Request) -> Experiment:
    from igsopt.methods.registry import METHODS
    from igsopt.methods.settings import SETTINGS
    from igsopt.study.experiment import Experiment

    grids = request.grids_of_regions(request.listed("methods", "labels", *SETTINGS))
    request.require("methods" in request.own, "methods", "a rivals experiment needs this key")
    runs = {}
    for name in request.own["methods"]:
        spec = request.top["variants"].get(name, {"method": name})
        request.require(spec["method"] in METHODS, "methods", f"{name} is not one of igsopt's")
        own = {key: spec[key] for key in spec if key in SETTINGS}
        runs[name] = {"method": spec["method"], "settings": request.settings() | own}
    every = [*METHODS.values(), *(one.otherwise for one in METHODS.values() if one.otherwise)]
    return Experiment(
        kind="rivals",
        computation=None,
        reads=[(name, "channels") for name in grids],
        arguments={"grids": grids, "runs": runs},
        layout={},
        captions=request.captions(list(runs)),
        modules=tuple(method.module for method in every),
    )


def table(stored: Stored, grids: dict[str, Grid], runs: dict[str, dict[str, Any]]) -> pd.DataFrame:
    import numpy as np
    import pandas as pd

    from igsopt.methods.api import solve_all
    from igsopt.methods.case import Case
    from igsopt.methods.choice import misfit
    from igsopt.methods.settings import Settings
    from igsopt.reports.tables.digits import round_rates

    rows = []
    for channel, grid in grids.items():
        network, objective = stored.of(channel).points(grid)
        for name, run in runs.items():
            method, settings = run["method"], Settings(**run["settings"], threads=1)
            if misfit(method, Case.of(network, objective)):
                continue
            design = solve_all(network, [method], settings)[method]
            value, bound = design.value.item(), design.bound.item()
            rounded = round_rates(value, value), round_rates(bound, value, np.ceil)
            rows.append([channel, name, *map(float, rounded), design.status])
    return pd.DataFrame(rows, columns=["channel", "method", "value", "bound", "status"])


def cells(table: pd.DataFrame, labels: dict[str, str]) -> tuple[pd.DataFrame, str]:
    import math

    import pandas as pd

    from igsopt.model.design import CERTIFIED

    channels = {labels.get(name, name): "does not apply" for name in table["channel"]}
    rows: dict[str, dict[str, str]] = {}
    for line in table.to_dict("records"):
        method, channel = line["method"], line["channel"]
        text = f"{line['value']:.3f}"
        if line["status"] == CERTIFIED:
            text += f" ({math.ceil(1000 * line['bound']) / 1000:.3f})"
        row = rows.setdefault(method, {"Method": labels.get(method, method)} | channels)
        row[labels.get(channel, channel)] = text
    return pd.DataFrame(list(rows.values())), CAPTION
