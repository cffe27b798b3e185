"""Averages over draws, with their confidence intervals."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from igsopt.model.objectives.base import Objective
from igsopt.reports.captions import USUAL_QUANTITY
from igsopt.reports.tables.digits import round_rates

_RIVALS = ("proper", "separate")
RESULT_COLUMNS = (
    *("method", "mean", "ci95", "draws", "objective", "status"),
    *(f"over_{rival}{suffix}" for rival in _RIVALS for suffix in ("", "_ci95")),
)


def average_table(
    axis: str,
    points: Sequence,
    values: Mapping[str, Sequence[np.ndarray]],
    statuses: Mapping[str, str],
    noise_dbm: float | None = None,
    objective: Objective | None = None,
) -> pd.DataFrame:
    """Average each method's values, a (draws,) for each point, with 95% intervals.

    The columns `over_*` are differences on the same draws, whose intervals are much narrower.
    With `noise_dbm`, an axis of SNRs is also given as powers.
    """
    rivals = [name for name in _RIVALS if name in values]
    rows = []
    for name in values:
        for place, point in enumerate(points):
            own = values[name][place]
            row = {"method": name, axis: point}
            row["mean"], row["ci95"] = round_rates(_mean_and_interval(own), own.mean())
            row["draws"] = len(own)
            for rival in rivals:
                gain = round_rates(_mean_and_interval(own - values[rival][place]), own.mean())
                row[f"over_{rival}"], row[f"over_{rival}_ci95"] = gain
            rows.append(row)
    table = pd.DataFrame(rows)
    if noise_dbm is not None and axis == "snr_db":
        table["power_dbm"] = (table["snr_db"] + noise_dbm).round(9)
    if objective is not None and objective.label != USUAL_QUANTITY:
        table["objective"] = objective.label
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
