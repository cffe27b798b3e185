"""Several methods side by side, at equal shares, on the channels of some region experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from igsopt.files.errors import prefixed
from igsopt.methods.case import Case
from igsopt.methods.catalog import refusal
from igsopt.methods.plan import Variant, plan_for, run_plan
from igsopt.methods.settings import SETTINGS, Settings
from igsopt.model.design import Design
from igsopt.results.grid import Grid
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import LISTING_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = (
    "The value R at equal shares, in bit/s/Hz. In brackets is the proven bound for that kind of "
    "signals, where it is within the tolerance."
)
KEYS = LISTING_KEYS
TYPESET = "igsopt.reports.tables.rivals"


def plan(request: Request) -> Experiment:
    listed = request.listed("methods", "labels", *SETTINGS)
    request.require("methods" in request.own, "methods", "a rivals experiment needs this key")
    runs: dict[str, dict[str, Any]] = {}
    with prefixed("methods: "):
        for variant in request.variants(request.own["methods"]):
            if not isinstance(variant.method, str):
                raise ValueError(f"{variant.name} is not one of igsopt's")
            settings = request.settings() | dict(variant.settings)
            if "robust" not in request.own and "robust" not in variant.settings:
                del settings["robust"]  # Each region has its own.
            runs[variant.name] = {"method": variant.method, "settings": settings}
    grids, robust, modules = {}, {}, set()
    for name in listed:
        work = request.other(name, "region")
        if work is None:
            raise ValueError(f"of: {name!r} is not a region experiment")
        grids[name] = work.grid | {"profiles": None}
        robust[name] = work.settings["robust"]
        fitting = [
            run["method"] for run in runs.values() if not refusal(run["method"], work.cases[0])
        ]
        for either in Settings(robust=True), Settings(robust=False):
            stages = plan_for([Variant(one, one) for one in fitting], work.cases[0], either)
            modules |= {stage.method.address[0] for stage in stages.values()}
    reads = [(name, "channels") for name in grids]
    arguments = {"grids": grids, "runs": runs, "robust": robust}
    captions = request.captions(list(runs))
    return Experiment("rivals", None, reads, arguments, {}, captions, tuple(sorted(modules)))


def table(
    stored: Stored, grids: dict[str, Grid], runs: dict[str, dict[str, Any]], robust: dict[str, bool]
) -> pd.DataFrame:
    from igsopt.reports.tables.rivals import rivals_table

    designs = {}
    for channel, grid in grids.items():
        batch = stored.of(channel).batch(grid)
        case = Case.of(batch.network, batch.objective)
        for name, run in runs.items():
            if not refusal(run["method"], case):
                settings = Settings(**{"robust": robust[channel]} | run["settings"], threads=1)
                stages = plan_for([Variant(name, run["method"])], case, settings)
                designs[channel, name] = Design.of(run_plan(stages, batch)[name].at(0))
    return rivals_table(designs)
