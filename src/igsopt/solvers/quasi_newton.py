"""BFGS ascent on many independent smooth functions in lockstep, one evaluation an iteration."""

from collections.abc import Callable

import numpy as np

from igsopt.solvers import progress
from igsopt.solvers.small_matrices import times

_DENSE_LIMIT = 160
_MEMORY = 20

Objective = Callable[[np.ndarray, list[np.ndarray]], tuple[np.ndarray, np.ndarray]]
"""Maps points (N, n) and their data, each (N, ...), to values (N,) and gradients (N, n)."""


def initial_curvature(count: int, size: int) -> np.ndarray:
    """Return inverse Hessians (N, n, n), or for a large n empty step histories (N, m, 2, n)."""
    if size <= _DENSE_LIMIT:
        return np.tile(0.1 * np.eye(size), (count, 1, 1))
    return np.zeros((count, _MEMORY, 2, size))


@np.errstate(all="ignore")  # A trial point without a finite value is rejected like any other.
def ascend(
    objective: Objective,
    points: np.ndarray,
    curvature: np.ndarray,
    data: list[np.ndarray],
    iterations: int,
    tolerance: float,
) -> None:
    """Improve `points` and `curvature` in place, until a step promises less than `tolerance`."""
    index, x, model = np.arange(len(points)), points.copy(), curvature.copy()
    value, gradient = objective(x, data)
    direction = _apply(model, gradient)
    length, moving = _full_length(direction), np.ones(len(x), bool)
    for iteration in range(iterations):
        progress.report(iteration / iterations)
        step = length[:, None] * direction
        promise = np.vecdot(step, gradient)
        moving &= promise > tolerance
        new_value, new_gradient = objective(x + step, data)
        gain = new_value - value
        accepted = moving & (gain > 1e-4 * promise) & np.isfinite(new_gradient.sum(axis=1))
        taken = accepted[:, None]
        new_gradient = np.where(taken, new_gradient, gradient)
        step = np.where(taken, step, 0)
        direction = _update(model, step, gradient - new_gradient, new_gradient, direction)
        x += step
        value, gradient = np.where(accepted, new_value, value), new_gradient
        shrink = np.fmin(np.fmax(0.5 * promise / (promise - gain), 0.1), 0.5)
        length = np.where(accepted, _full_length(direction), length * shrink)

        last = iteration == iterations - 1
        if last or moving.sum() < 0.8 * len(moving):
            done = ~moving | last
            points[index[done]], curvature[index[done]] = x[done], model[done]
            if done.all():
                return
            index, x, model, value, gradient, direction, length, moving, *data = (
                array[~done]
                for array in (index, x, model, value, gradient, direction, length, moving, *data)
            )


def _full_length(direction: np.ndarray) -> np.ndarray:
    return np.minimum(1, 0.5 / np.sqrt(np.vecdot(direction, direction)))


def _update(
    model: np.ndarray,
    step: np.ndarray,
    change: np.ndarray,
    gradient: np.ndarray,
    direction: np.ndarray,
) -> np.ndarray:
    """Learn from a step and the fall of the gradient over it, and return the next direction."""
    bend = np.vecdot(step, change)
    if model.ndim == 4:
        useful = bend > 0
        pair = np.stack([step, change], axis=1) / np.sqrt(bend)[:, None, None]
        model[useful] = np.concatenate([pair[useful, None], model[useful, :-1]], axis=1)
        return _apply(model, gradient)
    plain = times(model, gradient)
    mapped = direction - plain
    weight = np.where(bend > 0, 1 / bend, 0)[:, None]
    partner = weight * (0.5 * (1 + weight * np.vecdot(mapped, change)[:, None]) * step - mapped)
    both = np.stack([step, partner, step], axis=1)
    model += both[:, :2].mT @ both[:, 1:]
    along, across = np.vecdot(partner, gradient), np.vecdot(step, gradient)
    return plain + step * along[:, None] + partner * across[:, None]


def _apply(model: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    if model.ndim == 3:
        return times(model, gradient)
    # The two loops of L-BFGS. Each pair is stored with step . change = 1, newest first.
    pairs, result, weights = model.transpose(1, 2, 0, 3), gradient.copy(), []
    for step, change in pairs:
        weights.append(np.vecdot(step, result)[:, None])
        result -= weights[-1] * change
    newest = np.vecdot(pairs[0, 1], pairs[0, 1])
    result /= np.where(newest > 0, newest, 10)[:, None]
    for (step, change), weight in zip(pairs[::-1], weights[::-1], strict=True):
        result += (weight - np.vecdot(change, result)[:, None]) * step
    return result
