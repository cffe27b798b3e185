"""The capacity of a broadcast channel, which dirty paper coding reaches."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from igsopt.methods.bounds.capacity_region import profile_capacity
from igsopt.methods.bounds.sum_capacity import sum_capacity
from igsopt.methods.case import RX_ANTENNAS, Case, Refusal
from igsopt.methods.status import AccuracyWarning
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.registry import as_objective
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.solvers import progress
from igsopt.solvers.engines import CERTIFIED_GAP
from igsopt.solvers.parallel import one_blas_thread
from igsopt.solvers.small_matrices import in_chunks

_MOST_PROFILE_USERS = 12
_MOST_UNKNOWNS = 1024  # A Newton step costs their cube.
_CHUNK_GAINS = 1_000_000
_NEEDS_BROADCAST = "needs a BroadcastChannel, or a Network with one transmitter"


def dpc_capacity(
    net: Network, profile: ArrayLike | None = None, *, weights: ArrayLike | None = None
) -> np.ndarray:
    """Return the value, (...), that no scheme passes on an ideal broadcast channel.

    Args:
        profile: the value is the R at which user k gets the rate profile[k] * R. This needs
            single-antenna receivers. The shares are equal by default.
        weights: the value is the weighted sum capacity. It is rounded up by its duality gap, which
            is below 1e-5 times the largest weight, or else there is an `AccuracyWarning`.

    >>> from igsopt import BroadcastChannel
    >>> net = BroadcastChannel([[1, 0], [0, 1]], power=6.0)
    >>> round(float(dpc_capacity(net)), 6), round(float(dpc_capacity(net, weights=[1, 0])), 5)
    (4.0, 2.80735)
    """
    if not isinstance(net, Network):
        raise ValueError(f"dpc_capacity {_NEEDS_BROADCAST}, not {type(net).__name__}")
    batch = Batch(net, as_objective(net.users, {"profile": profile, "weights": weights}))
    if refused := capacity_refusal(Case.of(net, batch.objective)):
        raise ValueError(f"dpc_capacity {refused.reason}")
    return batch.shaped(capacity_of(batch))


def capacity_refusal(case: Case) -> Refusal | None:
    """Say why the capacity is not known in a case, if it is not."""
    if case.takes_only(RX_ANTENNAS):
        return Refusal("does not take sites, distortion or an estimate")
    if case.transmitters > 1:
        return Refusal(f"{_NEEDS_BROADCAST}, not {case.transmitters}")
    if case.objective is Profile:
        if case.rx_antennas > 1:
            return Refusal(f"{_NEEDS_BROADCAST} and single-antenna receivers, or else weights")
        if case.users > _MOST_PROFILE_USERS:
            limit = f"its limit is {_MOST_PROFILE_USERS} users, not {case.users}"
            return Refusal(f"checks all 2^K sets of users for a profile, so {limit}", True)
    elif (unknowns := case.users * case.rx_antennas**2) > _MOST_UNKNOWNS:
        return Refusal(
            f"has a limit of {_MOST_UNKNOWNS:,} unknowns (K N^2), not {unknowns:,}", True
        )
    return case.needs_objective(Profile, WeightedSum)


def capacity_of(batch: Batch) -> np.ndarray:
    """Return the capacity of each problem, (count,)."""
    capacity, gap = np.zeros((2, batch.count))
    gains = batch.network.users * batch.network.rx_antennas * batch.network.antennas
    with one_blas_thread():
        for index in progress.in_turn(
            in_chunks(np.arange(batch.count), _CHUNK_GAINS // gains), len
        ):
            problem = batch.problem(index)
            if isinstance(problem.objective, Profile):
                capacity[index] = profile_capacity(problem.direct, problem.shares)
            else:
                capacity[index], gap[index] = sum_capacity(problem.direct_links, problem.shares)
    if (is_open := ~(gap <= CERTIFIED_GAP)).any():
        warnings.warn(
            f"the capacity of {is_open.sum()} of {batch.count} draws is certified only to "
            f"{gap.max():.2g} bit, not {CERTIFIED_GAP:g}; it is rounded up by that much",
            AccuracyWarning,
            stacklevel=3,
        )
    return capacity * batch.value_unit
