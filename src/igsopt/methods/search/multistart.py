"""The search of `joint`, and of `proper` where that is not convex.

A wave of starts is climbed roughly. Draws on which too few starts agree get further waves, and the
best points of all waves are then polished.
"""

from functools import partial
from math import ceil

import numpy as np

from igsopt.methods.search.greedy import promising_sets
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points, columns_of, signals_of
from igsopt.methods.search.power_scale import at_the_right_power
from igsopt.methods.search.recipes import MIN_RATES_POLISH, REAL_SIGNALS, Recipe, recipe_for
from igsopt.methods.search.rounds import run_round, run_rounds
from igsopt.methods.search.starts import Starts
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks, squared_magnitude

_CHUNK_ELEMENTS = 300_000  # of all starts at a time, which keeps working memory flat
_AGREEING, _NEAR = 5, 1e-3  # A draw is done once so many starts end this close to its best.
_SCREENING_SNR = 30  # At 15 dB a climb is quick, and interference already wants to align.
_SCREENING, _RANKING = Round(iterations=40, tolerance=1e-4), Round(iterations=60, tolerance=1e-4)
_INSIDE = 1 - 1e-9  # At exactly full power, the search's unknowns have no slope.


def search(problem: Problem, earlier: Earlier, settings: Settings, proper: bool) -> Solution:
    """Return the best local optimum, with the interference-free bound."""
    climb = partial(_climbed, settings=settings, proper=proper)
    if problem.objective.required_rates is None and not problem.objective.counts_power:
        return Solution(climb(problem, earlier), problem.interference_free_bound)

    def polish(part: Problem, near: Earlier) -> Signals:
        points = Points.starting_at(columns_of(part, near[0], proper) * _INSIDE, part.users)
        beams = run_rounds(part, points, MIN_RATES_POLISH, settings.effort, proper=proper)
        return signals_of(beams, proper)

    signals = at_the_right_power(problem, earlier, climb, polish)
    return Solution(signals, problem.interference_free_bound)


def _climbed(problem: Problem, earlier: Earlier, settings: Settings, proper: bool) -> Signals:
    columns = problem.modes if proper else 2 * problem.modes
    recipe = recipe_for(problem, settings.effort, proper)
    near = [columns_of(problem, signals, proper)[:, 0] for signals in earlier]
    best = np.empty((problem.count, len(problem.senders), columns, problem.antennas), complex)
    tries = recipe.random + recipe.real + recipe.greedy + recipe.screened + len(near)
    chunks = in_chunks(np.arange(problem.count), _CHUNK_ELEMENTS // (best[0].size * tries))
    for index in progress.in_turn(chunks, len):
        part = problem.take(index)
        starts = Starts(part, columns, settings.seed)
        with progress.between(0, 0.8):
            points = _waves(part, starts, [beams[index] for beams in near], recipe, proper)
        with progress.between(0.8, 1):
            best[index] = run_rounds(part, points, recipe.polish, settings.effort, proper=proper)
    return signals_of(best, proper)


def _waves(
    problem: Problem, starts: Starts, near: list[np.ndarray], recipe: Recipe, proper: bool
) -> Points:
    pending, pool = np.arange(problem.count), None
    for wave in progress.in_turn(range(recipe.waves), lambda wave: 0.8**wave):
        part = problem.take(pending)
        points = _wave_starts(part, starts, near if wave == 0 else [], recipe, proper)
        found = run_round(part, points, recipe.first_round, proper)
        pool = pool.joined(found, pending) if pool else found
        values = pool.values[pending]
        agreeing = (values > values.max(axis=1, keepdims=True) - _NEAR).sum(axis=1)
        pending = pending[agreeing < min(_AGREEING, found.values.shape[1])]
        if not len(pending):
            break
    assert pool
    return pool


def _wave_starts(
    problem: Problem, starts: Starts, near: list[np.ndarray], recipe: Recipe, proper: bool
) -> Points:
    if proper and near:  # These need no push, so they come on top of the random starts.
        beams = [
            starts.random(problem, recipe.random, []),
            starts.beside(problem, np.stack(near, 1)),
        ]
    else:
        beams = [starts.random(problem, recipe.random, near)]
    if recipe.common:
        beams.append(starts.with_strong_common(problem, recipe.common, recipe.random_common))
    if recipe.greedy:
        sets = promising_sets(problem, recipe.greedy)
        if sets.size:
            beams.append(starts.steered(problem, sets))
    if recipe.screened:
        beams.append(_screened(problem, starts, recipe.screened))
    if recipe.real:
        real = Points.starting_at(starts.real(problem, recipe.real))
        best = run_round(problem, real, REAL_SIGNALS).best(recipe.widened)
        beams.append(starts.widened(best.beams))
    return Points.starting_at(np.concatenate(beams, axis=1), problem.users)


def _screened(problem: Problem, starts: Starts, count: int) -> np.ndarray:
    """Return the best sixteenth of many proper starts. Aligned interference has many optima."""
    snr = squared_magnitude(problem.direct_links).mean(axis=(1, 2, 3))
    lower = np.minimum(_SCREENING_SNR / snr, 1)[:, None] * np.ones(problem.watts.shape)
    many = Points.starting_at(starts.at_full_power(problem, count))
    climbed = run_round(problem.with_power(lower), many, _SCREENING, proper=True)
    beams = starts.beside(problem, climbed.best(ceil(count / 4)).beams)
    ranked = run_round(problem, Points.starting_at(beams), _RANKING, proper=True)
    return ranked.best(ceil(count / 16)).beams
