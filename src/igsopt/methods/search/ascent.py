"""Climb from many starts, `LANES` at a time. A lane that is done takes the next start.

The unknowns x are free. Each transmitter's part is mapped into its budget, by 2 x / (1 + |x|^2),
which makes full power a smooth fold, or by x / |x| where the power is fixed.
"""

from typing import Any, NamedTuple

import numpy as np

from igsopt.methods.search.objectives import soft_minimum, weighted_sum
from igsopt.methods.search.rate_gradient import Sizes, find_rates, receive, send_back, weigh
from igsopt.solvers import progress
from igsopt.solvers.compiled import bfgs
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import (
    LANES,
    Lanes,
    Row,
    floats_of,
    helper,
    lane_memory,
    row_at,
    section,
    spread,
    sqrt,
)

_LEAST_MULTIPLIER, _SHARPENING = 1e-3, 5
_OPERATIONS_A_CALL = 3e7  # About a tenth of a second, after which Ctrl-C and progress get a turn.
_HANDED_OUT, _FINISHED, _TURN = range(3)


class Rules(NamedTuple):
    """What to climb. A start keeps its curvature while the sharpness rises to the last."""

    proper: bool
    full_power: bool
    is_minimum: bool
    sharpness: float
    last_sharpness: float
    iterations: int  # at each sharpness
    tolerance: float  # the least gain that a step must promise, times the sharpness


class _Work(NamedTuple):
    channels: Row
    shares: Row
    multipliers: Row
    sharpness: Row
    beams: Row
    heard: Row
    heard_slopes: Row
    inverses: Row
    rates: Row
    rate_slopes: Row
    scales: Row
    radial: Row
    value: Row
    promise: Row


def climb(
    channels: np.ndarray,
    serving: np.ndarray,
    payers: np.ndarray,
    shares: np.ndarray,
    starts: np.ndarray,
    multipliers: np.ndarray,
    rules: Rules,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the beams that each start reaches, their multipliers, and their smooth values.

    Args:
        channels: (B, T, K, N, M), at unit noise in each real axis.
        serving, payers: (K,), each user's transmitter, and the budget that it draws on.
        shares: (B, K), the profile or the weights.
        starts: (B, S, K, C, M), the vectors v of `rate_gradient.py`, within the budgets.
        multipliers: (B, S, K), of the soft minimum. Each row sums to 1.
    """
    count, tries, users, columns, antennas = starts.shape
    sizes = Sizes(users, channels.shape[1], channels.shape[3], antennas, columns)
    size, rows = 2 * users * columns * antennas, 2 * users * sizes.rx_antennas
    lengths = [2 * channels[0].size, users, users, 1, size, *[rows * users * columns] * 2]
    lengths += [4 * rows * sizes.rx_antennas, users, users, *[sizes.transmitters] * 2, 1, 1]
    if not rules.full_power:
        spent = (starts.real**2 + starts.imag**2).sum(axis=(3, 4))
        spent = (spent[..., None, :] * (payers == payers[:, None])).sum(axis=-1)
        starts = starts / (1 + np.sqrt(np.maximum(1 - spent, 0)))[..., None, None]
    points = np.array(starts, complex, order="C").view(float).reshape(count * tries, size)
    multipliers = np.array(multipliers, float, order="C").reshape(count * tries, users)
    values = np.empty(count * tries)
    arguments = (
        sizes,
        Rules(
            *(
                kind(value)
                for kind, value in zip(Rules.__annotations__.values(), rules, strict=True)
            )
        ),
        np.array(channels, complex, order="C").view(float).reshape(count, -1),
        np.array(serving, np.int64),
        np.array(payers, np.int64),
        np.array(shares, float, order="C"),
        points,
        multipliers,
        values,
        lane_memory(sum(lengths)),
        np.cumsum([0, *lengths]),
        lane_memory(bfgs.memory_needed(size)),
        counters := np.zeros((3, LANES), np.int64),
    )
    turns = max(1, int(_OPERATIONS_A_CALL / (size * (rows + 100))))
    spent, totals = counters[1:]
    while totals[_FINISHED] < len(points):
        _climb(turns, *arguments)
        begun = (spent[counters[0] > 0].clip(0) / rules.iterations).sum() / 2
        progress.report((totals[_FINISHED] + begun) / len(points))
    return (
        points.view(complex).reshape(starts.shape),
        multipliers.reshape(count, tries, users),
        np.where(np.isfinite(values), values, -np.inf).reshape(count, tries),
    )


@compiled
def _climb(
    turns: int,
    sizes: Sizes,
    rules: Rules,
    channels: np.ndarray,
    serving: np.ndarray,
    payers: np.ndarray,
    shares: np.ndarray,
    points: np.ndarray,
    multipliers: np.ndarray,
    values: np.ndarray,
    memory: np.ndarray,
    at: np.ndarray,
    ascent_memory: np.ndarray,
    counters: np.ndarray,
) -> None:
    """Go on for at most `turns` evaluations. All state is in the arguments."""
    work = _Work(
        row_at(memory, at[0]), row_at(memory, at[1]), row_at(memory, at[2]), row_at(memory, at[3]),
        row_at(memory, at[4]), row_at(memory, at[5]), row_at(memory, at[6]), row_at(memory, at[7]),
        row_at(memory, at[8]), row_at(memory, at[9]), row_at(memory, at[10]),
        row_at(memory, at[11]), row_at(memory, at[12]), row_at(memory, at[13]),
    )  # fmt: skip
    ascent = bfgs.lay_out(ascent_memory, points.shape[1])
    tries, sharpness = len(points) // len(channels), floats_of(work.sharpness)
    # Each lane's start, counted from 1, and its evaluations. -1 marks the last, of its best point.
    task, spent = counters[0], counters[1]
    totals, stop = counters[2], len(points)
    handed_out, finished, turn = totals[_HANDED_OUT], totals[_FINISHED], totals[_TURN]
    while finished < stop and turn < totals[_TURN] + turns:
        for lane in range(LANES):
            if task[lane] == 0 and handed_out < stop:
                _put(work.channels, lane, channels[handed_out // tries])
                _put(work.shares, lane, shares[handed_out // tries])
                _put(work.multipliers, lane, multipliers[handed_out])
                bfgs.begin(ascent, lane, points[handed_out])
                handed_out += 1
                task[lane], spent[lane], sharpness[lane] = handed_out, 0, rules.sharpness

        if sizes.rx_antennas == 1:  # With a constant here, the 2 x 2 loops are unrolled.
            miso = Sizes(sizes[0], sizes[1], 1, sizes.antennas, sizes.columns)
            value = _evaluate(
                miso, rules, serving, payers, work, ascent.trial, ascent.trial_gradient
            )
        else:
            value = _evaluate(
                sizes, rules, serving, payers, work, ascent.trial, ascent.trial_gradient
            )
        work.value[0], work.promise[0] = value, bfgs.advance(ascent, value, turn)
        turn += 1

        for lane in range(LANES):
            if task[lane] == 0:
                continue
            if spent[lane] >= 0:
                spent[lane] += 1
                promising = floats_of(work.promise)[lane] * sharpness[lane] > rules.tolerance
                if spent[lane] > rules.iterations or not promising:
                    spent[lane] = -1
                    bfgs.resume(ascent, lane)
                continue
            done = task[lane] - 1
            for user in range(sizes.users):
                place = user * LANES + lane
                weight = floats_of(work.rate_slopes)[place] * floats_of(work.rates)[place]
                multipliers[done, user] = (weight + _LEAST_MULTIPLIER) / (
                    1 + sizes.users * _LEAST_MULTIPLIER
                )
            if sharpness[lane] < rules.last_sharpness:
                _put(work.multipliers, lane, multipliers[done])
                spent[lane], sharpness[lane] = 0, sharpness[lane] * _SHARPENING
                bfgs.resume(ascent, lane)
            else:
                for i in range(ascent.size):
                    points[done, i] = floats_of(work.beams)[i * LANES + lane]
                values[done], task[lane] = floats_of(work.value)[lane], 0
                finished += 1
    totals[_HANDED_OUT], totals[_FINISHED], totals[_TURN] = handed_out, finished, turn


@helper
def _put(row: Row, lane: int, numbers: np.ndarray) -> None:
    for i in range(len(numbers)):
        floats_of(row)[i * LANES + lane] = numbers[i]


@section
def _evaluate(
    sizes: Sizes, rules: Rules, serving: Any, payers: Any, work: _Work, x: Row, gradient: Row
) -> Lanes:
    """Return the objective at x, and fill its `gradient`."""
    users, length, beams = sizes.users, 2 * sizes.columns * sizes.antennas, work.beams
    scales, radial = work.scales, work.radial
    _inner_products(sizes, payers, x, x, scales)
    for t in range(sizes.transmitters):
        scales[t] = 1.0 / sqrt(scales[t]) if rules.full_power else 2.0 / (1.0 + scales[t])
    for user in range(users):
        for i in range(user * length, (user + 1) * length):
            beams[i] = scales[payers[user]] * x[i]

    receive(sizes, work.channels, serving, beams, work.heard)
    find_rates(sizes, rules.proper, work.heard, work.inverses, work.rates)
    if not rules.is_minimum:
        value = weighted_sum(users, work.rates, work.shares, work.rate_slopes)
    else:
        value = soft_minimum(
            users, work.rates, work.shares, work.multipliers, work.sharpness[0], work.rate_slopes
        )
    weigh(sizes, rules.proper, work.rate_slopes, work.inverses, work.heard, work.heard_slopes)
    send_back(sizes, work.channels, serving, work.heard_slopes, gradient)

    _inner_products(sizes, payers, beams, gradient, radial)
    for user in range(users):
        scale, along = scales[payers[user]], radial[payers[user]]
        along = along * scale if rules.full_power else along
        for i in range(user * length, (user + 1) * length):
            gradient[i] = scale * gradient[i] - along * beams[i]
    return value


@helper
def _inner_products(sizes: Sizes, payers: Any, first: Row, second: Row, totals: Row) -> None:
    """Fill `totals`, (T,), with the inner product of each transmitter's part."""
    length = 2 * sizes.columns * sizes.antennas
    for t in range(sizes.transmitters):
        totals[t] = spread(0.0)
    for user in range(sizes.users):
        total = totals[payers[user]]
        for i in range(user * length, (user + 1) * length):
            total += first[i] * second[i]
        totals[payers[user]] = total
