"""The boundaries of two-user rate regions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from igsopt.methods.bounds.convex_hull import time_sharing_value
from igsopt.methods.bounds.dpc import dpc_capacity, has_capacity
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
