"""Along the boundary of a rate region, a search also starts from the neighbouring profiles."""

from dataclasses import replace

import numpy as np

from igsopt.methods.method import Chunk, Method
from igsopt.methods.settings import Settings
from igsopt.model.signals import Signals
from igsopt.solvers import progress

_NEW_OPTIMUM = 1 + 1e-4  # A smaller gain is the same optimum, polished once more.


def with_neighbours(method: Method, chunk: Chunk, signals: Signals, settings: Settings) -> Signals:
    """Improve the signals for a row of profiles, until none does better with a neighbour's.

    The boundary then never turns back.
    """
    problem, places = chunk.problem, np.arange(chunk.problem.count)
    signals = problem.best_of(signals, *chunk.earlier)
    going, from_starts = places, replace(settings, effort=0)
    with progress.unreported():
        while len(going):
            part = problem.take(going)
            starts = [signals.take(near) for near in (going, *_beside(going, problem.count))]
            climbed = method.solve(Chunk(chunk.batch, going, part, starts), from_starts).signals
            best = part.best_of(*starts, climbed)
            rose = going[part.merit(best) > _NEW_OPTIMUM * part.merit(starts[0])]
            signals.put(going, best)
            going = np.union1d(*_beside(rose, problem.count))
    for _ in places:
        best = problem.best_of(signals, *map(signals.take, _beside(places, problem.count)))
        if np.array_equal(best.a, signals.a):
            break
        signals = best
    return signals


def _beside(places: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    return np.maximum(places - 1, 0), np.minimum(places + 1, count - 1)
