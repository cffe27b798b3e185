"""The distribution of the users' rates, or of an objective's value."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from igsopt.reports.tables.averages import met_by_all, share_met, warn_of_lost_draws
from igsopt.reports.tables.digits import round_rates

_MOST_POINTS = 1000


def distribution_table(
    rates: Mapping[str, np.ndarray],
    statuses: Mapping[str, str],
    has_min_rates: bool = False,
    column: str = "rate",
) -> pd.DataFrame:
    """Return the empirical CDF of each method's rates, (draws, ..., K), over users and draws.

    Of more than 1,000 rates, evenly spaced ranks are kept, with the lowest and the highest.
    Draws that missed their minimum rates are NaN, and are treated as in `average_table`.
    Other numbers than rates get another `column`.
    """
    curves, common = [], met_by_all(list(rates.values()))
    if not common.any():
        shares = ", ".join(f"{name} {share_met(each):.0%}" for name, each in rates.items())
        raise ValueError(f"on no draw did all methods meet min_rates; they met them on: {shares}")
    warn_of_lost_draws({name: {0: each} for name, each in rates.items()})
    for name, every_draw in rates.items():
        samples = every_draw[common]
        rising = np.sort(samples, axis=None)
        ranks = np.linspace(1, len(rising), min(len(rising), _MOST_POINTS)).round().astype(int)
        columns = {
            "method": name,
            column: round_rates(rising[ranks - 1], rising.mean()),
            "probability": (ranks / len(rising)).round(8),
            "draws": len(samples),
        }
        if has_min_rates:
            columns["met"] = share_met(every_draw)
        curves.append(pd.DataFrame(columns | {"status": statuses[name]}))
    return pd.concat(curves, ignore_index=True)
