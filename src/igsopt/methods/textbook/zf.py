"""Zero forcing."""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder, loaded_inverse
from igsopt.model.problem import Problem


class ZeroForcing(LinearPrecoder):
    name = "zf"
    about = f"zero forcing, {WITH_POWERS}"

    def directions(self, problem: Problem) -> np.ndarray:
        """Return the columns of H^H (H H^H)^-1, which reach no other receiver of any cell."""
        return loaded_inverse(problem, np.zeros(problem.transmitters))

    def refuses(self, case: Case) -> Refusal | None:
        refused = super().refuses(case)
        if refused or case.antennas >= case.users:
            return refused
        return Refusal(
            f"has too few antennas: to reach none of the {case.users - 1} other receivers, a "
            f"transmitter needs {case.users}, not {case.antennas}",
            is_for_size=True,
        )
