"""Maximum ratio transmission."""

import numpy as np

from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder
from igsopt.model.problem import Problem


class MaximumRatio(LinearPrecoder):
    name = "mrt"
    about = f"maximum ratio transmission, {WITH_POWERS}"

    def directions(self, problem: Problem) -> np.ndarray:
        """Return the right singular vectors of each user's own channel: for one antenna, h_k^H."""
        own = problem.direct_links
        if problem.rx_antennas > 1:
            own = np.linalg.svd(own, full_matrices=False).Vh
        return own.conj().mT
