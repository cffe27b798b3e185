"""Zero forcing. With receive antennas it is block diagonalization."""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder, loaded_inverse
from igsopt.model.problem import Problem


class ZeroForcing(LinearPrecoder):
    name = "zf"
    about = f"zero forcing, {WITH_POWERS}"

    def directions(self, problem: Problem) -> np.ndarray:
        """Return beams that reach no other receiver of any cell, from H^H (H H^H)^-1."""
        beams = loaded_inverse(problem, np.zeros(problem.watts.shape))
        beams[..., free_dimensions(problem) :] = 0
        return beams

    def refuses(self, case: Case) -> Refusal | None:
        if free_dimensions(case) > 0:
            return super().refuses(case)
        others = case.rows - case.rx_antennas
        whom = "receivers" if case.rx_antennas == 1 else "users' receive antennas"
        return Refusal(
            f"has too few antennas: to reach none of the {others} other {whom}, a transmitter "
            f"needs {others + 1}, not {case.antennas}",
            is_for_size=True,
        )


def free_dimensions(sizes: Case | Problem) -> int:
    """Return how many streams a user can get that reach no other user."""
    return sizes.antennas - (sizes.users - 1) * sizes.rx_antennas
