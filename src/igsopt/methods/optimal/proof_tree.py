"""Grow the tree of a proof: the branch and bound at one level, with every step kept."""

from typing import Any

import numpy as np

from igsopt.methods.optimal import proof, sectors
from igsopt.methods.optimal.nodes import Nodes, branch, examine, joined
from igsopt.methods.optimal.relaxation import Duals
from igsopt.methods.optimal.search import next_batch
from igsopt.model.problem import Problem
from igsopt.solvers import progress

# The file's numbers differ from ours in the last digit. `proof.refutes` leaves room for this.
_MARGIN = proof.ROUNDING / 3


def grow(
    problem: Problem, noise: np.ndarray, level: float, most: int, threads: int
) -> dict[str, Any]:
    """Return the `discs`, `tree` and `leaves` of a proof that no design reaches `level`.

    `problem` is one draw at unit noise, with its true budgets as `watts`. `noise` is (K,).
    """
    nodes = Nodes.first(problem)
    discs = np.exp(nodes.cells[0, :, sectors.OUTER]) * (1 + 2e-15)
    spare = problem.alone.rates[0] - problem.shares[0] * level
    if spare.min() < 0:
        alone = {"alone": int(spare.argmin()) + 1}
        return {"discs": discs.tolist(), "tree": ["leaf"], "leaves": [alone]}

    # Cells are numbered as they arise, so the halves of one are neighbours.
    numbers, arisen = np.zeros(1, int), 1
    splits: dict[int, tuple[list, int]] = {}
    leaves: dict[int, dict[str, Any]] = {}
    while len(numbers):
        solved = len(splits) + len(leaves)
        if solved >= most:
            raise ValueError(f"{len(numbers):,} cells were still open after {solved:,} nodes")
        now, later = next_batch(nodes, most - solved)
        batch = nodes.take(now)
        examined = examine(problem, batch, level, threads)
        closed = examined.refuted
        found = _leaves(problem, noise, batch.cells[closed], examined.relaxed.duals.take(closed))
        leaves.update(zip(numbers[now][closed].tolist(), found, strict=True))

        halves, (users, in_depth) = branch(problem, batch, examined, level)
        opened = batch.cells[~closed]
        new = arisen + np.arange(len(halves.cells))
        for place, parent in enumerate(numbers[now][~closed].tolist()):
            entry = _split(opened[place], int(users[place]), in_depth[place])
            splits[parent] = entry, arisen + 2 * place
        nodes, numbers = joined([nodes.take(later), halves]), joined([numbers[later], new])
        arisen += len(new)
        progress.report(solved / most)
    return {"discs": discs.tolist()} | _in_order(splits, leaves)


def _split(cell: np.ndarray, user: int, in_depth: bool) -> list:
    inner, outer, angle, _ = cell[user]
    if in_depth:
        return ["s", user + 1, float(np.exp((inner + outer) / 2))]
    return ["t", user + 1, float(np.tan(angle / 2))]


def _leaves(
    problem: Problem, noise: np.ndarray, cells: np.ndarray, duals: Duals
) -> list[dict[str, Any]]:
    """Return the duals in the user's units, and bounds that spare the checker every root."""
    u, w, c = duals[:3]
    margin = _MARGIN * proof.size_of_terms(problem, u, w)[:, None] / problem.transmitters
    arrays = {
        "u": u / noise[:, None],
        "w": w / noise[:, None],
        "c": c / noise,
        "root": proof.least_root(u) / noise,
        "slope": (proof.steepest_slope(w, cells) + _MARGIN * np.abs(w).sum(axis=-1)) / noise,
        "prices": (proof.best_earnings(problem, u, w) + margin) / problem.watts,
    }
    return [{name: arrays[name][place].tolist() for name in arrays} for place in range(len(cells))]


def _in_order(splits: dict[int, tuple[list, int]], leaves: dict[int, Any]) -> dict[str, list]:
    """List each cell before its halves, and its lower half's cells before its upper half's."""
    tree: list = []
    ordered, waiting = [], [0]
    while waiting:
        number = waiting.pop()
        if number in leaves:
            tree.append("leaf")
            ordered.append(leaves[number])
        else:
            entry, lower = splits[number]
            tree.append(entry)
            waiting += [lower + 1, lower]
    return {"tree": tree, "leaves": ordered}
