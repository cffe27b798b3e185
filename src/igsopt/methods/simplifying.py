"""Spare a method what needs no algorithm: silent users, and draws with nothing to optimize."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import FINDINGS, Earlier, Solution

Algorithm = Callable[[Problem, Earlier, Settings], Solution]


def solve_simplified(
    design: Algorithm, problem: Problem, earlier: Earlier, settings: Settings
) -> Solution:
    """Solve together the draws that have the same active users."""
    active = problem.objective.active
    if active.all() and problem.cells.any(axis=1).all():
        return _without_trivial_draws(design, problem, earlier, settings)
    found = matched_solution(problem)
    for pattern in np.unique(active, axis=0):
        index = np.flatnonzero((active == pattern).all(axis=1))
        starts = [signals.take(index) for signals in earlier]
        part = _without_silent_users(design, problem.take(index), pattern, starts, settings)
        found.put(index, part)
    return found


def solve_distinct(
    design: Algorithm, problem: Problem, earlier: Earlier, settings: Settings
) -> Solution:
    """The same, but only once for all the true draws that share an estimate."""
    arrays = [problem.links, problem.watts, *vars(problem.objective).values()]
    if problem.errors is not None:
        arrays.append(problem.errors)
    numbers = np.hstack([array.reshape(problem.count, -1) for array in arrays])
    seen: dict[bytes, int] = {}
    first = [seen.setdefault(row.tobytes(), place) for place, row in enumerate(numbers)]
    distinct, copies = np.unique(first, return_inverse=True)
    starts = [signals.take(distinct) for signals in earlier]
    found = solve_simplified(design, problem.take(distinct), starts, settings)
    findings = [getattr(found, name)[copies] for name in FINDINGS]
    return Solution(found.signals.take(copies), *findings)


def simple_findings(problem: Problem, signals: Signals) -> Solution:
    """Return the signals with what can be proven without any solver."""
    impossible = problem.objective.is_out_of_reach(problem.alone)
    return Solution(signals, problem.interference_free_bound, impossible=impossible)


def matched_solution(problem: Problem) -> Solution:
    """Matched beams are optimal for a lone user, and as good as any where no rate is to be had."""
    return simple_findings(problem, problem.within_budgets(Signals.steady(problem.matched_beams())))


def _without_silent_users(
    design: Algorithm, problem: Problem, is_active: np.ndarray, earlier: Earlier, settings: Settings
) -> Solution:
    """Solve for the active users and their transmitters, and give the others zero precoders."""
    users = np.flatnonzero(is_active)
    transmitters, serving = np.unique(problem.serving[users], return_inverse=True)
    smaller = problem.with_links(
        lambda links: np.ascontiguousarray(links[:, users][:, :, transmitters]),
        serving=serving,
        objective=problem.objective.for_users(users),
        watts=problem.watts[:, transmitters],
    )
    kept = np.concatenate([users, problem.users + transmitters])  # among all possible streams

    def narrowed(precoders: np.ndarray) -> np.ndarray:
        return precoders[:, :, kept[kept < precoders.shape[2]]]

    def widened(precoders: np.ndarray) -> np.ndarray:
        count, slots, streams, *sizes = precoders.shape
        total = problem.users + (problem.transmitters if streams > len(users) else 0)
        whole = np.zeros((count, slots, total, *sizes), complex)
        whole[:, :, kept[:streams]] = precoders
        return whole

    starts = [signals.with_precoders(narrowed) for signals in earlier]
    found = _without_trivial_draws(design, smaller, starts, settings)
    return replace(found, signals=found.signals.with_precoders(widened))


def _without_trivial_draws(
    design: Algorithm, problem: Problem, earlier: Earlier, settings: Settings
) -> Solution:
    if problem.users == 1 and problem.is_ideal and not problem.objective.counts_power:
        return matched_solution(problem)
    hard = ~problem.objective.is_hopeless(problem.alone)
    if hard.all():
        return _sparing_others(design, problem, earlier, settings)
    found = matched_solution(problem)
    if hard.any():
        starts = [signals.take(hard) for signals in earlier]
        found.put(hard, _sparing_others(design, problem.take(hard), starts, settings))
    return found


def _sparing_others(
    design: Algorithm, problem: Problem, earlier: Earlier, settings: Settings
) -> Solution:
    """Run the method. LAPACK refuses a whole batch for one matrix, so single out that draw."""
    try:
        return design(problem, earlier, settings)
    except np.linalg.LinAlgError:
        found = matched_solution(problem)
    if problem.count == 1:
        found.gap = np.abs(found.bound - problem.value(found.signals))
        return found
    for half in np.array_split(np.arange(problem.count), 2):
        starts = [signals.take(half) for signals in earlier]
        found.put(half, _sparing_others(design, problem.take(half), starts, settings))
    return found
