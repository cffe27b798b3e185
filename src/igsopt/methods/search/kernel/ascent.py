"""Climb any objective from many starts, `LANES` at a time. A lane that is done takes the next."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from igsopt.methods.search.kernel.round import Round
from igsopt.solvers import progress
from igsopt.solvers.compiled import bfgs
from igsopt.solvers.compiled.lanes import (
    LANES,
    Row,
    floats_of,
    lane_memory,
    routine,
    row_at,
    rows_at,
    section,
)

_LEAST_MULTIPLIER = 1e-3  # A soft minimum would never revive a multiplier of 0.
_SHARPENING = 5  # A larger step would spoil the curvature that BFGS has learned.
_OPERATIONS_A_CALL = 3e7  # About a tenth of a second, after which Ctrl-C and progress get a turn.
_HANDED_OUT, _FINISHED, _TURN = range(3)


class Landscape(NamedTuple):
    """What is climbed, for B problems.

    Attributes:
        go_on: a compiled function that calls a `climbing` one.
        sizes, constants: what its `evaluate` gets besides the working memory. `sizes` has `users`.
        lengths: a named tuple with the rows of each field of that memory. It has `channels`, where
            a problem's numbers go, and `multipliers`, `pressures`, `sharpness` and `beams`.
        problems: (B, numbers).
        is_soft: which multipliers are those of a soft minimum, and not of a penalty.
        mapped: so many of the first unknowns are returned as the `beams` that they stand for.
        operations: about how many one evaluation takes.
    """

    go_on: Callable[..., None]
    sizes: Any
    constants: Any
    lengths: Any
    problems: np.ndarray
    is_soft: np.ndarray
    mapped: int
    operations: int


class Climb(NamedTuple):
    """All state of a climb, so that compiled code can pause."""

    constants: Any
    rules: Round
    is_soft: np.ndarray
    mapped: int
    problems: np.ndarray
    points: np.ndarray
    multipliers: np.ndarray
    values: np.ndarray
    memory: np.ndarray
    work: Any  # the row at which each field starts
    ascent_memory: np.ndarray
    outcome: np.ndarray  # each lane's value, and what its next step promises
    task: np.ndarray  # each lane's start, counted from 1
    spent: np.ndarray  # its evaluations; -1 marks the last one, of its best point
    totals: np.ndarray


def climb(
    landscape: Landscape, rules: Round, starts: np.ndarray, multipliers: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the point, the multipliers and the value that each start, (B, S, n), reaches."""
    count, tries, size = starts.shape
    *first_rows, rows = accumulate(landscape.lengths, initial=0)
    state = Climb(
        landscape.constants,
        Round(int(rules.iterations), *map(float, rules[1:])),
        np.array(landscape.is_soft, bool),
        landscape.mapped,
        np.array(landscape.problems, float, order="C"),
        np.array(starts, float, order="C").reshape(count * tries, size),
        np.array(multipliers, float, order="C").reshape(count * tries, -1),
        np.empty(count * tries),
        lane_memory(rows),
        type(landscape.lengths)(*first_rows),
        lane_memory(bfgs.memory_needed(size)),
        lane_memory(2),
        np.zeros(LANES, np.int64),
        np.zeros(LANES, np.int64),
        np.zeros(3, np.int64),
    )
    turns = max(1, int(_OPERATIONS_A_CALL / landscape.operations))
    while state.totals[_FINISHED] < count * tries:
        landscape.go_on(turns, landscape.sizes, state)
        begun = state.spent[state.task > 0].clip(0).sum() / rules.iterations / 2
        progress.report((state.totals[_FINISHED] + begun) / (count * tries))
    return (
        state.points.reshape(starts.shape),
        state.multipliers.reshape(multipliers.shape),
        np.where(np.isfinite(state.values), state.values, -np.inf).reshape(count, tries),
    )


def climbing(evaluate: Callable[..., Any]) -> Callable[..., None]:
    """Return the loop around evaluate(sizes, constants, work, x, gradient), which gives a value."""

    @section
    def go_on(turns: int, sizes: Any, state: Climb) -> None:
        """Go on for at most `turns` evaluations."""
        rules, task, spent, totals = state.rules, state.task, state.spent, state.totals
        points, multipliers = state.points, state.multipliers
        work = rows_at(state.memory, state.work)
        ascent, outcome = (
            bfgs.lay_out(state.ascent_memory, points.shape[1]),
            row_at(state.outcome, 0),
        )
        tries, sharpness = len(points) // len(state.problems), floats_of(work.sharpness)
        handed_out, finished, turn = totals[_HANDED_OUT], totals[_FINISHED], totals[_TURN]
        while finished < len(points) and turn < totals[_TURN] + turns:
            for lane in range(LANES):
                if task[lane] == 0 and handed_out < len(points):
                    _put(work.channels, lane, state.problems, handed_out // tries)
                    _put(work.multipliers, lane, multipliers, handed_out)
                    bfgs.begin(ascent, lane, points[handed_out])
                    handed_out += 1
                    task[lane], spent[lane], sharpness[lane] = handed_out, 0, rules.sharpness

            x, gradient = ascent.trial, ascent.trial_gradient
            value = evaluate(sizes, state.constants, work, x, gradient)
            outcome[0], outcome[1] = value, bfgs.advance(ascent, value, turn)
            turn += 1

            for lane in range(LANES):
                if task[lane] == 0:
                    continue
                if spent[lane] >= 0:
                    spent[lane] += 1
                    promising = floats_of(outcome)[LANES + lane] * sharpness[lane] > rules.tolerance
                    if spent[lane] > rules.iterations or not promising:
                        spent[lane] = -1
                        bfgs.resume(ascent, lane)
                    continue
                done = task[lane] - 1
                for i in range(multipliers.shape[1]):
                    pressure = floats_of(work.pressures)[i * LANES + lane]
                    if state.is_soft[i]:
                        pressure = (pressure + _LEAST_MULTIPLIER) / (
                            1 + sizes.users * _LEAST_MULTIPLIER
                        )
                    multipliers[done, i] = pressure
                if sharpness[lane] < rules.last_sharpness:
                    _put(work.multipliers, lane, multipliers, done)
                    spent[lane], sharpness[lane] = 0, sharpness[lane] * _SHARPENING
                    bfgs.resume(ascent, lane)
                else:
                    for i in range(ascent.size):
                        source = work.beams if i < state.mapped else ascent.point
                        points[done, i] = floats_of(source)[i * LANES + lane]
                    state.values[done], task[lane] = floats_of(outcome)[lane], 0
                    finished += 1
        totals[_HANDED_OUT], totals[_FINISHED], totals[_TURN] = handed_out, finished, turn

    return go_on


@routine
def _put(row: Row, lane: int, table: np.ndarray, line: int) -> None:
    for i in range(table.shape[1]):
        floats_of(row)[i * LANES + lane] = table[line, i]
