"""Table I: the approximation ratio tau_sdr / tau of the randomization."""

from typing import Any

import numpy as np
import pandas as pd

from igsopt.reports.published import APPROXIMATION_RATIO
from igsopt.reports.tables.digits import round_rates

NO_GAIN = 1e-4
_ROUNDING = 1e-9
_RESAMPLES = 2000
_DECIMALS = 5  # The ratios move by 1e-5 between processors.


def ratio_statistics(proper: np.ndarray, value: np.ndarray, bound: np.ndarray) -> dict[str, Any]:
    """Summarize one cell from per-draw values, (draws,).

    A draw whose tau_sdr is below `NO_GAIN` is 0/0 and counts as 1. A draw with a positive tau_sdr
    and no positive tau has no finite ratio: it is counted as `failed` and left out.
    """
    promised, reached = bound - proper, value - proper
    no_gain = promised <= NO_GAIN
    failed = ~no_gain & (reached <= _ROUNDING)
    ratios = np.where(no_gain, 1, promised / np.maximum(reached, _ROUNDING))[~failed]
    series = pd.Series(ratios)
    return {
        "mean": round(series.mean(), _DECIMALS),
        "std": round(series.std(), _DECIMALS),
        "median": round(series.median(), _DECIMALS),
        "draws": len(value),
        "no_gain": no_gain.sum(),
        "failed": failed.sum(),
        **{name: round(end, _DECIMALS) for name, end in bootstrap_intervals(ratios).items()},
        "largest_shortfall": float(round_rates((bound - value).max())),
    }


def bootstrap_intervals(samples: np.ndarray) -> dict[str, float]:
    """Return 95% intervals: bootstrap-t for the mean, percentile for the standard deviation.

    Unlike mean +- 2 standard errors, bootstrap-t stretches towards a heavy tail.
    """
    names = ("mean_low", "mean_high", "std_low", "std_high")
    if len(samples) < 2:
        return dict.fromkeys(names, np.nan)
    rng, count = np.random.default_rng(0), len(samples)
    means, spreads = np.empty((2, _RESAMPLES))
    step = max(1, 200_000 // count)
    for part in np.split(np.arange(_RESAMPLES), range(step, _RESAMPLES, step)):
        again = samples[rng.integers(count, size=(len(part), count))]
        means[part], spreads[part] = again.mean(axis=1), again.std(axis=1, ddof=1)
    mean, spread = samples.mean(), samples.std(ddof=1)
    # A resample that misses every outlier has almost no spread; the floor keeps its t finite.
    pivots = (means - mean) / np.maximum(spreads, 0.1 * spread + 1e-300)
    low, high = mean - np.quantile(pivots, [0.975, 0.025]) * spread
    return dict(zip(names, (low, high, *np.quantile(spreads, [0.025, 0.975])), strict=True))


def ratio_cells(table: pd.DataFrame, labels: dict[str, str], with_paper: bool) -> pd.DataFrame:
    """Return a row for each M and source, with a column for each K."""
    rows = []
    for antennas in table["antennas"].unique():
        block = table[table["antennas"] == antennas]
        start = {"M": str(antennas)}
        if with_paper:
            printed = {k: APPROXIMATION_RATIO.get((antennas, k)) for k in block["users"]}
            cells = {
                f"K = {k}": "{:.3f} ({:.3f})".format(*p) if p else "" for k, p in printed.items()
            }
            rows.append(start | {"Source": "Printed in the paper"} | cells)
        for method, part in block.groupby("method", sort=False):
            records = part.to_dict("records")
            cells = {f"K = {r['users']}": f"{r['mean']:.3f} ({r['std']:.3f})" for r in records}
            rows.append(start | {"Source": labels.get(str(method), f"Ours: {method}")} | cells)
            if method == table["method"].iloc[0]:
                counts = {f"K = {r['users']}": f"{r['no_gain']} / {r['failed']}" for r in records}
                rows.append(start | {"Source": "its draws with no gain / failed"} | counts)
    return pd.DataFrame(rows)


def paper_cells(table: pd.DataFrame) -> pd.DataFrame:
    """Lay one method out as the paper does: for each M a block of two rows, mean and std."""
    rows = []
    for antennas, block in table.groupby("antennas"):
        for start, name in (f"M = {antennas}", "mean"), ("", "std"):
            numbers = {str(r["users"]): f"{r[name]:.3f}" for r in block.to_dict("records")}
            rows.append({"": start, "K": name} | numbers)
    return pd.DataFrame(rows)


def cells(
    table: pd.DataFrame,
    labels: dict[str, str],
    about: str,
    with_paper: bool,
    paper_layout: bool = False,
) -> tuple[pd.DataFrame, str]:
    ratio = f"the relaxation's gain over the gain reached, in {table['draws'].max()} draws."
    if paper_layout:
        return paper_cells(table), f"Mean and standard deviation (std) of {ratio}"
    return ratio_cells(table, labels, with_paper), f"Mean (standard deviation) of {ratio}"
