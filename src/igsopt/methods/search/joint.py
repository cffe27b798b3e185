"""A local search on the whole problem, over covariances and pseudo-covariances together.

User k sends x = a d + b conj(d) for S proper symbols d. Every point is then a valid pair, and with
one receive antenna the covariance may have rank two, which Algorithm 2 cannot reach.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from igsopt.methods.bounds.simple import simple_bound
from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, STARTS, Method
from igsopt.methods.proper.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_settled_by_beams,
)
from igsopt.methods.search.limits import too_large_and_crowded
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.solution import LOCAL, Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers.small_matrices import squared_magnitude


class Joint(Method):
    name = "joint"
    about = f"a local optimum over beams and symbols together. {LOOSE_BOUND}"
    status = LOCAL
    after = ("separate",)
    settings = STARTS

    def refuses(self, case: Case) -> Refusal | None:
        return too_large_and_crowded(case)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 * case.used_antennas / 25

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return _best_optimum(problem, earlier, settings)


def _best_optimum(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best local optimum from random starts and a start next to each earlier design."""
    is_profile = isinstance(problem.objective, Profile)
    # For other objectives, and for a profile in several cells, the users' prices are unknown.
    can_judge = problem.broadcast if is_profile else type(problem.objective) is WeightedSum
    if not (can_judge and has_spare_antennas(problem, settings.effort)):
        return replace(_searched(problem, earlier, settings), bound=simple_bound(problem))
    # Improper signals help only against interference that is costly to avoid.
    signals = earlier[0].changed(np.copy)
    powers = squared_magnitude(signals.a).sum(axis=(1, 3, 4)) if is_profile else None
    pressure = highest_pressure(problem, gram_matrices(problem), problem.rates(signals), powers)
    crowded = ~is_settled_by_beams(problem, pressure)
    crowded |= signals.b.any(axis=(1, 2, 3, 4))  # The paper's algorithm has gained already.
    if crowded.any():
        starts = [one.take(crowded) for one in earlier]
        signals.put(crowded, _searched(problem.take(crowded), starts, settings).signals)
    return Solution(signals, simple_bound(problem))


def _searched(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return in_span(problem, earlier, partial(search, settings=settings, proper=False))
