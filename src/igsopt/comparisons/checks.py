"""Check a network whose draws a table pools."""

import warnings
from collections.abc import Mapping
from typing import Any

from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import as_objective
from igsopt.model.scaling import Levels


def check_draws(net: Network, levels: Levels, goal: Mapping[str, Any]) -> Objective:
    """Return the one objective of all draws, whose keywords are `goal`."""
    check_network(net)
    objective = as_objective(net.users, goal)
    if objective.batch_shape:
        raise ValueError(f"{objective.name} must be one list here, the same for every draw")
    if not net.draws:
        raise ValueError("the network needs at least one draw")
    # The paper's two classes take the further axes of other channels for a batch.
    if type(net) is not Network and len(net.batch_shape) > 1 and net.batch_shape[1] > 1:
        warnings.warn(
            f"{type(net).__name__} takes all of the axes {net.batch_shape} for draws. If h is "
            "(draws, K, T, N, M), with receive antennas or cells, use Network",
            stacklevel=3,
        )
    warn_if_faint(net.typical_snr_db() + levels.snr_db[-1])
    return objective
