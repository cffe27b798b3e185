"""Solve fractional programs on either engine, and keep only what is certified."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from igsopt.solvers import kernel, progress
from igsopt.solvers.certificate import out_of_reach
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import in_chunks

CERTIFIED_GAP = 1e-5
"""A problem counts as solved once its proven bound is this close to the level of its point."""

TARGET_GAP = 3e-7
"""What both engines aim for, relative to the ceiling where that is below 1."""

# (tolerance, careful) of the kernel: a quick pass, then careful ones for what is left.
_PASSES = ((TARGET_GAP, False), (2e-6, True), (9e-6, True), (1e-3, True))
_CHUNK_ELEMENTS = 400_000
conic_lock = threading.Lock()  # The compiled CVXPY problems are shared.

Reference = Callable[[FractionalProgram, str | None], tuple[np.ndarray, float]]
"""Solves a batch of one with a conic solver, and returns a factor of X and a proven bound."""


@dataclass
class Certified:
    """Feasible points X = factor factor^H, their levels, and proven bounds on the optimum."""

    factor: np.ndarray  # (B, J, n, n)
    level: np.ndarray  # (B,)
    bound: np.ndarray  # (B,)
    fallback: np.ndarray  # (B,), true where the batched engine needed the other one


def solve_certified(
    program: FractionalProgram, reference: Reference | None, engine: str, solver: str | None
) -> Certified:
    """Maximize the level, starting from X = 0 and the program's ceiling."""
    count, blocks, forms, size = program.rows.shape
    factor = np.zeros((count, blocks, size, size), complex)
    best = Certified(
        factor, program.level_of(factor), program.ceiling.copy(), np.zeros(count, bool)
    )

    def keep(
        index: np.ndarray, part: FractionalProgram, found: np.ndarray, bound: np.ndarray
    ) -> None:
        caps = part.evaluate(part.forms(found))[2].max(axis=1)
        with np.errstate(all="ignore"):
            found = found / np.sqrt(np.maximum(caps, 1))[:, None, None, None]
            level = part.level_of(found)
        better = np.isfinite(level) & (level > best.level[index])
        best.factor[index[better]], best.level[index[better]] = found[better], level[better]
        best.bound[index] = np.fmin(best.bound[index], bound)

    def open_by(gap: float) -> np.ndarray:
        return np.flatnonzero(best.bound - best.level > gap)

    chunk = _CHUNK_ELEMENTS // (blocks * forms * size * size)
    passes = _PASSES if engine == "batched" else ()
    for tolerance, careful in progress.in_turn(passes, lambda this: 0.01 if this[1] else 1):
        pending = open_by(min(tolerance, CERTIFIED_GAP) if careful else program.negligible)
        for index in progress.in_turn(in_chunks(pending, chunk), len):
            part = program.take(index)
            aim = (
                np.full(len(index), tolerance) if careful else tolerance * part.ceiling.clip(max=1)
            )
            result = kernel.maximize(part, aim, careful)
            proven = out_of_reach(part, result.bound, result.multipliers)
            keep(index, part, result.factor, np.where(proven, result.bound, np.inf))

    if reference is None:
        return best
    pending = open_by(CERTIFIED_GAP if engine == "batched" else program.negligible)
    best.fallback[pending] = engine == "batched"
    for index in progress.in_turn(pending[:, None]):
        part = program.take(index)
        with conic_lock:
            found, bound = reference(part, solver)
        keep(index, part, found[None], np.array([bound]))
    return best
