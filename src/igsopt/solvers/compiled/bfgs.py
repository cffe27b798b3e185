"""BFGS ascent with a backtracking line search, one step for each evaluation by the caller.

Equation numbers are those of Nocedal and Wright, Numerical Optimization, 2nd edition. Up to
`DENSE_LIMIT` unknowns the inverse Hessian H is stored; above that, the last `HISTORY` steps.
"""

from typing import NamedTuple

import numpy as np

from igsopt.solvers.compiled.lanes import (
    LANES,
    Lanes,
    Row,
    dot,
    floats_of,
    helper,
    row_at,
    spread,
    sqrt,
    where,
)

DENSE_LIMIT, HISTORY = 100, 12
_FIRST_SCALE, _LONGEST_STEP, _ARMIJO = 0.1, 0.5, 1e-4
_VALUE, _LENGTH, _SLOPE, _SCALE, _SCALARS = range(5)


class Ascent(NamedTuple):
    """The state of `LANES` ascents in n unknowns. The caller evaluates `trial`."""

    size: int
    point: Row
    gradient: Row
    trial: Row
    trial_gradient: Row
    direction: Row
    step: Row  # s of the last accepted step
    correction: Row  # c of the update H += s c^T + c s^T, which waits for the next pass over H
    product: Row
    scalars: Row
    model: Row  # the lower triangle of H, or pairs (s, y), each followed by 1 / (s . y) and a spare


def memory_needed(size: int) -> int:
    """Return the rows of `lane_memory` that `lay_out` takes."""
    model = size * (size + 1) // 2 if size <= DENSE_LIMIT else HISTORY * (2 * size + 2)
    return 8 * size + _SCALARS + model


@helper
def lay_out(memory: np.ndarray, size: int) -> Ascent:
    """Place the state in `memory`."""
    return Ascent(
        size,
        row_at(memory, 0),
        row_at(memory, size),
        row_at(memory, 2 * size),
        row_at(memory, 3 * size),
        row_at(memory, 4 * size),
        row_at(memory, 5 * size),
        row_at(memory, 6 * size),
        row_at(memory, 7 * size),
        row_at(memory, 8 * size),
        row_at(memory, 8 * size + _SCALARS),
    )


@helper
def begin(ascent: Ascent, lane: int, start: np.ndarray) -> None:
    """Give one lane a new start, and make it forget all curvature."""
    size, model = ascent.size, floats_of(ascent.model)
    for i in range(size):
        floats_of(ascent.point)[i * LANES + lane] = start[i]
        floats_of(ascent.step)[i * LANES + lane] = 0
        floats_of(ascent.correction)[i * LANES + lane] = 0
    dense = size <= DENSE_LIMIT
    for i in range(size * (size + 1) // 2 if dense else HISTORY * (2 * size + 2)):
        model[i * LANES + lane] = 0
    for i in range(size if dense else 0):
        model[i * (i + 3) // 2 * LANES + lane] = _FIRST_SCALE
    floats_of(ascent.scalars)[_SCALE * LANES + lane] = _FIRST_SCALE
    resume(ascent, lane)


@helper
def resume(ascent: Ascent, lane: int) -> None:
    """Evaluate one lane's point again, because its objective has changed."""
    for i in range(ascent.size):
        floats_of(ascent.trial)[i * LANES + lane] = floats_of(ascent.point)[i * LANES + lane]
    floats_of(ascent.scalars)[_LENGTH * LANES + lane] = 0


@helper
def advance(ascent: Ascent, value: Lanes, turn: int) -> Lanes:
    """Take or reject `trial`, which has `value`, and set the next. Return the gain it promises.

    `turn` counts the calls. A start without a finite value promises NaN.
    """
    size, scalars, point, gradient = ascent.size, ascent.scalars, ascent.point, ascent.gradient
    trial, fresh = ascent.trial, ascent.trial_gradient
    length = scalars[_LENGTH]
    promise, gain, is_start = length * scalars[_SLOPE], value - scalars[_VALUE], length < 1e-300
    finite = dot(fresh, fresh, size) + value * value < np.inf
    moved = (length > 0.0) & finite & (gain > _ARMIJO * promise)  # (3.4)
    taken = moved | is_start
    # From here on `trial` holds the step s, and `fresh` the fall y of the gradient over it.
    for i in range(size):
        old_point, old_gradient = point[i], gradient[i]
        point[i], gradient[i] = (
            where(taken, trial[i], old_point),
            where(taken, fresh[i], old_gradient),
        )
        trial[i] = where(moved, trial[i] - old_point, 0.0)
        fresh[i] = where(moved, old_gradient - fresh[i], 0.0)
    curvature = dot(trial, fresh, size)
    rho = where(curvature > 1e-200, 1.0 / curvature, 0.0)
    if size <= DENSE_LIMIT:
        _dense_direction(ascent, trial, fresh, rho)
    else:
        _limited_memory_direction(ascent, trial, fresh, rho, turn)

    direction = ascent.direction
    longest = _LONGEST_STEP / sqrt(dot(direction, direction, size))
    shrink = 0.5 * promise / (promise - gain)  # The peak of a parabola, (3.58).
    shrink = where(shrink > 0.5, 0.5, where(shrink > 0.1, shrink, 0.1))
    length = where(taken, where(longest < 1.0, longest, 1.0), length * shrink)
    for i in range(size):
        trial[i] = point[i] + length * direction[i]
    scalars[_VALUE], scalars[_LENGTH] = where(taken, value, scalars[_VALUE]), length
    scalars[_SLOPE] = dot(direction, gradient, size) + 0.0 * scalars[_VALUE]
    return length * scalars[_SLOPE]


@helper
def _dense_direction(ascent: Ascent, s: Row, y: Row, rho: Lanes) -> None:
    """Set the direction H g after the update (6.17), in a single pass over H."""
    size, gradient, product, model = ascent.size, ascent.gradient, ascent.product, ascent.model
    step, correction, direction = ascent.step, ascent.correction, ascent.direction
    entry = 0
    for i in range(size):
        step_i, correction_i, gradient_i, total = step[i], correction[i], gradient[i], spread(0.0)
        for j in range(i):
            h = model[entry + j] + step_i * correction[j] + correction_i * step[j]
            model[entry + j] = h
            total += h * gradient[j]
            product[j] += h * gradient_i
        model[entry + i] += 2.0 * step_i * correction_i
        product[i] = total + model[entry + i] * gradient_i
        entry += i + 1

    # The old direction is H times the old gradient, so H y is a difference.
    for i in range(size):
        direction[i] = where(rho > 0.0, direction[i] - product[i], 0.0)
    along = 0.5 * (1.0 + rho * dot(direction, y, size))
    for i in range(size):
        step[i], correction[i] = s[i], rho * (along * s[i] - direction[i])
    with_correction, with_step = dot(correction, gradient, size), dot(step, gradient, size)
    for i in range(size):
        direction[i] = product[i] + step[i] * with_correction + correction[i] * with_step


@helper
def _limited_memory_direction(ascent: Ascent, s: Row, y: Row, rho: Lanes, turn: int) -> None:
    """Store the pair, and set the direction by the two loops of Algorithm 7.4."""
    size, pairs, direction = ascent.size, ascent.model, ascent.direction
    width = 2 * size + 2
    newest = turn % HISTORY * width
    for i in range(size):
        pairs[newest + i], pairs[newest + size + i], direction[i] = s[i], y[i], ascent.gradient[i]
    pairs[newest + 2 * size] = rho
    scale = where(rho > 0.0, 1.0 / (rho * dot(y, y, size)), ascent.scalars[_SCALE])  # (7.20)
    ascent.scalars[_SCALE] = scale
    for age in range(HISTORY):
        pair, alpha = (turn - age) % HISTORY * width, spread(0.0)
        for i in range(size):
            alpha += pairs[pair + i] * direction[i]
        pairs[pair + 2 * size + 1] = alpha = alpha * pairs[pair + 2 * size]
        for i in range(size):
            direction[i] -= alpha * pairs[pair + size + i]
    for i in range(size):
        direction[i] *= scale
    for age in range(HISTORY - 1, -1, -1):
        pair, beta = (turn - age) % HISTORY * width, spread(0.0)
        for i in range(size):
            beta += pairs[pair + size + i] * direction[i]
        weight = pairs[pair + 2 * size + 1] - beta * pairs[pair + 2 * size]
        for i in range(size):
            direction[i] += weight * pairs[pair + i]
