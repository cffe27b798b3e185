"""The channels of some region experiments, as in Table II."""

from __future__ import annotations

from typing import TYPE_CHECKING

from igsopt.study.kinds.registry import LISTING_KEYS

if TYPE_CHECKING:
    import pandas as pd

    from igsopt.results.shards import Size
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = "The channels, and the cosine between each transmitter's direct and cross link."
KEYS = LISTING_KEYS


def plan(request: Request) -> Experiment:
    from igsopt.study.experiment import Experiment

    sizes = {}
    for name in request.listed():
        work = request.other(name, kind="region")
        if work is None or work.grid["broadcast"] or work.grid.keys() & {"cells", "rx_antennas"}:
            raise ValueError(f"of: {name!r} is not a region of a MISO interference channel")
        sizes[name] = work.grid["sizes"][0]
    reads = [(name, "channels") for name in sizes]
    return Experiment("channels", None, reads, {"sizes": sizes}, {}, request.captions())


def table(stored: Stored, sizes: dict[str, Size]) -> pd.DataFrame:
    from igsopt.reports.tables.channels import channel_table

    return channel_table({name: stored.of(name).channels(size)[0] for name, size in sizes.items()})


def cells(table: pd.DataFrame, labels: dict[str, str]) -> tuple[pd.DataFrame, str]:
    from igsopt.reports.tables.channels import channel_cells

    return channel_cells(table), CAPTION
