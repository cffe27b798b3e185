"""Averages over draws, with their confidence intervals."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from igsopt.model.objectives.base import Objective
from igsopt.model.scaling import dbm
from igsopt.reports.captions import USUAL_QUANTITY
from igsopt.reports.tables.digits import round_rates

_RIVALS = ("proper", "separate")
_FEWEST_KEPT = 0.9
RESULT_COLUMNS = (
    *("method", "mean", "ci95", "draws", "met", "mean_dbm", "objective", "unit", "status"),
    "trusts_estimate",
    *(f"over_{rival}{suffix}" for rival in _RIVALS for suffix in ("", "_ci95")),
)


def average_table(
    axis: str,
    points: Sequence,
    values: Mapping[str, Mapping[int, np.ndarray]],
    statuses: Mapping[str, str],
    noise_dbm: float | None = None,
    objective: Objective | None = None,
    against: Mapping[str, str] = {},
) -> pd.DataFrame:
    """Average each method's values, a (draws,) for some places in `points`, with 95% intervals.

    A draw on which a method missed its minimum rates is NaN. It counts in that method's `met`, and
    is left out for all methods. The columns `over_*` are advantages on the same draws, whose
    intervals are much narrower. `against` adds such columns at the end, each for one of the curves.
    With `noise_dbm`, an axis of SNRs is also given as powers.
    """
    rivals = {name: name for name in _RIVALS if name in values} | dict(against)
    direction = 1 if objective is None or objective.higher_is_better else -1
    warn_of_lost_draws(values)
    rows = []
    for name in values:
        for place in values[name]:
            here = {other: each[place] for other, each in values.items() if place in each}
            common = met_by_all(list(here.values()))
            own = values[name][place][common]
            mean, interval = _mean_and_interval(own)
            row = {"method": name, axis: points[place]}
            row["mean"], row["ci95"] = round_rates((mean, interval), mean)
            row["draws"] = len(own)
            if objective is not None and objective.required_rates is not None:
                row["met"] = share_met(values[name][place])
            for rival, curve in rivals.items():
                theirs = here[curve][common] if curve in here else np.nan
                gain = _mean_and_interval(direction * (own - theirs))
                row[f"over_{rival}"], row[f"over_{rival}_ci95"] = round_rates(gain, mean)
            rows.append(row)
    table = pd.DataFrame(rows)
    if noise_dbm is not None and axis == "snr_db":
        table["power_dbm"] = (table["snr_db"] + noise_dbm).round(9)
    if objective is not None and objective.label != USUAL_QUANTITY:
        table["objective"] = objective.label
    if objective is not None and objective.counts_power:
        table["unit"] = objective.unit_for(in_watts=noise_dbm is not None)
        if objective.unit_for(in_watts=noise_dbm is not None) == "W":
            table["mean_dbm"] = dbm(table["mean"].to_numpy()).round(4)
    table["status"] = table["method"].map(statuses)
    asked = [name for name in against if name not in _RIVALS]
    last = [f"over_{name}{suffix}" for name in asked for suffix in ("", "_ci95")]
    return table[[*table.columns.drop(last), *last]]


def met_by_all(results: Sequence[np.ndarray]) -> np.ndarray:
    """Tell, (draws,), where none of the methods' results, (draws, ...), is NaN."""
    return ~np.isnan(np.stack(results, axis=1).reshape(len(results[0]), -1)).any(axis=1)


def warn_of_lost_draws(results: Mapping[str, Mapping[int, np.ndarray]]) -> None:
    """Name the method that takes the most draws from a point's means, if that is over a tenth."""
    losses = []
    for place in set().union(*results.values()):
        here = {name: each[place] for name, each in results.items() if place in each}
        met = np.array([met_by_all([result]) for result in here.values()])
        common, most = met.all(axis=0).sum(), met.sum(axis=1).max()
        weakest = list(here)[met.sum(axis=1).argmin()]
        losses.append((common / most if most else 1, weakest, common, most))
    if not any(loss[-1] for loss in losses):
        warnings.warn("no method met min_rates on any draw, so there is no mean", stacklevel=1)
    kept, weakest, common, most = min(losses)
    if kept < _FEWEST_KEPT:
        warnings.warn(
            f"results are over the draws on which all methods met min_rates: as few as {common:,}, "
            f"where the best method met them on {most:,}. {weakest} misses them most often; "
            "without it, the others' numbers would change",
            stacklevel=1,
        )


def share_met(result: np.ndarray) -> float:
    """Return the share of the draws that are not NaN."""
    return round(met_by_all([result]).mean(), 8)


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
    if count <= 1:
        return samples[0] if count else np.nan, np.nan
    from scipy.special import stdtrit  # A plot imports this module too, and needs no SciPy.

    exponent = np.frexp(np.abs(samples).max())[1]  # Scaling by a power of two is exact.
    scaled = np.ldexp(samples, -exponent)
    half_width = stdtrit(count - 1, 0.975) * scaled.std(ddof=1) / np.sqrt(count)
    return np.ldexp(scaled.mean(), exponent), np.ldexp(half_width, exponent)
