"""The gain of improper signals against the users per antenna, for some other experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from igsopt.reports.captions import Captions
    from igsopt.results.shards import Size
    from igsopt.study.experiment import Experiment
    from igsopt.study.request import Request
    from igsopt.study.stored import Stored

CAPTION = "How much joint's mean is above proper's on the same draws, with 95% confidence bands."
KEYS = {"of": {"type": "array", "minItems": 1, "uniqueItems": True, "items": {"type": "string"}}}


def plan(request: Request) -> Experiment:
    from igsopt.study.experiment import Experiment

    sizes = {}
    for name in request.listed(also_takes="labels"):
        work = request.other(name, "users") or request.other(name, "sumrate")
        if work is None or work.lists.keys() - {"users", "antennas"} or "joint" not in work.stages:
            raise ValueError(
                f"of: {name!r} is not a users or sumrate experiment that has joint, and that "
                "lists only users or antennas"
            )
        sizes[name] = work.grid["sizes"]
    reads = [(name, stage) for name in sizes for stage in ("proper", "joint")]
    return Experiment("gain", None, reads, {"sizes": sizes}, {}, request.captions())


def table(stored: Stored, sizes: dict[str, list[Size]]) -> pd.DataFrame:
    import pandas as pd

    from igsopt.model.design import LOCAL
    from igsopt.reports.tables.averages import percent_gain

    return pd.DataFrame(
        {"method": name, "users_per_antenna": size[0] / size[1]}
        | percent_gain(
            *(stored.of(name).values(stage, size)[:, 0] for stage in ("joint", "proper"))
        )
        | {"status": LOCAL}
        for name, listed in sizes.items()
        for size in listed
    )


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> None:
    from igsopt.reports.plots.curves import draw_curves

    draw_curves(figure, table, captions)
