"""With fixed beams and receive filters, a network is a few matrices that are linear in the powers.

There are J = K S streams, a user's one after another. A user decodes its own in turn, each with the
MMSE filter, and removes it. At the powers that the filters are for, that loses no rate.
"""

from typing import NamedTuple

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.rates import arrivals, error_leaks
from igsopt.solvers.small_matrices import inverse, squared_magnitude, times


class Coupling(NamedTuple):
    """Stream s has the SINR gains_s p_s / (1 + leakage_s . p), and the budgets are use p <= 1."""

    gains: np.ndarray  # (B, J)
    leakage: np.ndarray  # (B, J, J), with distortion and channel errors
    use: np.ndarray  # (B, G, J)

    def take(self, index: np.ndarray) -> "Coupling":
        return Coupling(*(array[index] for array in self))

    def sinrs(self, powers: np.ndarray) -> np.ndarray:
        return self.gains * powers / (1 + times(self.leakage, powers))

    def highest_use(self, powers: np.ndarray) -> np.ndarray:
        """Return the use of the fullest budget, (B, 1)."""
        return times(self.use, powers).max(axis=1, keepdims=True)


def budget_use(problem: Problem, directions: np.ndarray) -> np.ndarray:
    """Return what a unit of each stream's power takes of each budget, (B, G, J)."""
    at_own = problem.budgets.use(squared_magnitude(directions).mT)  # (B, K, S, groups)
    each = problem.cells[:, None, :, None] * np.moveaxis(at_own, -1, 1)[:, None]
    return each.reshape(problem.count, -1, problem.users * problem.modes)


def filling_a_budget(use: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Scale powers, (B, J), until the fullest budget is spent. More for all lowers no rate."""
    fullest = times(use, powers).max(axis=1, keepdims=True)
    return powers / np.where(fullest > 0, fullest, 1)


def coupling_of(problem: Problem, directions: np.ndarray, powers: np.ndarray) -> Coupling:
    """Return the coupling of unit beams, (B, K, M, S), with the best filters for powers (B, J)."""
    count, users, streams = problem.count, problem.users, powers.shape[1]
    heard = arrivals(problem.links, problem.serving, directions)
    heard = heard.reshape(count, users, problem.rx_antennas, streams)
    order = np.arange(streams)
    is_removed = (order // problem.modes == order[:, None] // problem.modes) & (
        order <= order[:, None]
    )
    distortion, leaks = _distortion(problem, directions, heard), _leaks(problem, directions)
    if leaks is not None:
        of_others = leaks * (order // problem.modes != np.arange(users)[:, None, None])
        added = of_others.mT[..., None] * np.eye(problem.rx_antennas)
        distortion = added if distortion is None else distortion + added

    filters = np.ones((count, users, 1, 1))
    if problem.rx_antennas > 1:
        filters = _best_filters(heard, distortion, powers, is_removed)
    received = squared_magnitude(filters.conj() @ heard).reshape(count, streams, streams)
    leakage = np.where(is_removed, 0, received)
    if distortion is not None:
        added = np.vecdot(
            filters[:, :, :, None], times(distortion[:, :, None], filters[:, :, :, None])
        )
        leakage += added.real.reshape(leakage.shape)
    if leaks is not None:  # A stream's own leak is signal.
        received = received + (squared_magnitude(filters) @ leaks).reshape(received.shape)
    return Coupling(received.diagonal(0, 1, 2), leakage, budget_use(problem, directions))


def _leaks(problem: Problem, directions: np.ndarray) -> np.ndarray | None:
    """Return what a unit of each stream's power brings through channel errors, (B, K, N, J)."""
    if problem.errors is None:
        return None
    sent = squared_magnitude(directions).mT.reshape(problem.count, -1, problem.antennas)
    return error_leaks(problem.errors, problem.serving.repeat(problem.modes), sent)


def _distortion(problem: Problem, directions: np.ndarray, heard: np.ndarray) -> np.ndarray | None:
    """Return the covariance, (B, K, J, N, N), that a unit of each stream's power causes."""
    if not problem.distortion:
        return None
    received = problem.distortion.received * squared_magnitude(heard).mT
    covariance = received[..., None] * np.eye(problem.rx_antennas, dtype=complex)
    by_user = covariance.reshape(
        *heard.shape[:2], problem.users, problem.modes, *covariance.shape[3:]
    )
    sent = squared_magnitude(directions).mT  # (B, K, S, M)
    for path in problem.distortion.paths:
        for user, sender in enumerate(problem.serving):
            through = path[:, :, sender, None]
            by_user[:, :, user] += (through * sent[:, None, user, :, None]) @ through.conj().mT
    return by_user.reshape(covariance.shape)


def _best_filters(
    heard: np.ndarray, distortion: np.ndarray | None, powers: np.ndarray, is_removed: np.ndarray
) -> np.ndarray:
    """Return each stream's filter, (B, K, S, N), of unit length."""
    count, users, rx_antennas, streams = heard.shape
    disturbing = np.where(is_removed, 0, powers[:, None]).reshape(count, users, -1, 1, streams)
    noise = np.eye(rx_antennas) + (heard[:, :, None] * disturbing) @ heard.conj().mT[:, :, None]
    if distortion is not None:
        noise += (distortion * powers[:, None, :, None, None]).sum(axis=2)[:, :, None]
    own = heard.reshape(count, users, rx_antennas, users, -1).diagonal(0, 1, 3)
    filters = np.nan_to_num(times(inverse(noise), own.transpose(0, 3, 2, 1)))
    length = np.linalg.norm(filters, axis=-1, keepdims=True)
    return filters / np.where(length > 0, length, 1)
