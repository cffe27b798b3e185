"""The starts and the rounds of `joint`, and of `proper` where that is a search.

A wave of random starts is climbed roughly. Draws on which too few starts agree get further waves,
and the best points of all waves are then polished.
"""

from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from igsopt.methods.search.greedy import promising_sets
from igsopt.methods.search.kernel.ascent import Round
from igsopt.methods.search.power_scale import at_the_right_power
from igsopt.methods.search.rounds import Points, columns_of, run_round, run_rounds, signals_of
from igsopt.methods.search.starts import Starts
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution
from igsopt.model.signals import Signals
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks, squared_magnitude

_CHUNK_ELEMENTS = 300_000
_AGREEING, _NEAR = 5, 1e-3
# Softer first rounds rank the full starts wrongly.
_THIN, _FULL, _GROWN = (
    Round(20, 20, 150, 1e-2),
    Round(100, 100, 200, 3e-3),
    Round(100, 100, 300, 1e-2),
)
_SHARP = Round(300, 300, 200, 3e-3)
POLISH = (3, Round(200, 200, 400, 1e-6)), (1, Round(200, 5000, 200, 1e-6))
_SUM, _SUM_POLISH = Round(1, 1, 100, 1e-4), ((3, Round(1, 1, 500, 1e-8)),)
_CROWDED_SUM, _SCOUTING, _RANKING = (
    Round(1, 1, 300, 1e-5),
    Round(1, 1, 40, 1e-4),
    Round(1, 1, 60, 1e-4),
)
_SCOUTS_SNR, _SCOUTED_GAINS = 30, 100_000
_COUNTS = "full", "thin", "grown", "chosen", "scouts"
_FLOORS = Round(20, 100, 100, 1e-2)
_FLOORS_POLISH = (3, Round(100, 2500, 300, 1e-7)), (1, Round(2500, 60_000, 200, 1e-9))
_SPLIT = Round(20, 100, 100, 1e-2)
_SPLIT_POLISH = (3, Round(200, 1000, 300, 1e-5)), (1, Round(1000, 25_000, 200, 1e-6))


class _Plan(NamedTuple):
    """The starts of one wave, and the most waves.

    A thin start has half the columns: with one receive antenna, a real signal on one beam. That is
    what crowded networks use at high SNR, and it climbs three times faster. The best thin points
    get their other columns, and are `grown`. A `chosen` start has a promising set of users on.
    `scouts` are many loud starts that climb briefly at a moderate SNR, where that is quick.
    """

    full: int
    thin: int = 0
    grown: int = 0
    waves: int = 1
    chosen: int = 0
    scouts: int = 0
    first_round: Round = _FULL
    polish: tuple[tuple[int, Round], ...] = POLISH


def _plan(problem: Problem, effort: float, proper: bool) -> _Plan:
    """Proper signals get no fewer starts, so that a gain is not that of searching harder."""
    _, users, _, rx_antennas, antennas = problem.links.shape
    if problem.splits:
        plan = _Plan(64 if proper else 24, first_round=_SPLIT, polish=_SPLIT_POLISH)
    elif problem.objective.floors is not None:
        plan = _Plan(24, first_round=_FLOORS, polish=_FLOORS_POLISH)
    elif not problem.objective.smooth_form().is_minimum:
        count = 24 if rx_antennas > 1 else min(2**users + 2, 24)
        plan = _Plan(count, first_round=_SUM, polish=_SUM_POLISH)
        # Too many sets of users to try them all. The baselines' powers need to be quick.
        if users > 4 and problem.payers is None:
            chosen = 16 if antennas == rx_antennas == 1 else 32
            plan = plan._replace(chosen=chosen, first_round=_CROWDED_SUM)
        if users > 4 and proper and min(rx_antennas, antennas) > 1:
            plan = plan._replace(scouts=min(192, _SCOUTED_GAINS // problem.links[0].size))
    elif rx_antennas > 1:
        plan = _Plan(16)
    else:
        plan = {2: _Plan(12), 3: _Plan(32, first_round=_SHARP), 4: _Plan(16, 16, 4)}.get(
            users, _Plan(2, 24, 8, 5)
        )
    if proper and plan.thin:  # One proper stream has no thinner form.
        plan = _Plan(plan.full + plan.thin)
    counts: dict = {name: ceil(getattr(plan, name) * effort) for name in _COUNTS}
    return plan._replace(**counts)


def search(problem: Problem, earlier: Earlier, settings: Settings, proper: bool) -> Solution:
    """Return the best local optimum, with the interference-free bound."""
    climb = partial(_climbed, settings=settings, proper=proper)
    if problem.objective.floors is None and not problem.objective.counts_power:
        return Solution(climb(problem, earlier), problem.interference_free_bound)

    def polish(part: Problem, near: Earlier) -> Signals:
        points = Points.starting_at(columns_of(part, near[0], proper)[:, None] * (1 - 1e-9))
        beams = run_rounds(part, points, _FLOORS_POLISH, settings.effort, proper=proper)
        return signals_of(part, beams, proper)

    signals = at_the_right_power(problem, earlier, climb, polish)
    return Solution(signals, problem.interference_free_bound)


def _climbed(problem: Problem, earlier: Earlier, settings: Settings, proper: bool) -> Signals:
    count, _, _, rx_antennas, antennas = problem.links.shape
    columns = min(antennas, rx_antennas) * (1 if proper else 2)
    plan = _plan(problem, settings.effort, proper)
    near = [columns_of(problem, signals, proper) for signals in earlier]
    best = np.empty((count, len(problem.senders), columns, antennas), complex)
    size = _CHUNK_ELEMENTS // (best[0].size * (plan.full + plan.thin + plan.chosen + plan.scouts))
    for index in progress.in_turn(in_chunks(np.arange(count), size), len):
        part = problem.take(index)
        starts = Starts(part, columns, settings.seed)
        for task in progress.in_turn(("waves", "polish"), lambda task: 5 if task == "waves" else 1):
            if task == "waves":
                points = _waves(part, starts, [beams[index] for beams in near], plan, proper)
            else:
                best[index] = run_rounds(part, points, plan.polish, settings.effort, proper=proper)
    return signals_of(problem, best, proper)


def _waves(
    problem: Problem, starts: Starts, near: list[np.ndarray], plan: _Plan, proper: bool
) -> Points:
    pending, pool = np.arange(len(problem.links)), None
    for wave in progress.in_turn(range(plan.waves), lambda wave: 0.8**wave):
        part = problem.take(pending)
        beams = starts.full(part, plan.full, [] if wave else near)
        this = plan.first_round
        if plan.chosen and (sets := promising_sets(part, plan.chosen)).size:
            beams = np.concatenate([beams, starts.steered(part, sets)], axis=1)
        if plan.scouts:
            beams = np.concatenate([beams, _scouted(part, starts, plan.scouts)], axis=1)
        if plan.thin:
            thin = run_round(part, Points.starting_at(starts.thin(part, plan.thin)), _THIN)
            grown = starts.grown(thin.best(plan.grown).beams)
            beams, this = np.concatenate([beams, grown], axis=1), _GROWN
        found = run_round(part, Points.starting_at(beams, len(part.serving)), this, proper)
        pool = pool.joined(found, pending) if pool else found
        values = pool.values[pending]
        agreeing = (values > values.max(axis=1, keepdims=True) - _NEAR).sum(axis=1)
        if not len(pending := pending[agreeing < min(_AGREEING, beams.shape[1])]):
            break
    assert pool
    return pool


def _scouted(problem: Problem, starts: Starts, count: int) -> np.ndarray:
    """Return the best sixteenth of many proper starts. Aligned interference has many optima."""
    snr = squared_magnitude(problem.direct_links).mean(axis=(1, 2, 3))
    lower = np.minimum(_SCOUTS_SNR / snr, 1)[:, None] * np.ones(problem.watts.shape)
    loud = Points.starting_at(starts.loud(problem, count))
    scouts = run_round(problem.with_budgets(lower), loud, _SCOUTING, proper=True)
    beams = starts.beside(problem, scouts.best(ceil(count / 4)).beams)
    ranked = run_round(problem, Points.starting_at(beams), _RANKING, proper=True)
    return ranked.best(ceil(count / 16)).beams
