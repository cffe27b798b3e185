"""A local search on the whole problem, over covariances and pseudo-covariances together.

User k sends x = a d + b conj(d) for S proper symbols d. Every point is then a valid pair, and with
one receive antenna the covariance may have rank two, which Algorithm 2 cannot reach.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from igsopt.methods.baselines.dpc import two_user_capacity
from igsopt.methods.problem import Earlier, Problem, Solution, in_span
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best local optimum from random starts and a start next to each earlier design."""
    found = in_span(problem, earlier, partial(search, settings=settings, proper=False))
    return replace(found, bound=simple_bound(problem))


def simple_bound(problem: Problem) -> np.ndarray:
    """Return a bound on every design, (B,): without interference, or by dirty paper coding."""
    bound = problem.interference_free_bound
    if problem.links.shape[1:4] == (2, 1, 1) and isinstance(problem.objective, Profile):
        return np.minimum(bound, two_user_capacity(problem.direct, problem.shares))
    return bound
