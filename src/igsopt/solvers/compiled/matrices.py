"""Small real matrices, stored row by row from an offset `at` in a `Row`. See `lanes.py`."""

from igsopt.solvers.compiled.lanes import Lanes, Row, helper, routine, spread, where


@routine
def factorize(memory: Row, at: int, size: int, floor: float) -> Lanes:
    """Overwrite a symmetric matrix with L, below the diagonal, and 1 / D of its L D L^T.

    Return 1 if it is positive definite, and 0 if not. With a `floor`, a pivot that has lost
    all but that share of its size counts as infinite, which leaves its unknown out of a solve.
    """
    definite = spread(1.0)
    for i in range(size):
        row = at + i * size
        pivot = memory[row + i]
        for j in range(i):
            entry = memory[row + j]
            for k in range(j):
                entry -= memory[at + k * size + i] * memory[at + j * size + k]
            memory[at + j * size + i] = entry  # L D is kept above the diagonal.
            memory[row + j] = entry * memory[at + j * size + j]
            pivot -= entry * memory[row + j]
        positive = pivot > floor * memory[row + i]
        definite, memory[row + i] = (
            where(positive, definite, 0.0),
            where(positive, 1.0 / pivot, 0.0),
        )
    return definite


@routine
def substitute(memory: Row, factors: int, vector: int, size: int) -> None:
    """Overwrite a vector with the solution for a matrix that went through `factorize`."""
    for i in range(size):
        total = memory[vector + i]
        for j in range(i):
            total -= memory[factors + i * size + j] * memory[vector + j]
        memory[vector + i] = total
    for i in range(size - 1, -1, -1):
        total = memory[vector + i] * memory[factors + i * size + i]
        for j in range(i + 1, size):
            total -= memory[factors + j * size + i] * memory[vector + j]
        memory[vector + i] = total


@routine
def multiply(memory: Row, left: int, right: int, product: int, size: int) -> None:
    """Fill `product` with the product of two matrices."""
    if size == 2:  # With a constant size, the loops are unrolled.
        _multiply(memory, left, right, product, 2)
    elif size == 4:
        _multiply(memory, left, right, product, 4)
    else:
        _multiply(memory, left, right, product, size)


@helper
def _multiply(memory: Row, left: int, right: int, product: int, size: int) -> None:
    for i in range(size):
        for j in range(size):
            total = spread(0.0)
            for k in range(size):
                total += memory[left + i * size + k] * memory[right + k * size + j]
            memory[product + i * size + j] = total


@routine
def is_definite(memory: Row, base: int, factor: Lanes, step: int, spare: int, size: int) -> Lanes:
    """Return 1 if base + factor step is positive definite, and 0 if not."""
    if size > 2:
        add_multiple(memory, spare, base, factor, step, size * size)
        return factorize(memory, spare, size, 0.0)
    first = memory[base] + factor * memory[step]
    if size == 1:
        return where(first > 0.0, 1.0, 0.0)
    mixed, last = (
        memory[base + 2] + factor * memory[step + 2],
        memory[base + 3] + factor * memory[step + 3],
    )
    return where((first > 0.0) & (first * last > mixed * mixed), 1.0, 0.0)


@routine
def inner(memory: Row, first: int, second: int, count: int) -> Lanes:
    """Return the inner product of `count` entries."""
    total = spread(0.0)
    for i in range(count):
        total += memory[first + i] * memory[second + i]
    return total


@routine
def add_multiple(memory: Row, result: int, base: int, factor: Lanes, step: int, count: int) -> None:
    """Set result = base + factor step. A factor of 0 keeps the base, whatever the step holds."""
    moving = (factor > 0.0) | (factor < 0.0)
    for i in range(count):
        old = memory[base + i]
        memory[result + i] = where(moving, old + factor * memory[step + i], old)


@routine
def clear(memory: Row, at: int, count: int) -> None:
    """Set `count` entries to 0."""
    for i in range(count):
        memory[at + i] = spread(0.0)
