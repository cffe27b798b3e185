"""The channels of some region experiments, as in Table II."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.results.shards import Size
from igsopt.study.experiment import Experiment
from igsopt.study.kinds.registry import LAYOUT_KEYS, LISTING_KEYS
from igsopt.study.stored import Stored

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.study.request import Request

CAPTION = "The channels, and the cosine between each transmitter's direct and cross link."
KEYS = LISTING_KEYS | LAYOUT_KEYS
TYPESET = "igsopt.reports.tables.channels"


def plan(request: Request) -> Experiment:
    sizes = {}
    for name in request.listed("labels", *LAYOUT_KEYS):
        work = request.other(name, kind="region")
        if work is None or work.grid["broadcast"] or work.grid.keys() & {"cells", "rx_antennas"}:
            raise ValueError(f"of: {name!r} is not a region of a MISO interference channel")
        sizes[name] = work.grid["sizes"][0]
    reads = [(name, "channels") for name in sizes]
    layout = {"paper_layout": request.own.get("paper_layout", False)}
    return Experiment("channels", None, reads, {"sizes": sizes}, layout, request.captions())


def table(stored: Stored, sizes: dict[str, Size]) -> pd.DataFrame:
    from igsopt.reports.tables.channels import channel_table

    return channel_table({name: stored.of(name).channels(size)[0] for name, size in sizes.items()})
