"""The least power with proper signals: (P1.2) with the total power as its objective."""

from dataclasses import replace

import numpy as np

from igsopt.methods.proper.duality import powers
from igsopt.methods.proper.max_min import solve_profile
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress
from igsopt.solvers.conic import MAX_CONIC_USERS
from igsopt.solvers.engines import CERTIFIED_GAP, TARGET_GAP, conic_lock

_MARGINS = 1e-13, 1e-10  # Of the SINRs, against rounding.
_BLENDS = np.geomspace(1e-7, 0.5, 23)  # Each about twice the one before.


def solve_least_power(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """The best design for the rates as a profile either meets them, or proves that none does.

    Within its own gap of the limit it does neither. The gap of a draw that is met is
    log2(value / bound): that much more power would raise no rate by more.
    """
    total = problem.shares.sum(axis=1)
    closest = solve_profile(problem.as_profile(), settings)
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
    """Try ever slower solvers on the draws that are still open. `found` meets the rates."""
    feasible = found.signals.beams.copy()

    def keep(index: np.ndarray, beams: np.ndarray, mu: np.ndarray) -> None:
        part = problem.take(index)
        tries = [_just_enough(part, beams, margin) for margin in _MARGINS]
        best = part.best_of(found.signals.take(index), *tries)
        found.signals.put(index, best)
        bound = np.fmax(found.bound[index], powers.power_bound(part, beams, mu))
        found.bound[index], found.gap[index] = bound, np.log2(part.value(best) / bound)

    if settings.engine == "batched":
        everything = np.arange(len(feasible))
        keep(everything, *powers.without_budgets(problem, feasible))
        binding = np.flatnonzero(found.gap > TARGET_GAP)
        if len(binding):
            keep(binding, *powers.within_budgets(problem.take(binding), feasible[binding]))
    if problem.users > MAX_CONIC_USERS:
        return found
    for index in progress.in_turn(np.flatnonzero(found.gap > CERTIFIED_GAP)[:, None]):
        from igsopt.methods.proper.socp import least_power_socp

        found.fallback[index] |= settings.engine == "batched"
        part = problem.take(index)
        with conic_lock:
            solved = least_power_socp(part, found.bound[index[0]], settings.solver)
        if solved:
            beams, mu = solved
            found.signals.put(index, _made_feasible(part, beams, found.signals.take(index)))
            keep(index, beams, mu)
    return found


def _just_enough(problem: Problem, directions: np.ndarray, margin: float) -> Signals:
    beams = powers.just_enough(problem, directions, margin)
    return Signals.of_beams(np.where(np.isfinite(beams), beams, 0))


def _made_feasible(problem: Problem, beams: np.ndarray, feasible: Signals) -> Signals:
    """Return the best design on the line from a solver's beams, (B, K, M), to a feasible one.

    Near the limit of the rates, a solver's rounding is enough to miss them. The constraints are
    convex once each user's own signal is real, so a short step along that line mends it.
    """
    start, end = (_with_real_signals(problem, x) for x in (beams, feasible.beams))
    tries = [_just_enough(problem, start + t * (end - start), _MARGINS[0]) for t in _BLENDS]
    return problem.best_of(feasible, *tries)


def _with_real_signals(problem: Problem, beams: np.ndarray) -> np.ndarray:
    signals = np.vecdot(problem.direct.conj(), beams)
    return np.multiply(beams, np.exp(-1j * np.angle(signals))[..., None])
