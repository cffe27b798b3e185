"""Maximum ratio transmission."""

import numpy as np

from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder
from igsopt.model.problem import Problem


class MaximumRatio(LinearPrecoder):
    name = "mrt"
    about = f"maximum ratio transmission, {WITH_POWERS}"

    def directions(self, problem: Problem) -> np.ndarray:
        """Return h_k^H, which ignores all other users."""
        return problem.direct.conj()
