"""Improper signals and common streams under channel errors.

A real symbol stays on one line whatever the channel does to it, so a receiver can null its leak.
And a common stream helps whoever an error has hit. The noise model of `Problem.rates` sees neither,
so these climbs use samples of the errors.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.multistart import search
from igsopt.methods.search.points import Points, columns_of, signals_of
from igsopt.methods.search.rounds import run_round
from igsopt.methods.search.starts import Starts
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks

# Each count has its own samples, so that a design that fits some by chance does not win on others.
_RANKING_SAMPLES, _POLISHING_SAMPLES, _JUDGING_SAMPLES = 32, 160, 200
_PROPER_POLISHING_SAMPLES, _PROPER_JUDGING_SAMPLES = 64, 48  # for half the unknowns
_RANKING = Round(iterations=60, tolerance=1e-2, sharpness=20, last_sharpness=20)
_POLISH = Round(iterations=30, tolerance=3e-3, sharpness=50, last_sharpness=50)
_RANDOM_REAL = 8  # starts, at an effort of 1
_MOST_GAINS = 2048  # K T M. Among so many users, the leaks add up to nearly proper noise.
_CHUNK_GAINS = 1_000_000  # of all samples at a time, which keeps working memory flat


def judging_samples(problem: Problem, proper: bool) -> int:
    """Return `Problem.samples`. It is 0 where the noise model has to do, or does as well."""
    gains = problem.users * problem.transmitters * problem.used_antennas
    if problem.rx_antennas > 1 or gains > _MOST_GAINS:
        return 0
    if problem.objective.required_rates is not None:  # They are for the mean, not for each sample.
        return 0
    if proper:
        return _PROPER_JUDGING_SAMPLES if isinstance(problem.objective, Profile) else 0
    return _JUDGING_SAMPLES


def search_on_samples(
    problem: Problem, earlier: Earlier, settings: Settings, proper: bool
) -> Solution:
    """Climb on from the noise model's best design."""
    with progress.between(0, 0.3):
        found = search(replace(problem, samples=0), earlier, settings, proper)
    size = _CHUNK_GAINS // (problem.links[0].size * problem.samples)
    with progress.between(0.3, 1):
        for index in progress.in_turn(in_chunks(np.arange(problem.count), size), len):
            part, known = problem.take(index), [x.take(index) for x in (found.signals, *earlier)]
            found.signals.put(index, (_proper if proper else _improper)(part, known, settings))
    return found


def _proper(problem: Problem, known: Earlier, settings: Settings) -> Signals:
    near = columns_of(problem, known[0], proper=True)
    start = Starts(problem, columns=1, seed=settings.seed).beside(problem, near)
    beams = _climbed(problem, start, _POLISH, _PROPER_POLISHING_SAMPLES, proper=True)
    return signals_of(beams[:, 0], proper=True)


def _improper(problem: Problem, known: Earlier, settings: Settings) -> Signals:
    best = _climbed(problem, _improper_starts(problem, known, settings), _RANKING, _RANKING_SAMPLES)
    best = _climbed(problem, best, _POLISH, _POLISHING_SAMPLES)
    return problem.best_of(known[0], signals_of(best[:, 0], proper=False))


def _climbed(
    problem: Problem, starts: np.ndarray, this: Round, samples: int, proper: bool = False
) -> np.ndarray:
    """Return the best point that the starts reach, (B, 1, J, C, M)."""
    points = Points.starting_at(starts, problem.users)
    # With these, the soft minimum divides a common stream as the exact one does.
    points.multipliers[..., : problem.users] = problem.shares[:, None]
    return run_round(replace(problem, samples=samples), points, this, proper).best(1).beams


def _improper_starts(problem: Problem, known: Earlier, settings: Settings) -> np.ndarray:
    """Return the known designs and one with all users on, each also with real symbols."""
    starts = Starts(problem, columns=2, seed=settings.seed)
    near = [columns_of(problem, signals, proper=False) for signals in known]
    if not problem.splits:
        near.append(starts.steered(problem, np.ones((1, problem.users, 1))))
    beams = np.concatenate(near, axis=1)
    random = starts.real(problem, ceil(_RANDOM_REAL * settings.effort))
    real = starts.widened(np.concatenate([_as_real_symbols(beams), random], axis=1))
    return np.concatenate([starts.beside(problem, beams), real], axis=1)


def _as_real_symbols(beams: np.ndarray) -> np.ndarray:
    """Put each stream's power on its stronger column: (B, S, J, 2, M) becomes (B, S, J, 1, M)."""
    lengths = np.linalg.norm(beams, axis=-1, keepdims=True)
    stronger = np.take_along_axis(beams, lengths.argmax(axis=-2, keepdims=True), axis=-2)
    ratio = np.linalg.norm(lengths, axis=-2) / np.maximum(lengths.max(axis=-2), 1e-300)
    return stronger * ratio[..., None]
