"""Branch and bound on (P1): a design, and a proof that none is better by more than a tolerance.

A cell leaves the search only if `proof.refutes` it, or if its two halves take its place.
"""

from dataclasses import replace

import numpy as np

from igsopt.methods.bounds.simple import simple_bound
from igsopt.methods.optimal.incumbent import Incumbent
from igsopt.methods.optimal.nodes import Nodes, branch, examine, joined
from igsopt.methods.settings import OF_TOLERANCE, Settings
from igsopt.model.problem import Problem
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks

# Cells: enough to fill the lanes, and few enough to stay in order
_BATCH, _LARGEST_BATCH = 256, 4096
_BISECTIONS = 14  # enough for the gap's first three digits
_STRIKES = 8  # undecided splits in a row, after which the solver is out of digits
_ROUND_TOLERANCES = [digit * 10.0**power for power in range(1, -10, -1) for digit in (5, 2, 1)]


def branch_and_bound(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Close the earlier design's gap to `tolerance`, unless `max_nodes` or rounding comes first."""
    found = Solution(earlier[0].changed(np.copy), simple_bound(problem))
    for draw in progress.in_turn(np.arange(len(found.bound))[:, None]):
        part, ceiling = problem.take(draw), found.bound[draw][0]
        best = Incumbent(part, found.signals.take(draw))
        with progress.between(0, 0.8):
            bound, solved = _search(part, best, ceiling, settings)
        with progress.between(0.8, 1):
            bound = _with_wider_tolerances(part, best, bound, solved, settings)
        found.bound[draw], found.nodes[draw] = bound, solved
        found.signals.put(draw, best.signals)
    return replace(found, gap=found.bound - problem.value(found.signals))


def _search(
    problem: Problem, best: Incumbent, ceiling: float, settings: Settings
) -> tuple[float, int]:
    """Improve `best`, and return a proven bound and the number of nodes solved."""
    nodes, solved, floor, threads = Nodes.first(problem), 0, 0.0, settings.threads or 1
    # The level only rises, so a cell that was refuted stays refuted.
    while (level := max(best.value + OF_TOLERANCE * settings.tolerance, floor)) < ceiling:
        if not len(nodes.cells):
            return level, solved
        if solved == settings.max_nodes:
            return _bound_of_open(problem, nodes, best.value, level, ceiling, threads), solved
        batch, waiting = map(nodes.take, next_batch(nodes, settings.max_nodes - solved))
        examined = examine(problem, batch, level, threads)
        best.offer(
            examined.relaxed.covariances, (examined.relaxed.rates / problem.shares).min(axis=1)
        )
        halves, _ = branch(problem, batch, examined, level)
        is_stuck = halves.strikes >= _STRIKES
        if is_stuck.any():  # The solver is out of digits, so no level below theirs can be proven.
            stuck, halves = halves.take(is_stuck), halves.take(~is_stuck)
            floor = _bound_of_open(problem, stuck, best.value, level, ceiling, threads)
        nodes = joined([waiting, halves])
        solved += len(batch.cells)
        progress.report(0.8 * solved / settings.max_nodes)
    return ceiling, solved


def next_batch(nodes: Nodes, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of the most promising cells, and of the others."""
    count = min(max(_BATCH, len(nodes.cells) // 2), _LARGEST_BATCH, most)
    order = np.argsort(-nodes.promise, kind="stable")
    return order[:count], order[count:]


def _bound_of_open(
    problem: Problem, nodes: Nodes, value: float, level: float, ceiling: float, threads: int = 1
) -> float:
    """Return a level, from `level` up and about the lowest, at which every cell is refuted.

    The most promising cells go first and raise the level, so the others need one solve each.
    """
    order = np.argsort(-nodes.promise, kind="stable")
    for index in [order[:_BATCH], *in_chunks(order[_BATCH:], _LARGEST_BATCH)]:
        index = index[~examine(problem, nodes.take(index), level, threads).refuted]
        if not len(index):
            continue
        low, high = level, ceiling
        for _ in range(_BISECTIONS):
            # The gap may lie anywhere among many powers of ten.
            middle = value + np.sqrt(max(low - value, 1e-12) * (high - value))
            refuted = examine(problem, nodes.take(index), middle, threads).refuted
            if refuted.all():
                high = middle
            else:
                low, index = middle, index[~refuted]
        if (level := high) == ceiling:
            break
    return level


def _with_wider_tolerances(
    problem: Problem, best: Incumbent, bound: float, solved: int, settings: Settings
) -> float:
    """Where a wider tolerance would have closed, do no worse than it."""
    # After max_nodes each try is slow, so only the powers of ten get one.
    tolerances = _ROUND_TOLERANCES[2::3] if solved == settings.max_nodes else _ROUND_TOLERANCES
    for tolerance in tolerances:
        if not settings.tolerance < tolerance < bound - best.value:
            continue
        bound = _search(problem, best, bound, replace(settings, tolerance=tolerance))[0]
        if bound - best.value > tolerance:
            break
    return bound
