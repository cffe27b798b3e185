"""The bound of a method that proves nothing itself."""

import numpy as np

from igsopt.methods.bounds.capacity_region import two_user_capacity
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem


def simple_bound(problem: Problem) -> np.ndarray:
    """Return a bound on every design, (B,): without interference, or by dirty paper coding."""
    bound = problem.interference_free_bound
    if problem.users == 2 and problem.is_miso_broadcast and isinstance(problem.objective, Profile):
        return np.minimum(bound, two_user_capacity(problem.direct, problem.shares))
    return bound
