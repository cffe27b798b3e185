"""What the linear precoders share: directions by a formula, and the best powers for those."""

import numpy as np

from igsopt.methods.case import ESTIMATE, Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, STARTS, Method
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.powers import with_best_powers
from igsopt.model.problem import Problem
from igsopt.model.solution import Earlier, Solution

WITH_POWERS = f"with the powers optimized for the objective. {LOOSE_BOUND}"
# Loading of this size, relative to a user's strength, only keeps parallel users solvable.
_LEAST_LOADING = 1e-14


class LinearPrecoder(Method):
    settings = STARTS

    def directions(self, problem: Problem) -> np.ndarray:
        """Return each user's beam, (B, K, M), of any length."""
        raise NotImplementedError

    def refuses(self, case: Case) -> Refusal | None:
        return case.takes_only(ESTIMATE)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 / 200

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        beams = self.directions(problem)
        length = np.linalg.norm(beams, axis=-1, keepdims=True)
        return with_best_powers(problem, beams / np.where(length > 0, length, 1), settings)


def loaded_inverse(problem: Problem, loading: np.ndarray) -> np.ndarray:
    """Return the columns of H^H (H H^H + loading I)^-1, (B, K, M), for a `loading` (T,).

    H, (K, M), has the channels from one transmitter to all receivers.
    """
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
    return beams
