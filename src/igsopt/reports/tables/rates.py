"""Tables of rates: region boundaries, and averages over draws."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from igsopt.methods.baselines.dpc import dpc_capacity
from igsopt.methods.baselines.time_sharing import time_sharing_value
from igsopt.model.networks import BroadcastChannel, Network


def region_table(
    network: Network,
    shares: np.ndarray,
    values: dict[str, np.ndarray],
    time_sharing: list[str],
    capacity: bool,
) -> pd.DataFrame:
    """Return the points value * profile, for shares (P, 2) and each method's P values."""
    curves = {name: value.ravel() for name, value in values.items()}
    for name in time_sharing:
        curves[f"{name}-time-sharing"] = time_sharing_value(curves[name][:, None] * shares, shares)
    if capacity and isinstance(network, BroadcastChannel):
        curves["dpc"] = dpc_capacity(network, shares).ravel()
    return pd.DataFrame(
        {
            "method": name,
            "alpha_1": share[0],
            "rate_1": value * share[0],
            "rate_2": value * share[1],
        }
        for name, curve in curves.items()
        for share, value in zip(shares, curve, strict=True)
    )


def average_table(axis: str, points: list, rates: dict[str, np.ndarray]) -> pd.DataFrame:
    """Average each method's max-min rates, (draws, points), with 95% intervals.

    The columns `over_*` are differences on the same draws, whose intervals are much narrower.
    """
    rows = []
    for name, samples in rates.items():
        for column, point in enumerate(points):
            row: dict[str, Any] = {"method": name, axis: point}
            row["mean"], row["ci95"] = _mean_and_interval(samples[:, column])
            row["draws"] = len(samples)
            for base in (base for base in ("proper", "separate") if base in rates):
                gain = samples[:, column] - rates[base][:, column]
                row[f"over_{base}"], row[f"over_{base}_ci95"] = _mean_and_interval(gain)
            rows.append(row)
    return pd.DataFrame(rows)


def _mean_and_interval(samples: np.ndarray) -> tuple[float, float]:
    count = len(samples)
    if count == 1:
        return samples[0], np.nan
    return samples.mean(), stdtrit(count - 1, 0.975) * samples.std(ddof=1) / np.sqrt(count)
