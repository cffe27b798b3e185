"""Proper signals where their design is not convex: the search of `joint`, held to b = 0."""

from functools import partial

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, STARTS, Method
from igsopt.methods.proper.pricing import sum_rate_beams
from igsopt.methods.proper.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_doubtful,
    is_settled_by_beams,
)
from igsopt.methods.search.limits import too_large_and_crowded
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.rivals import textbook_designs
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import LOCAL, Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress


class SearchedProper(Method):
    name = "proper"
    about = (
        "a local optimum among proper (circular) signals, by the same search as joint. "
        f"{LOOSE_BOUND}"
    )
    status = LOCAL
    settings = STARTS

    def refuses(self, case: Case) -> Refusal | None:
        return too_large_and_crowded(case)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 * case.used_antennas / 25

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return _best_optimum(problem, settings)


def _best_optimum(problem: Problem, settings: Settings) -> Solution:
    """Return the best local optimum from as many starts, and as many rounds, as `joint` has."""
    if not (_is_plain_sum(problem) and has_spare_antennas(problem, settings.effort)):
        return _searched(problem, settings)
    grams = gram_matrices(problem)
    beams, rates = sum_rate_beams(problem, grams)
    found = Solution(Signals.steady(beams), problem.interference_free_bound)
    best_alone = (problem.shares * problem.alone.rates).max(axis=1)
    pressure = highest_pressure(problem, grams, rates)
    is_settled = is_settled_by_beams(problem, pressure) & (
        np.vecdot(problem.shares, rates) >= best_alone
    )
    if (doubtful := is_settled & is_doubtful(problem, pressure)).any():
        part = problem.take(doubtful)
        rival = textbook_designs(part, settings)[0]
        found.signals.put(doubtful, part.best_of(found.signals.take(doubtful), rival))
    if not is_settled.all():
        found.put(~is_settled, _searched(problem.take(~is_settled), settings))
    return found


def _searched(problem: Problem, settings: Settings) -> Solution:
    """Start from the textbook's designs too, and never end below them."""
    climb = partial(search, settings=settings, proper=True)
    with progress.between(0, 0.5):
        known = textbook_designs(problem, settings)
    with progress.between(0.5, 1):
        found = in_span(problem, known, climb)
    known.append(_best_user_alone(problem))
    found.signals = problem.best_of(found.signals, *known)
    return found


def _is_plain_sum(problem: Problem) -> bool:
    return type(problem.objective) is WeightedSum


def _best_user_alone(problem: Problem) -> Signals:
    best = (problem.shares * problem.alone.rates).argmax(axis=1)
    sharing = problem.sharing
    amplitudes = np.eye(len(sharing))[best] * np.sqrt(sharing)
    return problem.within_budgets(
        Signals.steady(problem.matched_beams() * amplitudes[..., None, None])
    )
