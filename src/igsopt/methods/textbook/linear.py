"""What the linear precoders share: directions by a formula, and the best powers for those."""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, ROBUST, STARTS, Method
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.powers import with_best_powers
from igsopt.model.problem import Problem
from igsopt.model.solution import Earlier, Solution

WITH_POWERS = f"with the powers optimized for the objective. {LOOSE_BOUND}"
# Loading of this size, relative to a user's strength, only keeps parallel users solvable.
_LEAST_LOADING = 1e-14
_MOST_ROWS = 256


class LinearPrecoder(Method):
    settings = STARTS + ROBUST

    def directions(self, problem: Problem) -> np.ndarray:
        """Return each user's beams, (B, K, M, S), of any length, the strongest first."""
        raise NotImplementedError

    def refuses(self, case: Case) -> Refusal | None:
        if case.rows <= _MOST_ROWS:
            return None
        reason = f"has a limit of {_MOST_ROWS} receive antennas in all, not {case.rows}"
        return Refusal(reason, is_for_size=True)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 / 200

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        signals = with_best_powers(problem, unit_beams(self.directions(problem)), settings)
        return Solution(signals, problem.interference_free_bound)


def unit_beams(beams: np.ndarray) -> np.ndarray:
    """Scale beams, (B, K, M, S), to the length 1, unless they are zero."""
    length = np.linalg.norm(beams, axis=-2, keepdims=True)
    return beams / np.where(length > 0, length, 1)


def loaded_inverse(problem: Problem, loading: np.ndarray) -> np.ndarray:
    """Return each user's beams, (B, K, M, S), from H^H X, with X = (H H^H + loading I)^-1.

    H, (K N, M), has the channels from one transmitter to all receivers, and `loading` is (B, T).
    The N columns of user k span what the other receivers leave it. Turning them by the eigenvectors
    of its block X_kk makes its streams orthogonal at its receiver.
    """
    count, users, rx_antennas = problem.count, problem.users, problem.rx_antennas
    beams = np.empty((count, users, problem.antennas, problem.modes), complex)
    for transmitter, rows in enumerate(problem.rows.swapaxes(0, 1)):
        gram = rows @ rows.conj().mT
        strength = gram.diagonal(0, 1, 2).real.reshape(count, users, -1).max(axis=-1)
        added = np.where(strength > 0, loading[:, transmitter, None] + _LEAST_LOADING * strength, 1)
        loaded = gram + added.repeat(rx_antennas, axis=1)[..., None] * np.eye(users * rx_antennas)
        served = np.flatnonzero(problem.serving == transmitter)
        wanted = np.eye(users * rx_antennas).reshape(users, rx_antennas, -1)[None, served]
        if rx_antennas > 1:
            blocks = wanted @ np.linalg.inv(loaded)[:, None] @ wanted.mT
            blocks = blocks + blocks.conj().mT
            wanted = np.linalg.eigh(blocks).eigenvectors[..., : problem.modes].mT @ wanted
        # Solving again, and not turning the columns of X, keeps the digits where H has a low rank.
        mixing = np.linalg.solve(loaded, wanted.reshape(len(wanted), -1, users * rx_antennas).mT)
        beams[:, served] = (
            (mixing.mT @ rows.conj()).reshape(count, len(served), problem.modes, -1).mT
        )
    return beams
