"""Local search for the largest minimum of smooth terms, over a product of unit balls.

The minimum is replaced by a soft one and sharpened in rounds. Between rounds the weights of the
terms are updated as in the exponential method of multipliers, and the poorer starts are dropped.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from igsopt.solvers import progress
from igsopt.solvers.quasi_newton import ascend, initial_curvature

_CHUNK_ELEMENTS = 2_000_000
_SAME_OPTIMUM = 2e-5
_PROGRESS = 1e-4

Terms = Callable[..., tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]]
"""Maps points (N, G, d) and data (N, ...) to K terms (N, K), and to a function that gives the
gradient (N, G, d) of the sum of the terms under weights (N, K)."""


class Round(NamedTuple):
    """Ascend from the best `starts` points, on a soft minimum of the given sharpness."""

    starts: int
    sharpness: float
    iterations: int


def maximize_minimum(
    terms: Terms, starts: np.ndarray, data: Sequence[np.ndarray], rounds: Sequence[Round]
) -> np.ndarray:
    """Return each problem's best point, (B, G, d), from its `starts`, (B, S, G, d)."""
    footprint = starts.shape[1] * initial_curvature(1, starts[0, 0].size).size
    size = max(1, _CHUNK_ELEMENTS // footprint)
    parts = (slice(first, first + size) for first in range(0, len(starts), size))
    return np.concatenate(
        [
            _search(terms, starts[part], [array[part] for array in data], rounds)
            for part in progress.in_turn(parts)
        ]
    )


@np.errstate(all="ignore")
def _search(
    terms: Terms, starts: np.ndarray, data: list[np.ndarray], rounds: Sequence[Round]
) -> np.ndarray:
    count, _, *shape = starts.shape
    radius = np.vecdot(starts, starts)[..., None]
    points = (starts / (1 + np.sqrt(np.maximum(1 - radius, 0)))).reshape(-1, shape[0] * shape[1])
    data = [array.repeat(starts.shape[1], axis=0) for array in data]
    curvature = initial_curvature(*points.shape)

    def values() -> np.ndarray:
        return terms(_into_balls(points.reshape(-1, *shape))[0], *data)[0]

    prior = np.zeros_like(values())
    plan = zip(rounds, [*(later.starts for later in rounds[1:]), 1], strict=True)
    for this, keep in progress.in_turn(plan, lambda step: step[0].starts * step[0].iterations):
        objective = partial(soft_minimum, terms, shape, this.sharpness)
        ascend(
            objective,
            points,
            curvature,
            [prior, *data],
            this.iterations,
            _PROGRESS / this.sharpness,
        )
        reached = values()
        soft, weights = _soften(reached, prior, this.sharpness)
        prior = np.log(weights + 1e-3)
        prior -= np.log(np.exp(prior).sum(axis=1, keepdims=True))
        score = (reached.min(axis=1) if this is rounds[-1] else soft).reshape(count, -1)
        best = (_ranking(score)[:, :keep] + score.shape[1] * np.arange(count)[:, None]).ravel()
        points, curvature, prior, *data = (x[best] for x in (points, curvature, prior, *data))
    return _into_balls(points.reshape(-1, *shape))[0]


def _ranking(score: np.ndarray) -> np.ndarray:
    """Order each row from best to worst, with starts that found the same optimum again last."""
    order = np.argsort(-score, axis=1, kind="stable")
    repeated = np.diff(np.take_along_axis(score, order, axis=1), prepend=np.inf) > -_SAME_OPTIMUM
    return np.take_along_axis(order, np.argsort(repeated, axis=1, kind="stable"), axis=1)


def soft_minimum(
    terms: Terms, shape: list[int], sharpness: float, points: np.ndarray, data: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the soft minimum, (N,), and its gradient at free points, (N, G d).

    `data` is the log-weights of the terms, (N, K), followed by the data of `terms`.
    """
    free = points.reshape(-1, *shape)
    inside, scale = _into_balls(free)
    values, gradient_of = terms(inside, *data[1:])
    soft, weights = _soften(values, data[0], sharpness)
    gradient = gradient_of(weights)
    gradient = scale * gradient - inside * np.vecdot(inside, gradient)[..., None]
    return soft, gradient.reshape(points.shape)


def _into_balls(free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Map v to 2 v / (1 + |v|^2), which makes the surface of the ball a smooth fold."""
    scale = 2 / (1 + np.vecdot(free, free)[..., None])
    return scale * free, scale


def _soften(
    values: np.ndarray, prior: np.ndarray, sharpness: float
) -> tuple[np.ndarray, np.ndarray]:
    exponents = (prior - sharpness * values).T.copy()
    largest = exponents.max(axis=0)
    weights = np.exp(exponents - largest)
    total = reduce(np.add, weights)
    return -(largest + np.log(total)) / sharpness, (weights / total).T
