"""Beam directions for single-antenna receivers. Each is (B, K, M), of unit length or zero."""

import numpy as np

from igsopt.model.problem import Problem

# Loading of this size, relative to a user's strength, only keeps parallel users solvable.
_LEAST_LOADING = 1e-14


def maximum_ratio(problem: Problem) -> np.ndarray:
    """Return h_k^H, which ignores all other users."""
    return _unit(problem.direct.conj())


def zero_forcing(problem: Problem) -> np.ndarray:
    """Return the columns of H^H (H H^H)^-1, which reach no other receiver of any cell."""
    return _loaded_inverse(problem, np.zeros(problem.transmitters))


def regularized_zero_forcing(problem: Problem) -> np.ndarray:
    """Return the columns of H^H (H H^H + K_t I)^-1, for a transmitter with K_t users.

    At unit power and noise, K_t is the textbook's K noise / power. With one user a transmitter,
    this maximizes the ratio of signal to leakage plus noise.
    """
    return _loaded_inverse(problem, problem.cells.sum(axis=1))


def _loaded_inverse(problem: Problem, loading: np.ndarray) -> np.ndarray:
    """H, (K, M), has the channels from one transmitter to all receivers. `loading` is (T,)."""
    count, users, antennas = problem.count, problem.users, problem.antennas
    beams = np.empty((count, users, antennas), complex)
    for transmitter, added in enumerate(loading):
        rows = problem.links[:, :, transmitter, 0]
        gram = rows @ rows.conj().mT
        strength = gram.diagonal(0, 1, 2).real
        diagonal = np.where(strength > 0, added + _LEAST_LOADING * strength, 1)
        served = np.flatnonzero(problem.serving == transmitter)
        mixing = np.linalg.solve(
            gram + diagonal[..., None] * np.eye(users), np.eye(users)[:, served]
        )
        beams[:, served] = mixing.mT @ rows.conj()
    return _unit(beams)


def _unit(beams: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(beams, axis=-1, keepdims=True)
    return beams / np.where(length > 0, length, 1)
