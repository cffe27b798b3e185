"""The boundaries of two-user rate regions."""

import numpy as np
import pandas as pd

from igsopt.methods.catalog import OUTER_BOUND, usual_status
from igsopt.model.solution import FEASIBLE
from igsopt.reports.tables.digits import round_rates


def boundary_table(
    shares: np.ndarray, curves: dict[str, np.ndarray], statuses: dict[str, str]
) -> pd.DataFrame:
    """Return the points value * profile, for shares (P, 2) and each curve's P values.

    Programs rely on these four columns, so `status` is added only where a name would mislead.
    """
    parts = []
    for name, values in curves.items():
        to_whole = np.ceil if name == OUTER_BOUND else np.rint
        first, second = round_rates(values[:, None] * shares, values.max(), to_whole).T
        columns = {"method": name, "alpha_1": shares[:, 0], "rate_1": first, "rate_2": second}
        parts.append(pd.DataFrame(columns))
    table = pd.concat(parts, ignore_index=True)
    if any(usual_status(name) not in (status, FEASIBLE) for name, status in statuses.items()):
        table["status"] = [statuses.get(name, usual_status(name)) for name in table["method"]]
    return table
