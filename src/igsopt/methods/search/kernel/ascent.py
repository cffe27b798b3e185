"""Climb from many starts, `LANES` at a time. A lane that is done takes the next start."""

from typing import NamedTuple

import numpy as np

from igsopt.methods.search.kernel.common_streams import Common
from igsopt.methods.search.kernel.evaluation import Model, Work, evaluate, working_memory
from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.methods.search.kernel.round import Round
from igsopt.solvers import progress
from igsopt.solvers.compiled import bfgs
from igsopt.solvers.compiled.caching import compiled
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


class _Climb(NamedTuple):
    """All state of a climb, so that compiled code can pause."""

    model: Model
    rules: Round
    senders: np.ndarray
    runs: np.ndarray
    problems: np.ndarray
    points: np.ndarray
    multipliers: np.ndarray
    values: np.ndarray
    memory: np.ndarray
    work: Work
    common: Common
    ascent_memory: np.ndarray
    outcome: np.ndarray  # each lane's value, and what its next step promises
    task: np.ndarray  # each lane's start, counted from 1
    spent: np.ndarray  # its evaluations; -1 marks the last one, of its best point
    totals: np.ndarray


def climb(
    sizes: Sizes,
    model: Model,
    rules: Round,
    senders: np.ndarray,
    runs: np.ndarray,
    problems: np.ndarray,
    starts: np.ndarray,
    multipliers: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return what each start reaches: its beams and then its z, its multipliers, and its value.

    Args:
        senders, runs: as for `evaluate`.
        problems: (B, numbers), the first five fields of `Work`.
        starts: (B, S, unknowns).
        multipliers: (B, S, 2 K).
    """
    count, tries, size = starts.shape
    state = _Climb(
        model,
        Round(int(rules.iterations), *map(float, rules[1:])),
        np.array(senders, np.int64),
        np.array(runs, np.int64, order="C"),
        np.array(problems, float, order="C"),
        np.array(starts, float, order="C").reshape(count * tries, size),
        np.array(multipliers, float, order="C").reshape(count * tries, -1),
        np.empty(count * tries),
        *working_memory(sizes, model),
        lane_memory(bfgs.memory_needed(size)),
        lane_memory(2),
        np.zeros(LANES, np.int64),
        np.zeros(LANES, np.int64),
        np.zeros(3, np.int64),
    )
    go_on = _climb_miso if sizes.rx_antennas == 1 else _climb_mimo
    turns = max(1, int(_OPERATIONS_A_CALL / (size * (2 * sizes.users * sizes.rx_antennas + 100))))
    while state.totals[_FINISHED] < count * tries:
        go_on(turns, sizes, state)
        begun = state.spent[state.task > 0].clip(0).sum() / rules.iterations / 2
        progress.report((state.totals[_FINISHED] + begun) / (count * tries))
    return (
        state.points.reshape(starts.shape),
        state.multipliers.reshape(multipliers.shape),
        np.where(np.isfinite(state.values), state.values, -np.inf).reshape(count, tries),
    )


@compiled
def _climb_miso(turns: int, sizes: Sizes, state: _Climb) -> None:
    """With a constant for N, the 2 x 2 loops are unrolled."""
    users, transmitters, _, antennas, streams, columns = sizes
    _climb(turns, Sizes(users, transmitters, 1, antennas, streams, columns), state)


@compiled
def _climb_mimo(turns: int, sizes: Sizes, state: _Climb) -> None:
    _climb(turns, sizes, state)


@section
def _climb(turns: int, sizes: Sizes, state: _Climb) -> None:
    """Go on for at most `turns` evaluations."""
    rules, task, spent, totals = state.rules, state.task, state.spent, state.totals
    points, multipliers = state.points, state.multipliers
    work, common = rows_at(state.memory, state.work), rows_at(state.memory, state.common)
    ascent, outcome = bfgs.lay_out(state.ascent_memory, points.shape[1]), row_at(state.outcome, 0)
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
        value = evaluate(sizes, state.model, state.senders, state.runs, work, common, x, gradient)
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
            for i in range(2 * sizes.users):
                pressure = floats_of(work.pressures)[i * LANES + lane]
                if not state.model.has_min_rates:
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
                    source = work.beams if i < state.runs[-1, 1] else ascent.point
                    points[done, i] = floats_of(source)[i * LANES + lane]
                state.values[done], task[lane] = floats_of(outcome)[lane], 0
                finished += 1
    totals[_HANDED_OUT], totals[_FINISHED], totals[_TURN] = handed_out, finished, turn


@routine
def _put(row: Row, lane: int, table: np.ndarray, line: int) -> None:
    for i in range(table.shape[1]):
        floats_of(row)[i * LANES + lane] = table[line, i]
