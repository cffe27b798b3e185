"""A local search on the whole problem, over covariances and pseudo-covariances together.

User k sends x = a d + b conj(d) for S proper symbols d. Every point is then a valid pair, and with
one receive antenna the covariance may have rank two, which Algorithm 2 cannot reach.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from igsopt.methods.bounds.dpc import two_user_capacity
from igsopt.methods.proper.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_settled_by_beams,
)
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Earlier, Problem, Solution, in_span
from igsopt.solvers.small_matrices import squared_magnitude


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best local optimum from random starts and a start next to each earlier design."""
    is_profile = isinstance(problem.objective, Profile)
    # For other objectives, and for a profile in several cells, the users' prices are unknown.
    can_judge = problem.broadcast if is_profile else type(problem.objective) is WeightedSum
    if not (can_judge and has_spare_antennas(problem, settings.effort)):
        return replace(_searched(problem, earlier, settings), bound=simple_bound(problem))
    # Improper signals help only against interference that is costly to avoid.
    signals = earlier[0].changed(np.copy)
    powers = squared_magnitude(signals.a).sum(axis=(2, 3)) if is_profile else None
    pressure = highest_pressure(problem, gram_matrices(problem), problem.rates(signals), powers)
    crowded = ~is_settled_by_beams(problem, pressure)
    crowded |= signals.b.any(axis=(1, 2, 3))  # The paper's algorithm has gained already.
    if crowded.any():
        starts = [one.take(crowded) for one in earlier]
        signals.put(crowded, _searched(problem.take(crowded), starts, settings).signals)
    return Solution(signals, simple_bound(problem))


def _searched(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return in_span(problem, earlier, partial(search, settings=settings, proper=False))


def simple_bound(problem: Problem) -> np.ndarray:
    """Return a bound on every design, (B,): without interference, or by dirty paper coding."""
    bound = problem.interference_free_bound
    if problem.users == 2 and problem.is_miso_broadcast and isinstance(problem.objective, Profile):
        return np.minimum(bound, two_user_capacity(problem.direct, problem.shares))
    return bound
