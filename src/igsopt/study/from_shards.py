"""Feed each kind of table from shards, reading only the arrays that it needs."""

from typing import Any

import numpy as np
import pandas as pd

from igsopt.reports.tables.rates import average_table, region_table
from igsopt.reports.tables.ratio import ratio_statistics
from igsopt.reports.tables.signals import signal_table
from igsopt.results.grid import Grid, load_design, load_points
from igsopt.results.shards import Size, gather


def experiment_table(
    kind: str, grid: Grid, methods: list[str], shards: dict[str, list[str]], extras: dict[str, Any]
) -> pd.DataFrame:
    """Build an experiment's table from `shards`, the files of each stage in order of draws."""
    sizes = grid["sizes"]

    def read(stage: str, size: Size, name: str = "value") -> np.ndarray:
        array = gather(shards[stage], size, name)
        return array.reshape(len(array), -1)

    if kind == "ratio":
        return pd.DataFrame(
            {"method": method, "antennas": size[1], "users": size[0]}
            | ratio_statistics(
                read("proper", size)[:, 0],
                read(method, size)[:, 0],
                read(method, size, "bound")[:, 0],
            )
            for method in methods
            for size in sizes
        )
    if kind in ("maxmin", "users"):
        rates = {
            name: np.hstack([read(name, size) / size[0] for size in sizes]) for name in methods
        }
        if kind == "users":
            return average_table("users", [users for users, _ in sizes], rates)
        return average_table("snr_db", grid["snr_db"], rates)

    network, shares = load_points(shards["channels"][0], sizes[0], grid)
    if kind == "region":
        values = {name: read(name, sizes[0]) for name in methods}
        return region_table(network, shares[0, 0], values, **extras)
    designs = {name: load_design(shards[name][0], network, shares) for name in methods}
    return signal_table(designs, **extras)
