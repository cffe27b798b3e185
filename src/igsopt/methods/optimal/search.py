"""Branch and bound on (P1): a design, and a proof that none is better by more than a tolerance.

A cell leaves the search only if `proof.refutes` it, or if its two halves take its place.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from igsopt.methods.optimal import proof, relaxation, sectors
from igsopt.methods.optimal.incumbent import Incumbent
from igsopt.methods.problem import Earlier, Problem, Solution, in_span
from igsopt.methods.search.joint import simple_bound
from igsopt.methods.settings import Settings
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks

_BATCH = 256
_OF_TOLERANCE = 0.999  # Leaves room for the rounding of the value.
_BISECTIONS = 16


class _Nodes(NamedTuple):
    """Open cells, with what their parents' relaxations suggest. No proof rests on the last two."""

    cells: np.ndarray  # (B, K, 4)
    roots: np.ndarray  # (B, K)
    promise: np.ndarray  # (B,)

    def take(self, index: np.ndarray) -> "_Nodes":
        return _Nodes(*(array[index] for array in self))


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Close the earlier design's gap to `tolerance`, unless `max_nodes` comes first."""
    return in_span(problem, earlier, partial(_each_draw, settings=settings))


def _each_draw(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    found = Solution(earlier[0].changed(np.copy), simple_bound(problem))
    for draw in progress.in_turn(np.arange(len(found.bound))[:, None]):
        part = problem.take(draw)
        best = Incumbent(part, found.signals.take(draw))
        found.bound[draw], found.nodes[draw] = _search(part, best, found.bound[draw][0], settings)
        found.signals.put(draw, best.signals)
    return replace(found, gap=found.bound - problem.value(found.signals))


def _search(
    problem: Problem, best: Incumbent, ceiling: float, settings: Settings
) -> tuple[float, int]:
    """Improve `best`, and return a proven bound and the number of nodes solved."""
    cells, solved = sectors.whole_discs(problem), 0
    nodes = _Nodes(cells, np.ones(cells.shape[:2]), np.array([ceiling]))
    # The level only rises, so a cell that was refuted stays refuted.
    while (level := best.value + _OF_TOLERANCE * settings.tolerance) < ceiling:
        if not len(nodes.cells):
            return level, solved
        if solved == settings.max_nodes:
            return _bound_of_open(problem, nodes, level, ceiling), solved
        count = min(
            _BATCH * (1 + len(nodes.cells) // 8192), 8 * _BATCH, settings.max_nodes - solved
        )
        order = np.argsort(-nodes.promise, kind="stable")
        batch, waiting = nodes.take(order[:count]), nodes.take(order[count:])
        relaxed, refuted = _examine(problem, batch, level)
        best.offer(relaxed.covariances, (relaxed.rates / problem.shares).min(axis=1))
        halves = _branch(problem, batch, relaxed, level).take(~refuted.repeat(2))
        nodes = _Nodes(*map(np.concatenate, zip(waiting, halves, strict=True)))
        solved += len(refuted)
        progress.report(solved / settings.max_nodes)
    return ceiling, solved


def _examine(
    problem: Problem, nodes: _Nodes, level: float
) -> tuple[relaxation.Relaxed, np.ndarray]:
    relaxed = relaxation.relax(problem, nodes.cells, level, nodes.roots)
    return relaxed, proof.refutes(problem, nodes.cells, level, relaxed.u, relaxed.w)


@np.errstate(all="ignore")
def _branch(problem: Problem, nodes: _Nodes, relaxed: relaxation.Relaxed, level: float) -> _Nodes:
    """Split a user who falls short, has a large sector, and holds the relaxation back.

    Where the solver failed, or left nobody short, that is just the largest sector.
    """
    extent = np.maximum(*sectors.extents(nodes.cells))
    shortfall = level * problem.shares - relaxed.rates
    # More than a sector's size can explain is the solver's error, which splitting would not mend.
    merit = np.where(shortfall < 10 * extent**2, shortfall * extent * relaxed.prices, 0)
    usable = (merit.max(axis=1) > 0) & np.isfinite(relaxed.level + relaxed.roots.sum(axis=1))
    users = np.where(usable[:, None], merit, extent).argmax(axis=1)
    return _Nodes(
        sectors.split(nodes.cells, users).reshape(-1, *nodes.cells.shape[1:]),
        np.where(usable[:, None], relaxed.roots, nodes.roots).repeat(2, axis=0),
        np.where(usable, relaxed.level, nodes.promise).repeat(2),
    )


def _bound_of_open(problem: Problem, nodes: _Nodes, level: float, ceiling: float) -> float:
    """Return the lowest level, from `level` up, at which every open cell is refuted.

    The most promising cells go first and raise the level, so the others need one solve each.
    """
    for index in in_chunks(np.argsort(-nodes.promise, kind="stable"), _BATCH):
        index = index[~_examine(problem, nodes.take(index), level)[1]]
        if not len(index):
            continue
        low, high = level, ceiling
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            if (refuted := _examine(problem, nodes.take(index), middle)[1]).all():
                high = middle
            else:
                low, index = middle, index[~refuted]
        if (level := high) == ceiling:
            break
    return level
