"""Solve all draws of a network, a piece at a time, and keep only the numbers that a table needs."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from igsopt.methods.api import solve_all
from igsopt.methods.case import Case
from igsopt.methods.choice import most_slots
from igsopt.methods.settings import Settings
from igsopt.model.design import Design, common_status
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import objective_class, pose
from igsopt.model.scaling import Levels
from igsopt.solvers import progress

_PIECE_ENTRIES = 2_000_000  # precoder entries of one method that are held at a time


def check_draws(net: Network, snr_db: list[float], posed: dict[str, Any]) -> Objective:
    """Check a network whose draws are to be pooled, and return their one objective."""
    check_network(net)
    objective = pose(net.users, posed)
    if objective.batch_shape:
        raise ValueError(f"{objective.name} must be one list here, the same for every draw")
    if not math.prod(net.batch_shape):
        raise ValueError("the network needs at least one draw")
    # The paper's two classes take the further axes of other channels for a batch.
    if type(net) is not Network and len(net.batch_shape) > 1 and net.batch_shape[1] > 1:
        warnings.warn(
            f"{type(net).__name__} takes all of the axes {net.batch_shape} for draws. If h is "
            "(draws, K, T, N, M), with receive antennas or cells, use Network",
            stacklevel=3,
        )
    warn_if_faint(net.at_snrs(snr_db[-1:]).typical_snr_db())
    return objective


def solve_draws(
    net: Network,
    levels: Levels,
    methods: list[str],
    settings: Settings,
    posed: dict[str, Any],
    kept: Callable[[Design], np.ndarray],
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """Return what is `kept` of each method's design, (draws, SNRs, ...), and its status.

    It is NaN where the design missed its minimum rates.
    """
    snr_db = levels.snr_db
    pieces: dict[str, list[np.ndarray]] = {name: [] for name in methods}
    statuses: dict[str, list[str]] = {name: [] for name in methods}
    draws = math.prod(net.batch_shape)
    slots = most_slots(methods, Case.of(net, objective_class(posed)))
    step = max(1, _PIECE_ENTRIES // (len(snr_db) * slots * math.prod(net.precoder_shape)))
    for start in progress.in_turn(range(0, draws, step), lambda first: min(step, draws - first)):
        piece = net.at_snrs(snr_db, slice(start, start + step), levels.noise_dbm)
        for name, design in solve_all(piece, methods, settings, **posed).items():
            numbers = np.array(kept(design))
            numbers[~design.met] = np.nan
            pieces[name].append(numbers[:, :, 0])
            statuses[name].append(design.status)
    joined = {str(name): np.concatenate(arrays) for name, arrays in pieces.items()}
    return joined, {str(name): common_status(listed) for name, listed in statuses.items()}
