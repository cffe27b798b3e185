"""Optimal proper beamforming, (P1.1)."""

from functools import partial

import numpy as np

from igsopt.methods.pricing.profile import solve_by_pricing
from igsopt.methods.proper.covariance_program import covariance_program
from igsopt.methods.proper.duality import broadcast, newton
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import matched_solution
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress
from igsopt.solvers.conic import MAX_CONIC_USERS
from igsopt.solvers.engines import TARGET_GAP, solve_certified
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import in_chunks

_CHUNK_ELEMENTS = 400_000  # at a time, to keep working memory flat
_MOST_ENTRIES = MAX_CONIC_USERS**3  # of all covariances, for the engines


def solve_profile(problem: Problem, settings: Settings) -> Solution:
    """Return the beamformers t, with a bound on r*.

    On the batched engine duality goes first. What it leaves open goes on to the engines.
    """
    if settings.engine != "batched":
        return in_span(problem, (), partial(_by_engines, settings=settings))
    users, antennas = problem.users, problem.antennas
    if problem.broadcast and problem.is_ideal:
        found = broadcast.solve(problem)
    elif problem.budgets.are_divided and not problem.distortion:
        # Sites forbid leaving antennas out, and Newton's method costs their number cubed.
        found = solve_by_pricing(problem)
        if (pending := _is_open(problem, found)).any():
            found.put(pending, _by_duality(problem.take(pending), ()))
    else:
        found = in_span(problem, (), _by_duality)
    pending = _is_open(problem, found)
    entries = users * (max(users, antennas) if problem.tells_antennas_apart else users) ** 2
    if entries > _MOST_ENTRIES:
        return _settle(problem, found)
    for index in progress.in_turn(
        in_chunks(np.flatnonzero(pending), _CHUNK_ELEMENTS // entries), len
    ):
        found.put(index, in_span(problem.take(index), (), partial(_by_engines, settings=settings)))
    return found


def _is_open(problem: Problem, found: Solution) -> np.ndarray:
    return ~(found.gap <= TARGET_GAP * np.minimum(problem.interference_free_bound, 1))


def _by_duality(problem: Problem, earlier: Earlier) -> Solution:
    beams, bound = newton.solve(problem)
    with np.errstate(all="ignore"):
        return _solution(problem, _spend_free_power(problem, beams), bound, np.zeros((), bool))


def _by_engines(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    found = solve_certified(
        covariance_program(problem), _reference, settings.engine, settings.solver
    )
    beams = _spend_free_power(problem, _beamformers(problem, found.factor))
    return _solution(problem, beams, found.bound, found.fallback)


def _solution(
    problem: Problem, beams: np.ndarray, bound: np.ndarray, fallback: np.ndarray
) -> Solution:
    signals = Signals.of_beams(beams)
    return Solution(signals, bound, bound - problem.value(signals), fallback)


def _settle(problem: Problem, found: Solution) -> Solution:
    """Too large for the engines: keep what duality reached, with matched beams where it broke."""
    usable = np.isfinite(found.signals.beams).all(axis=(1, 2), keepdims=True)
    beams = np.where(usable, found.signals.beams, _matched(problem))
    bound = np.fmin(found.bound, problem.interference_free_bound)
    return _solution(problem, beams, bound, found.fallback)


def _reference(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    from igsopt.methods.proper.socp import bisect_socp

    return bisect_socp(program, solver)


def _beamformers(problem: Problem, factor: np.ndarray) -> np.ndarray:
    """Return t = C h^H / sqrt(h C h^H), which keeps the signal and adds no power or leakage."""
    heard = problem.direct[:, :, None] @ factor
    length = np.linalg.norm(heard, axis=-1)
    beams = (factor @ heard.conj().mT)[..., 0] / np.where(length > 0, length, 1)
    return np.where((length > 0).all(axis=1, keepdims=True), beams, _matched(problem))


def _matched(problem: Problem) -> np.ndarray:
    return matched_solution(problem).signals.beams


def _spend_free_power(problem: Problem, beams: np.ndarray) -> np.ndarray:
    """Use the power that lowers nobody's rate: (P1.1) is flat there, but the next stage is not."""
    if not problem.is_ideal:
        return beams
    power = problem.spent((np.abs(beams) ** 2).sum(axis=-1))
    leaks = (problem.gains != 0).any(axis=-1) & ~np.eye(power.shape[1], dtype=bool)
    harmful, harmed = leaks.any(axis=1), leaks.any(axis=2)
    peak = np.where(harmful | harmed, power, 1e-300).max(axis=1)[:, None, None]
    return np.where(harmful[..., None], beams / np.sqrt(peak), problem.matched_beams()[..., 0])
