"""The distribution of the users' rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from igsopt.reports.tables.digits import round_rates

_MOST_POINTS = 1000


def distribution_table(
    rates: Mapping[str, np.ndarray], statuses: Mapping[str, str]
) -> pd.DataFrame:
    """Return the empirical CDF of each method's rates, (draws, ..., K), over users and draws.

    Of more than 1,000 rates, evenly spaced ranks are kept, with the lowest and the highest.
    """
    curves = []
    for name, samples in rates.items():
        rising = np.sort(samples, axis=None)
        ranks = np.linspace(1, len(rising), min(len(rising), _MOST_POINTS)).round().astype(int)
        columns = {
            "method": name,
            "rate": round_rates(rising[ranks - 1], rising.mean()),
            "probability": (ranks / len(rising)).round(8),
            "draws": len(samples),
            "status": statuses[name],
        }
        curves.append(pd.DataFrame(columns))
    return pd.concat(curves, ignore_index=True)
