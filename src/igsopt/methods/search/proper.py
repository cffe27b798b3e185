"""Proper signals where their design is not convex: pricing, or the search of `joint` with b = 0."""

from dataclasses import replace
from functools import partial

import numpy as np

from igsopt.methods.case import DISTORTION, Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, ROBUST, STARTS, Method
from igsopt.methods.pricing.profile import balanced
from igsopt.methods.pricing.weighted import can_null, from_all_users, from_sets
from igsopt.methods.search.alignment import aligned_signals
from igsopt.methods.search.limits import too_large_and_crowded, too_large_to_search
from igsopt.methods.search.multistart import search
from igsopt.methods.search.polite_water_filling import sum_rate_beams
from igsopt.methods.search.sampled import judging_samples
from igsopt.methods.search.spare_antennas import (
    gram_matrices,
    has_spare_antennas,
    highest_pressure,
    is_doubtful,
    is_settled_by_beams,
)
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import matched_solution
from igsopt.methods.textbook.rivals import linear_designs, textbook_designs
from igsopt.methods.textbook.rzf import RegularizedZeroForcing
from igsopt.methods.textbook.wmmse import Wmmse
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import LOCAL, Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress

_MOST_PRICED = 256**3  # T K^3, the operations of a step
_AFFORDABLE_SEARCH = 256  # K M at an effort of 1, where a draw takes about 0.1 s
_VARIANCE_FACTORS = 0.7, 2.2  # Two users do best below 1, and a crowd well above.
_BALANCED = 1e-3  # bit/s/Hz. The model of the errors is no better than this.


class SearchedProper(Method):
    name = "proper"
    about = f"a local optimum among proper (circular) signals. {LOOSE_BOUND}"
    status = LOCAL
    settings = STARTS + ROBUST
    follows_boundary = True

    def refuses(self, case: Case) -> Refusal | None:
        can_price = case.rx_antennas == 1 and DISTORTION not in case.features
        can_price &= case.objective is not LeastPower
        if can_price and case.transmitters * case.users**3 <= _MOST_PRICED:
            return None
        return too_large_and_crowded(case)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 * case.used_antennas / 25

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        signals = _best_optimum(problem, earlier, settings)
        blurred = _is_blurred_by_pricing(problem)
        if blurred.any() and not too_large_to_search(problem):
            signals.put(
                blurred, _searched(problem.take(blurred), [signals.take(blurred)], settings)
            )
        return Solution(signals, problem.interference_free_bound)


def _can_price(problem: Problem) -> bool:
    is_least_power = isinstance(problem.objective, LeastPower)
    return problem.rx_antennas == 1 and not problem.distortion and not is_least_power


def _is_blurred_by_pricing(problem: Problem) -> np.ndarray:
    """Tell, (B,), where the errors' variance differs within a site. Pricing takes its mean."""
    if problem.errors is None or problem.errors.shape[-1] == 1 or not _can_price(problem):
        return np.zeros(problem.count, bool)
    at_a_site = problem.antennas // problem.budgets.per_transmitter
    return np.ptp(problem.errors.reshape(problem.count, -1, at_a_site), axis=2).any(axis=1)


def _best_optimum(problem: Problem, earlier: Earlier, settings: Settings) -> Signals:
    """A fixed point from every user on settles most draws that have antennas to spare."""
    can_price = _can_price(problem)
    if can_price and isinstance(problem.objective, Profile):  # Only channel errors lead here.
        return _balanced_under_errors(problem)
    if can_price and _prices_mislead(problem, settings.effort) and not too_large_to_search(problem):
        return _searched(problem, list(earlier), settings)
    if can_price:
        signals, is_settled, _ = from_all_users(problem, settings)
        is_settled &= _is_unconstrained(problem, signals) & (settings.effort <= 1)
    elif type(problem.objective) is WeightedSum and has_spare_antennas(problem, settings.effort):
        signals, is_settled = _by_water_filling(problem, settings)
    else:
        return _searched(problem, [*earlier, *aligned_signals(problem)], settings)
    if not is_settled.all():
        part, known = problem.take(~is_settled), [signals.take(~is_settled)]
        further = _from_other_sets if can_price else _searched
        signals.put(~is_settled, further(part, known, settings))
    return signals


def _balanced_under_errors(problem: Problem) -> Signals:
    """The noise model misses that the least rate follows the worst error among the users.

    So we design for two multiples of the variance, and let samples of the errors choose.
    """
    assert problem.errors is not None
    judge = replace(problem, samples=judging_samples(problem, proper=True))
    designs = [
        balanced(replace(problem, errors=factor * problem.errors), _BALANCED)[0]
        for factor in (_VARIANCE_FACTORS if judge.samples else [1])
    ]
    best = judge.best_of(*designs)
    broke_down = np.flatnonzero(~best.a.any(axis=(1, 2, 3, 4)))
    if len(broke_down):
        best.put(broke_down, matched_solution(problem.take(broke_down)).signals)
    return best


def _prices_mislead(problem: Problem, effort: float) -> bool:
    """Between cells that cannot null each other, prices only oscillate.

    And sets of users are chosen for a sum power. Where sites have few antennas for their users,
    that loses 1% or more on a few draws in 100, so we search where the effort pays for it.
    """
    if not can_null(problem):
        return effort > 0  # Without random starts, the search needs pricing to find its sets.
    is_crowded = problem.budgets.are_divided and problem.antennas < 2 * problem.users
    return is_crowded and problem.users * problem.antennas <= _AFFORDABLE_SEARCH * effort


def _is_unconstrained(problem: Problem, signals: Signals) -> np.ndarray:
    """Tell, (B,), where no minimum rate binds. Only there do the prices show what a user earns."""
    required = problem.objective.required_rates
    if required is None:
        return np.ones(problem.count, bool)
    return (problem.rates(signals) >= 1.001 * required).all(axis=1)


def _from_other_sets(problem: Problem, known: list[Signals], settings: Settings) -> Signals:
    """Prices can oscillate, above all between cells and under minimum rates. Then search on."""
    with progress.between(0, 0.2):
        priced = from_sets(problem, settings)
        best = problem.best_of(*known, priced.signals, _best_user_alone(problem))
    if settings.effort == 0 and can_null(problem):
        return best
    is_final = priced.has_converged & (
        problem.broadcast and problem.objective.required_rates is None
    )
    is_final |= bool(too_large_to_search(problem))
    with progress.between(0.2, 1):
        if is_final.any():
            part = problem.take(is_final)
            best.put(is_final, part.best_of(best.take(is_final), *linear_designs(part, settings)))
        if not is_final.all():
            best.put(
                ~is_final, _searched(problem.take(~is_final), [best.take(~is_final)], settings)
            )
    return best


def _by_water_filling(problem: Problem, settings: Settings) -> tuple[Signals, np.ndarray]:
    grams = gram_matrices(problem)
    beams, rates = sum_rate_beams(problem, grams)
    signals, best_alone = Signals.steady(beams), (problem.shares * problem.alone.rates).max(axis=1)
    pressure = highest_pressure(problem, grams, rates)
    is_settled = is_settled_by_beams(problem, pressure)
    is_settled &= np.vecdot(problem.shares, rates) >= best_alone
    if (doubtful := is_settled & is_doubtful(problem, pressure)).any():
        part = problem.take(doubtful)
        start = RegularizedZeroForcing().design(part, (), settings).signals
        rival = Wmmse().design(part, [start], settings).signals
        signals.put(doubtful, part.best_of(signals.take(doubtful), rival))
    return signals, is_settled


def _searched(problem: Problem, known: list[Signals], settings: Settings) -> Signals:
    """Start from the `known` designs and the textbook's too, and never end below them."""
    with progress.between(0, 0.5):
        if settings.effort == 0:
            known = [*known, RegularizedZeroForcing().design(problem, (), settings).signals]
        else:
            known = [*known, *textbook_designs(problem, settings)]
    with progress.between(0.5, 1):
        found = in_span(problem, known, partial(search, settings=settings, proper=True))
    return problem.best_of(found.signals, _best_user_alone(problem), *known)


def _best_user_alone(problem: Problem) -> Signals:
    best = (problem.shares * problem.alone.rates).argmax(axis=1)
    sharing = problem.sharing
    amplitudes = np.eye(len(sharing))[best] * np.sqrt(sharing)
    return problem.within_budgets(
        Signals.steady(problem.matched_beams() * amplitudes[..., None, None])
    )
