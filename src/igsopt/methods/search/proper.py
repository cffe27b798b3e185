"""Proper signals where their design is not convex: the search of `joint`, held to b = 0."""

from functools import partial

import numpy as np

from igsopt.methods.proper.pricing import sum_rate_beams
from igsopt.methods.proper.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_doubtful,
    is_settled_by_beams,
)
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.methods.textbook import rzf, wmmse, zf
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Earlier, Problem, Solution, in_span
from igsopt.model.signals import Signals
from igsopt.solvers import progress


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best local optimum from as many starts, and as many rounds, as `joint` has."""
    if not (_is_plain_sum(problem) and has_spare_antennas(problem, settings.effort)):
        return _searched(problem, settings)
    grams = gram_matrices(problem)
    beams, rates = sum_rate_beams(problem, grams)
    found = Solution(Signals.proper(beams), problem.interference_free_bound)
    best_alone = (problem.shares * problem.alone.rates).max(axis=1)
    pressure = highest_pressure(problem, grams, rates)
    is_settled = is_settled_by_beams(problem, pressure) & (
        np.vecdot(problem.shares, rates) >= best_alone
    )
    if (doubtful := is_settled & is_doubtful(problem, pressure)).any():
        part = problem.take(doubtful)
        rival = wmmse.design(part, (), settings).signals
        found.signals.put(doubtful, part.best_of(found.signals.take(doubtful), rival))
    if not is_settled.all():
        found.put(~is_settled, _searched(problem.take(~is_settled), settings))
    return found


def _searched(problem: Problem, settings: Settings) -> Solution:
    """Start from the textbook's designs too, and never end below them."""
    climb = partial(search, settings=settings, proper=True)
    if problem.objective.smooth_form().is_minimum:
        return in_span(problem, (), climb)
    users, rx_antennas, antennas = problem.users, problem.rx_antennas, problem.antennas
    rivals = []
    if _is_plain_sum(problem) and problem.is_ideal:
        rivals.append(wmmse.design)
    if rx_antennas == 1 and problem.is_ideal:
        rivals += [rzf.design, zf.design] if antennas >= users else [rzf.design]
    known = [_best_user_alone(problem)]
    with progress.between(0, 0.5):
        for rival in progress.in_turn(rivals):
            known.append(rival(problem, (), settings).signals)
    with progress.between(0.5, 1):
        found = in_span(problem, known[1:], climb)
    found.signals = problem.best_of(found.signals, *known)
    return found


def _is_plain_sum(problem: Problem) -> bool:
    return type(problem.objective) is WeightedSum


def _best_user_alone(problem: Problem) -> Signals:
    best = (problem.shares * problem.alone.rates).argmax(axis=1)
    sharing = problem.sharing
    amplitudes = np.eye(len(sharing))[best] * np.sqrt(sharing)
    return problem.within_budgets(
        Signals.proper(problem.matched_beams() * amplitudes[..., None, None])
    )
