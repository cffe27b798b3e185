"""The least power with proper signals: (P1.2) with the total power as its objective."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from igsopt.methods.duality import least_power
from igsopt.methods.problem import Earlier, Problem, Solution, one_stream
from igsopt.methods.registry import MAX_CONIC_USERS
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.solvers import progress
from igsopt.solvers.engines import CERTIFIED_GAP, conic_lock

_MARGINS = 1e-13, 1e-10  # Of the SINRs, against rounding.


def design(
    problem: Problem,
    earlier: Earlier,
    settings: Settings,
    for_a_profile: Callable[[Problem, Settings], Solution],
) -> Solution:
    """The best design for the rates as a profile either meets them, or proves that none does.

    The gap is log2(value / bound): that much more power would raise no rate by more.
    """
    total = problem.shares.sum(axis=1)
    profile = Profile(problem.shares / total[:, None])
    closest = for_a_profile(replace(problem, objective=profile), settings)
    found = replace(closest, bound=problem.interference_free_bound)
    found.impossible = closest.bound < total * (1 - 1e-13)
    found.gap[found.impossible] = 0
    met = problem.objective.met(problem.rates(closest.signals))
    if met.any():
        part = Solution(closest.signals.take(met), found.bound[met], fallback=found.fallback[met])
        part.gap[:] = np.inf
        found.put(met, _lowered(problem.take(met), part, settings))
    return found


def _lowered(problem: Problem, found: Solution, settings: Settings) -> Solution:
    def keep(index: np.ndarray, directions: np.ndarray, mu: np.ndarray) -> None:
        part = problem.take(index)
        tries = [least_power.just_enough(part, directions, margin) for margin in _MARGINS]
        usable = [one_stream(np.where(np.isfinite(beams), beams, 0)) for beams in tries]
        best = part.best_of(found.signals.take(index), *usable)
        found.signals.put(index, best)
        bound = np.fmax(found.bound[index], least_power.power_bound(part, directions, mu))
        found.bound[index], found.gap[index] = bound, np.log2(part.value(best) / bound)

    if settings.engine == "batched":
        keep(np.arange(len(found.gap)), *least_power.solve(problem, found.signals.a[..., 0]))
    if len(problem.serving) > MAX_CONIC_USERS:
        return found
    for index in progress.in_turn(np.flatnonzero(found.gap > CERTIFIED_GAP)[:, None]):
        from igsopt.methods.paper.proper_cvxpy import least_power_socp

        found.fallback[index] |= settings.engine == "batched"
        with conic_lock:
            solved = least_power_socp(problem.take(index), found.bound[index[0]], settings.solver)
        if solved:
            keep(index, *solved)
    return found
