"""Regularized zero forcing."""

import numpy as np

from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder, loaded_inverse
from igsopt.model.problem import Problem


class RegularizedZeroForcing(LinearPrecoder):
    name = "rzf"
    about = f"regularized zero forcing, {WITH_POWERS}"

    def directions(self, problem: Problem) -> np.ndarray:
        """Return the columns of H^H (H H^H + K_t I)^-1, for a transmitter with K_t users.

        At unit power and noise, K_t is the textbook's K noise / power. With one user a transmitter,
        this maximizes the ratio of signal to leakage plus noise.
        """
        return loaded_inverse(problem, problem.cells.sum(axis=1))
