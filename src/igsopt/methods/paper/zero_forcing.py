"""The experiment behind Remark 2."""

import numpy as np

from igsopt.methods.paper.relaxation import relax
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem


def zero_forcing_beams(gains: np.ndarray) -> np.ndarray:
    """Return unit beams, (B, K, M), that reach no other receiver, for gains (B, K, K, M >= K)."""
    beams = np.linalg.pinv(gains.swapaxes(1, 2)).diagonal(0, 1, 3).mT
    return beams / np.linalg.norm(beams, axis=-1, keepdims=True)


def largest_gain(gains: np.ndarray, beams: np.ndarray) -> float:
    """Return the largest proven bound on what pseudo-covariances add to R, at equal shares."""
    users = gains.shape[1]
    problem = Problem(
        gains[..., None, :], np.arange(users), Profile(np.full(gains.shape[:2], 1 / users))
    )
    return float(relax(problem, beams, Settings()).solved.bound.max())
