"""Improper signals and common streams help only against interference that is costly to avoid."""

from functools import partial

import numpy as np

from igsopt.methods.bounds.simple import simple_bound
from igsopt.methods.search.multistart import search
from igsopt.methods.search.sampled import search_on_samples
from igsopt.methods.search.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_settled_by_beams,
)
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers.small_matrices import squared_magnitude


def search_where_crowded(
    problem: Problem, earlier: Earlier, settings: Settings, proper: bool
) -> Solution:
    """Search from new starts and the earlier designs. On other draws, keep the first of those."""
    climb = partial(
        search_on_samples if problem.samples else search, settings=settings, proper=proper
    )
    found = Solution(earlier[0].changed(np.copy), simple_bound(problem))
    crowded = _is_crowded(problem, earlier[0], settings.effort)
    if crowded.any():
        starts = [signals.take(crowded) for signals in earlier]
        searched = in_span(problem.take(crowded), starts, climb).signals
        found.put(crowded, Solution(searched, found.bound[crowded]))
    return found


def _is_crowded(problem: Problem, signals: Signals, effort: float) -> np.ndarray:
    is_profile = isinstance(problem.objective, Profile)
    # For other objectives, and for a profile in several cells, the users' prices are unknown.
    can_judge = problem.broadcast if is_profile else type(problem.objective) is WeightedSum
    if not (can_judge and has_spare_antennas(problem, effort)):
        return np.ones(problem.count, bool)
    powers = squared_magnitude(signals.a).sum(axis=(1, 3, 4))
    own = powers[:, : problem.users] if is_profile else None
    pressure = highest_pressure(problem, gram_matrices(problem), problem.rates(signals), own)
    # An earlier stage may have gained already.
    has_gained = signals.b.any(axis=(1, 2, 3, 4)) | powers[:, problem.users :].any(axis=1)
    return has_gained | ~is_settled_by_beams(problem, pressure)
