"""Many tiny semidefinite programs of one structure, `LANES` at a time:

    minimize  cost . y     with  normal . y = 1  and  S_b = sum_i y_i F_bi >= 0 for each block b,
    maximize  m            with  sum_b <F_bi, Z_b> + m normal_i = cost_i  and  Z_b >= 0.

It takes Mehrotra's steps in the direction of Helmberg, Kojima and Monteiro. y stays strictly
feasible, and Z becomes feasible on the way. Nothing that it returns is trusted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import (
    LANES,
    Lanes,
    Row,
    anywhere,
    floats_of,
    lane_memory,
    routine,
    row_at,
    section,
    shifted,
    spread,
    where,
)
from igsopt.solvers.compiled.matrices import (
    add_multiple,
    clear,
    factorize,
    inner,
    is_definite,
    multiply,
    substitute,
)

_MAX_ITERATIONS, _SHRINK, _TO_BOUNDARY, _LOST = 150, 0.8, 0.95, 1e-15
_FEASIBLE, _SHORT = 1e-7, 0.02
# A lane's state. The residual is the share that is left of the first Z's infeasibility.
_GOING, _JAMMED, _RESIDUAL, _M, _STEPS, _STATE = range(6)
# The columns of the table of blocks: the size, the range in `unknowns`, and where F and S start.
_SIZE, _FIRST, _STOP, _DATA, _MATRIX = range(5)


class Blocks(NamedTuple):
    """J blocks of the size n, each of which depends on p of the unknowns."""

    unknowns: np.ndarray  # (J, p), rising indices into y
    matrices: np.ndarray  # (B, J, p, n, n), or what broadcasts to it


class Stop(NamedTuple):
    """Stop once cost . y < `below`, or once cost . y - m < `gap` + `relative_gap` m."""

    below: float
    gap: float
    relative_gap: float


class _Layout(NamedTuple):
    """Offsets in the memory. The F come first; the input ends with y, and the output with Z."""

    cost: int
    normal: int
    y: int
    z: int
    s: int
    inverse: int
    dy: int
    dz: int
    ds: int
    target: int
    along_normal: int
    schur: int
    first_spare: int
    second_spare: int
    state: int
    end: int


def minimize(
    blocks: Sequence[Blocks], cost: np.ndarray, normal: np.ndarray, start: np.ndarray, stop: Stop
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return y, (B, unknowns), and each group's Z, (B, J, n, n). `start` is strictly feasible."""
    count, size = start.shape
    table, inputs, edges, first, data = [], [], [0], 0, 0
    for group in blocks:
        (members, used), n = group.unknowns.shape, group.matrices.shape[-1]
        for member in range(members):
            table.append((n, first, first + used, data, edges[-1] + member * n * n))
            first, data = first + used, data + used * n * n
        edges.append(edges[-1] + members * n * n)
        inputs.append(np.broadcast_to(group.matrices, (count, members, used, n, n)))
    inputs += [np.broadcast_to(vector, start.shape) for vector in (cost, normal, start)]
    entries, spare = edges[-1], max(row[_SIZE] for row in table) ** 2
    lengths = [data, *[size] * 3, *[entries] * 3, size, *[entries] * 3, size, size**2, spare, spare]
    lengths.append(_STATE)
    at, outputs = _Layout(*np.cumsum(lengths).tolist()), np.empty((count, size + entries))
    _solve_all(
        np.concatenate([array.reshape(count, -1) for array in inputs], axis=1, dtype=float),
        outputs,
        np.array(table, np.int64),
        np.concatenate([group.unknowns.ravel() for group in blocks], dtype=np.int64),
        at,
        Stop(*map(float, stop)),
        lane_memory(at.end),
    )
    duals = np.split(outputs[:, size:], edges[1:-1], axis=1)
    shapes = [array.shape[1:2] + array.shape[3:] for array in inputs]
    return outputs[:, :size], [
        z.reshape(count, *shape) for z, shape in zip(duals, shapes, strict=False)
    ]


@compiled
def _solve_all(
    inputs: np.ndarray,
    outputs: np.ndarray,
    table: np.ndarray,
    unknowns: np.ndarray,
    at: _Layout,
    stop: Stop,
    lanes: np.ndarray,
) -> None:
    """A lane that is done takes the next problem."""
    memory = row_at(lanes, 0)
    floats, task = floats_of(memory), np.full(LANES, -1)
    handed_out = finished = 0
    while finished < len(inputs):
        for lane in range(LANES):
            if task[lane] < 0 and handed_out < len(inputs):
                task[lane] = handed_out
                handed_out += 1
                for i in range(at.z):
                    floats[i * LANES + lane] = inputs[task[lane], i]
                for i in range(at.z, at.s):
                    floats[i * LANES + lane] = 0.0
                for i in range(_STATE):
                    floats[(at.state + i) * LANES + lane] = 1.0 if i < _M else 0.0
        _step(memory, table, unknowns, at, stop)
        for lane in range(LANES):
            if task[lane] >= 0 and not floats[(at.state + _GOING) * LANES + lane] > 0.0:
                for i in range(at.s - at.y):
                    outputs[task[lane], i] = floats[(at.y + i) * LANES + lane]
                task[lane] = -1
                finished += 1


@section
def _step(memory: Row, table: np.ndarray, unknowns: np.ndarray, at: _Layout, stop: Stop) -> None:
    size, entries, rank = at.z - at.y, at.s - at.z, 0
    for block in range(len(table)):
        rank += table[block, _SIZE]
    state = shifted(memory, at.state)
    going, jammed = state[_GOING], state[_JAMMED]
    _combine(memory, table, unknowns, at.y, at.s)
    _invert_slacks(memory, table, at)
    value = inner(memory, at.cost, at.y, size)
    # A start is a multiple of S^-1. Where Z has jammed against its boundary, it gets another.
    lift = jammed * (where(value > 0.0, value, -value) + stop.gap) / rank
    add_multiple(memory, at.z, at.z, lift, at.inverse, entries)
    gap = inner(memory, at.s, at.z, entries)

    _factorize_newton_system(memory, table, unknowns, at)
    clear(memory, at.target, entries)
    _direction(memory, table, unknowns, at)
    primal = _longest(memory, table, at, at.s, at.ds, going)
    dual = _longest(memory, table, at, at.z, at.dz, going)
    share = _gap_after(memory, at, gap, primal, dual) / gap
    # A gap that falls faster than the infeasibility jams Z against its boundary.
    share = where(share < 1.0 - dual, 1.0 - dual, share)
    _aim(memory, table, at, share * share * gap / rank, primal * dual)
    new_m = _direction(memory, table, unknowns, at)
    primal = _longest(memory, table, at, at.s, at.ds, going)
    dual = _longest(memory, table, at, at.z, at.dz, going)
    gap = _gap_after(memory, at, gap, primal, dual)
    add_multiple(memory, at.y, at.y, primal, at.dy, size)
    add_multiple(memory, at.z, at.z, dual, at.dz, entries)

    residual = where(jammed > 0.0, 1.0, state[_RESIDUAL]) * (1.0 - dual)
    m, steps = state[_M] + dual * (new_m - state[_M]), state[_STEPS] + 1.0
    jammed = where((dual < _SHORT) & (residual > _FEASIBLE), going, 0.0)
    solved = (residual < _FEASIBLE) & (gap < stop.gap + stop.relative_gap * m)
    moves = (primal + dual + jammed > 1e-3) & (steps < _MAX_ITERATIONS)
    going = where(moves & (inner(memory, at.cost, at.y, size) > stop.below), going, 0.0)
    state[_GOING], state[_JAMMED] = where(solved, 0.0, going), jammed
    state[_RESIDUAL], state[_M], state[_STEPS] = residual, m, steps


@routine
def _gap_after(memory: Row, at: _Layout, gap: Lanes, primal: Lanes, dual: Lanes) -> Lanes:
    entries = at.s - at.z
    gap += primal * inner(memory, at.ds, at.z, entries) + dual * inner(memory, at.s, at.dz, entries)
    return gap + primal * dual * inner(memory, at.ds, at.dz, entries)


@routine
def _combine(
    memory: Row, table: np.ndarray, unknowns: np.ndarray, vector: int, result: int
) -> None:
    """Fill each block of `result` with sum_i vector_i F_bi."""
    for block in range(len(table)):
        area, matrix = table[block, _SIZE] ** 2, result + table[block, _MATRIX]
        for entry in range(area):
            total, data = spread(0.0), table[block, _DATA] + entry
            for place in range(table[block, _FIRST], table[block, _STOP]):
                total += memory[vector + unknowns[place]] * memory[data]
                data += area
            memory[matrix + entry] = total


@routine
def _invert_slacks(memory: Row, table: np.ndarray, at: _Layout) -> None:
    for block in range(len(table)):
        n, matrix = table[block, _SIZE], table[block, _MATRIX]
        add_multiple(memory, at.first_spare, at.s + matrix, spread(0.0), at.s, n * n)
        factorize(memory, at.first_spare, n, 0.0)
        clear(memory, at.inverse + matrix, n * n)
        for i in range(n):
            memory[at.inverse + matrix + i * n + i] = spread(1.0)
            substitute(memory, at.first_spare, at.inverse + matrix + i * n, n)


@section
def _factorize_newton_system(
    memory: Row, table: np.ndarray, unknowns: np.ndarray, at: _Layout
) -> None:
    """Factorize H_ij = sum_b <F_bj, S^-1 F_bi Z>, and solve it for the normal."""
    size = at.z - at.y
    clear(memory, at.schur, size * size)
    for block in range(len(table)):
        n, first, matrix = table[block, _SIZE], table[block, _FIRST], table[block, _MATRIX]
        for i in range(table[block, _STOP] - first):
            multiply(
                memory, at.inverse + matrix, table[block, _DATA] + i * n * n, at.first_spare, n
            )
            multiply(memory, at.first_spare, at.z + matrix, at.second_spare, n)
            row = at.schur + unknowns[first + i] * size
            for j in range(i + 1):
                data = table[block, _DATA] + j * n * n
                memory[row + unknowns[first + j]] += inner(memory, data, at.second_spare, n * n)
    # H is nearly singular along y itself. No step goes along the normal, so it may be made stiff.
    stiffness = spread(0.0)
    for i in range(size):
        stiffness += (
            memory[at.normal + i] * memory[at.normal + i] / memory[at.schur + i * (size + 1)]
        )
    for i in range(size):
        row = at.schur + i * size
        add_multiple(memory, row, row, memory[at.normal + i] / stiffness, at.normal, i + 1)
    factorize(memory, at.schur, size, _LOST)
    add_multiple(memory, at.along_normal, at.normal, spread(0.0), at.normal, size)
    substitute(memory, at.schur, at.along_normal, size)


@routine
def _aim(memory: Row, table: np.ndarray, at: _Layout, centre: Lanes, trust: Lanes) -> None:
    """Set the target S^-1 (centre I - trust dS dZ), from the predictor's dS and dZ."""
    for block in range(len(table)):
        n, matrix = table[block, _SIZE], table[block, _MATRIX]
        multiply(memory, at.ds + matrix, at.dz + matrix, at.first_spare, n)
        multiply(memory, at.inverse + matrix, at.first_spare, at.second_spare, n)
        for i in range(n * n):
            memory[at.target + matrix + i] = (
                centre * memory[at.inverse + matrix + i] - trust * memory[at.second_spare + i]
            )


@routine
def _direction(memory: Row, table: np.ndarray, unknowns: np.ndarray, at: _Layout) -> Lanes:
    """Fill dy, dS and dZ such that Z + dZ = target - S^-1 dS Z is feasible, and return its m."""
    size = at.z - at.y
    for i in range(size):
        memory[at.dy + i] = -memory[at.cost + i]
    for block in range(len(table)):
        area, data = table[block, _SIZE] ** 2, table[block, _DATA]
        for place in range(table[block, _FIRST], table[block, _STOP]):
            memory[at.dy + unknowns[place]] += inner(
                memory, data, at.target + table[block, _MATRIX], area
            )
            data += area
    substitute(memory, at.schur, at.dy, size)
    m = -inner(memory, at.normal, at.dy, size) / inner(memory, at.normal, at.along_normal, size)
    add_multiple(memory, at.dy, at.dy, m, at.along_normal, size)
    _combine(memory, table, unknowns, at.dy, at.ds)
    for block in range(len(table)):
        n, matrix = table[block, _SIZE], table[block, _MATRIX]
        multiply(memory, at.ds + matrix, at.z + matrix, at.first_spare, n)
        multiply(memory, at.inverse + matrix, at.first_spare, at.second_spare, n)
        for i in range(n):
            for j in range(n):
                ij, ji = i * n + j, j * n + i
                both = memory[at.target + matrix + ij] - memory[at.second_spare + ij]
                both += memory[at.target + matrix + ji] - memory[at.second_spare + ji]
                memory[at.dz + matrix + ij] = 0.5 * both - memory[at.z + matrix + ij]
    return m


@routine
def _longest(
    memory: Row, table: np.ndarray, at: _Layout, point: int, step: int, length: Lanes
) -> Lanes:
    """Shorten a step until every block stays definite, with room to spare."""
    for block in range(len(table)):
        n, matrix = table[block, _SIZE], table[block, _MATRIX]
        while True:
            beyond = length * (1 / _TO_BOUNDARY)
            definite = is_definite(memory, point + matrix, beyond, step + matrix, at.first_spare, n)
            too_long = (definite < 0.5) & (length > 0.0)
            if not anywhere(too_long):
                break
            length = where(too_long, where(length > 1e-4, length * _SHRINK, 0.0), length)
    return length
