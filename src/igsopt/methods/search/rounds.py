"""The local search: climb from many starts, and let the best few go on to sharper rounds."""

from math import ceil

import numpy as np

from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points
from igsopt.methods.search.recipes import Polish
from igsopt.model.problem import Problem
from igsopt.solvers import progress

_SMALL = 32  # complex unknowns, for which the rounds' limits are given


def run_round(
    problem: Problem, points: Points, this: Round, proper: bool = False, full_power: bool = False
) -> Points:
    """Climb from all of `points`. With `full_power`, every budget is spent."""
    from igsopt.methods.search.kernel.packing import climb_from  # Loading Numba takes a while.

    return climb_from(problem, points, this, proper, full_power)


def run_rounds(
    problem: Problem, points: Points, rounds: Polish, effort: float, **kind: bool
) -> np.ndarray:
    """Return the best beams, (B, J, C, M), after all rounds. `kind` is as for `run_round`."""
    for kept, this in progress.in_turn(rounds):
        points = points.best(max(1, ceil(kept * effort)))
        # BFGS needs more steps for more unknowns. A climb that has converged ends by itself.
        longer = max(1, points.beams[0, 0].size / _SMALL)
        this = this._replace(iterations=round(longer * this.iterations))
        points = run_round(problem, points, this, **kind)
    return points.best(1).beams[:, 0]
