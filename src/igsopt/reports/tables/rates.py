"""Tables of rates: region boundaries, and averages over draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from igsopt.methods.baselines.dpc import dpc_capacity, has_capacity
from igsopt.methods.baselines.time_sharing import time_sharing_value
from igsopt.methods.registry import OUTER_BOUND, usual_status
from igsopt.model.design import CERTIFIED, FEASIBLE, LOOSE
from igsopt.model.networks import Network
from igsopt.reports.tables.digits import round_rates


def region_table(
    network: Network,
    shares: np.ndarray,
    values: dict[str, np.ndarray],
    statuses: dict[str, str],
    time_sharing: Sequence[str],
    capacity: bool,
    outer_bound: np.ndarray | None,
) -> pd.DataFrame:
    """Return the points value * profile, for shares (P, 2) and each method's P values.

    With an `outer_bound`, `statuses` also has that of its search.
    Programs rely on these four columns, so `status` is added only where a name would mislead.
    """
    curves = {name: value.ravel() for name, value in values.items()}
    for name in time_sharing:
        curves[f"{name}-time-sharing"] = time_sharing_value(curves[name][:, None] * shares, shares)
    if capacity and has_capacity(network):
        curves["dpc"] = dpc_capacity(network, shares).ravel()
    if outer_bound is not None:
        curves[OUTER_BOUND] = outer_bound.ravel()
        if statuses[OUTER_BOUND] != CERTIFIED:
            statuses = statuses | {OUTER_BOUND: LOOSE}
    table = pd.DataFrame(
        {
            "method": name,
            "alpha_1": share[0],
            "rate_1": point[0],
            "rate_2": point[1],
        }
        for name, curve in curves.items()
        for share, point in zip(
            shares,
            round_rates(
                curve[:, None] * shares, curve.max(), np.ceil if name == OUTER_BOUND else np.rint
            ),
            strict=True,
        )
    )
    if any(usual_status(name) not in (status, FEASIBLE) for name, status in statuses.items()):
        table["status"] = [statuses.get(name, usual_status(name)) for name in table["method"]]
    return table


def average_table(
    axis: str,
    points: list,
    rates: dict[str, np.ndarray],
    statuses: dict[str, str],
    noise_dbm: float | None = None,
    weights: ArrayLike | None = None,
) -> pd.DataFrame:
    """Average each method's rates, (draws, points), with 95% intervals.

    The columns `over_*` are differences on the same draws, whose intervals are much narrower.
    With `noise_dbm`, an axis of SNRs is also given as powers. `weights` mark sum rates.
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
    table = pd.DataFrame(rows)
    if noise_dbm is not None and axis == "snr_db":
        table["power_dbm"] = (table["snr_db"] + noise_dbm).round(9)
    if weights is not None:
        table["objective"] = "sum rate" if np.all(np.equal(weights, 1)) else "weighted sum rate"
    return table.assign(status=table["method"].map(statuses))


def percent_gain(values: np.ndarray, base: np.ndarray) -> dict[str, float]:
    """Return the gain of one mean over another on the same draws, with its 95% interval."""
    scale = base.mean() or np.nan
    ratio = values.mean() / scale
    interval = _mean_and_interval((values - ratio * base) / scale)[1]  # By the delta method.
    return {
        "mean": round(100 * (ratio - 1), 3) + 0,
        "ci95": round(100 * interval, 3),
        "draws": len(base),
    }


def _mean_and_interval(samples: np.ndarray) -> tuple[float, float]:
    """Return the mean, and the half-width of its 95% confidence interval."""
    count = len(samples)
    if count == 1:
        return samples[0], np.nan
    exponent = np.frexp(np.abs(samples).max())[1]  # Scaling by a power of two is exact.
    scaled = np.ldexp(samples, -exponent)
    half_width = stdtrit(count - 1, 0.975) * scaled.std(ddof=1) / np.sqrt(count)
    return np.ldexp(scaled.mean(), exponent), np.ldexp(half_width, exponent)
