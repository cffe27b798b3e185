"""A profile by pricing, with its certificate."""

import numpy as np

from igsopt.methods.pricing.packing import Packed
from igsopt.methods.proper.duality.certificate import uplink_bound
from igsopt.model.problem import Problem
from igsopt.model.solution import Solution
from igsopt.solvers import progress
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.parallel import one_blas_thread


@np.errstate(all="ignore")  # A draw that breaks down gets the gap NaN.
def solve_by_pricing(problem: Problem) -> Solution:
    """Return beams, a proven bound and the gap between them. Nothing may distort."""
    from igsopt.methods.pricing.balancing import balance  # These load Numba.
    from igsopt.methods.pricing.beams import Links

    packed, (count, users) = Packed(problem), problem.shares.shape
    budgets = problem.transmitters, problem.budgets.per_transmitter
    q, mu = np.full((count, users), 1 / users), np.full((count, *budgets), 1 / np.prod(budgets))
    mixes, shares = np.zeros((count, users, users), complex), np.array(problem.shares, order="C")
    aims = 0.5 * TARGET_GAP * np.minimum(problem.interference_free_bound, 1) * np.log(2)
    with one_blas_thread():
        for draw in progress.in_turn(range(count)):
            links = Links(packed.rows[draw], packed.grams[draw], packed.serving, packed.cells)
            balance(links, shares[draw], aims[draw], q[draw], mu[draw], mixes[draw])
    signals = packed.signals(mixes, mu)
    beams = signals.beams
    bound = uplink_bound(problem, q, mu.reshape(count, -1), beams, problem.heard(beams))
    return Solution(signals, bound, bound - problem.value(signals))
