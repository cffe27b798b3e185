"""Open cells: examine a batch of them, and split those that stay open."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from igsopt.methods.optimal import proof, relaxation, sectors
from igsopt.methods.optimal.relaxation import Duals, Relaxed
from igsopt.model.problem import Problem
from igsopt.solvers import progress
from igsopt.solvers.parallel import for_each
from igsopt.solvers.small_matrices import in_chunks

_PIECE = 512  # Cells for one thread. It is fixed, so that no digit depends on the threads.
_FOR_DEPTH = 3  # Leaning towards splits in depth saves about a tenth of the nodes.


class Nodes(NamedTuple):
    """Cells, with what their parents' relaxations suggest. No proof rests on anything but cells."""

    cells: np.ndarray  # (B, K, 4)
    roots: np.ndarray  # (B, K)
    promise: np.ndarray  # (B,), about the highest level in the cell
    strikes: np.ndarray  # (B,), how many of its ancestors in a row the solver left undecided
    hints: Duals

    @classmethod
    def first(cls, problem: Problem) -> "Nodes":
        cells = sectors.whole_discs(problem)
        usual = np.ones(cells.shape[:2]), np.array([np.inf]), np.zeros(1, int)
        return cls(cells, *usual, Duals.unknown(problem))

    def take(self, index: np.ndarray) -> "Nodes":
        return Nodes(*(array[index] for array in self[:-1]), self.hints.take(index))  # type: ignore[call-arg]


class Examined(NamedTuple):
    """The outcome for B cells."""

    relaxed: Relaxed
    refuted: np.ndarray  # (B,)


class Splits(NamedTuple):
    """Which sector of each of B cells was halved, and how."""

    users: np.ndarray
    in_depth: np.ndarray


def joined(parts: Sequence[Any]) -> Any:
    """Join arrays, or named tuples of them, along the first axis."""
    if isinstance(parts[0], np.ndarray):
        return np.concatenate(parts)
    return type(parts[0])(*map(joined, zip(*parts, strict=True)))


def examine(problem: Problem, nodes: Nodes, level: float, threads: int = 1) -> Examined:
    """Solve each cell's relaxation, and check its duals."""
    pieces, found = in_chunks(np.arange(len(nodes.cells)), _PIECE), {}

    def work(index: np.ndarray) -> None:
        part = nodes.take(index)
        relaxed = relaxation.relax(problem, part.cells, level, part.roots, part.hints)
        refuted = ~(relaxed.margin >= 0)
        u, w, c = relaxed.duals.take(refuted)[:3]
        refuted[refuted] = proof.refutes(problem, part.cells[refuted], level, u, w, c)
        found[index[0]] = Examined(relaxed, refuted)

    with progress.unreported():
        for_each(work, pieces, len, threads)
    return joined([found[index[0]] for index in pieces])


@np.errstate(all="ignore")
def branch(
    problem: Problem, nodes: Nodes, examined: Examined, level: float
) -> tuple[Nodes, Splits]:
    """Return both halves of each cell that was not refuted, side by side.

    We split a user who falls short, has a large sector, and holds the relaxation back. Where the
    solver failed, or left nobody short, that is just the largest sector.
    """
    relaxed, is_open = examined.relaxed, ~examined.refuted
    deep, wide = sectors.extents(nodes.cells)
    extent, targets = np.maximum(deep, wide), level * problem.shares
    shortfall, price = targets - relaxed.rates, relaxed.duals.s * 2**targets * relaxed.roots
    # More than a sector's size can explain is the solver's error, which splitting would not mend.
    merit = np.where(shortfall < 10 * extent**2, shortfall * extent * price, 0)
    errors = relaxed.depth_errors + relaxed.angle_errors
    promise = ((relaxed.rates + errors) / problem.shares).min(axis=1)
    usable = (merit.max(axis=1) > 0) & np.isfinite(promise + relaxed.roots.sum(axis=1))
    users = np.where(usable[:, None], merit, extent).argmax(axis=1)
    of_depth, of_angle = relaxed.depth_errors.clip(0) * deep, relaxed.angle_errors.clip(0) * wide
    by_errors = _FOR_DEPTH * of_depth >= of_angle
    in_depth = np.where(usable[:, None], by_errors & (deep > wide / 100), deep >= wide)
    in_depth |= wide < deep / 100
    splits = Splits(users[is_open], in_depth[np.arange(len(users)), users][is_open])

    is_decided = usable & (relaxed.margin > 0) & (promise > level)
    parents = Nodes(
        nodes.cells,
        np.where(usable[:, None], relaxed.roots, nodes.roots),
        np.where(usable, promise, nodes.promise),
        np.where(is_decided, 0, nodes.strikes + 1),
        relaxed.duals._replace(s=np.where(is_decided[:, None], relaxed.duals.s, np.nan)),
    )
    halves = sectors.split(nodes.cells[is_open], *splits).reshape(-1, *nodes.cells.shape[1:])
    return parents.take(np.flatnonzero(is_open).repeat(2))._replace(cells=halves), splits
