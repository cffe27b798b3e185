"""Tables of rates: region boundaries, and averages over draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from igsopt.methods.baselines.dpc import dpc_capacity
from igsopt.methods.baselines.time_sharing import time_sharing_value
from igsopt.model.networks import BroadcastChannel, Network
from igsopt.reports.tables.digits import round_rates


def region_table(
    network: Network,
    shares: np.ndarray,
    values: dict[str, np.ndarray],
    time_sharing: Sequence[str],
    capacity: bool,
) -> pd.DataFrame:
    """Return the points value * profile, for shares (P, 2) and each method's P values."""
    curves = {name: value.ravel() for name, value in values.items()}
    for name in time_sharing:
        curves[f"{name}-time-sharing"] = time_sharing_value(curves[name][:, None] * shares, shares)
    if capacity and isinstance(network, BroadcastChannel):
        curves["dpc"] = dpc_capacity(network, shares).ravel()
    return pd.DataFrame(
        {"method": name, "alpha_1": share[0], "rate_1": point[0], "rate_2": point[1]}
        for name, curve in curves.items()
        for share, point in zip(
            shares, round_rates(curve[:, None] * shares, curve.max()), strict=True
        )
    )


def sweep_table(
    snr_db: list[float], noise_dbm: float | None, rates: dict[str, np.ndarray]
) -> pd.DataFrame:
    """Return `average_table` over the SNR, with the power in dBm if the noise is known."""
    table = average_table("snr_db", snr_db, rates)
    if noise_dbm is not None:
        table["power_dbm"] = (table["snr_db"] + noise_dbm).round(9)
    return table


def average_table(axis: str, points: list, rates: dict[str, np.ndarray]) -> pd.DataFrame:
    """Average each method's max-min rates, (draws, points), with 95% intervals.

    The columns `over_*` are differences on the same draws, whose intervals are much narrower.
    """
    rows = []
    for name, samples in rates.items():
        for column, point in enumerate(points):
            own = samples[:, column]
            row = {"method": name, axis: point}
            row["mean"], row["ci95"] = round_rates(_mean_and_interval(own), own.mean())
            row["draws"] = len(samples)
            for base in (base for base in ("proper", "separate") if base in rates):
                gain = round_rates(_mean_and_interval(own - rates[base][:, column]), own.mean())
                row[f"over_{base}"], row[f"over_{base}_ci95"] = gain
            rows.append(row)
    return pd.DataFrame(rows)


def _mean_and_interval(samples: np.ndarray) -> tuple[float, float]:
    count = len(samples)
    if count == 1:
        return samples[0], np.nan
    return samples.mean(), stdtrit(count - 1, 0.975) * samples.std(ddof=1) / np.sqrt(count)
