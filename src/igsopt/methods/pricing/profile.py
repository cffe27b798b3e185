"""A profile by pricing."""

import numpy as np

from igsopt.methods.pricing.packing import Packed
from igsopt.methods.proper.duality.certificate import uplink_bound
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Solution
from igsopt.solvers import progress
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.parallel import one_blas_thread


@np.errstate(all="ignore")  # A draw that breaks down gets the gap NaN.
def solve_by_pricing(problem: Problem) -> Solution:
    """Return beams, a proven bound and the gap between them. Nothing may distort."""
    signals, q, mu = balanced(problem, TARGET_GAP / 2)
    beams = signals.beams
    bound = uplink_bound(problem, q, mu.reshape(problem.count, -1), beams, problem.heard(beams))
    return Solution(signals, bound, bound - problem.value(signals))


@np.errstate(all="ignore")
def balanced(problem: Problem, gap: float) -> tuple[Signals, np.ndarray, np.ndarray]:
    """Return the signals and the prices q and mu, once uplink and downlink are a `gap` apart."""
    from igsopt.methods.pricing.balancing import balance  # These load Numba.
    from igsopt.methods.pricing.beams import Links

    packed, (count, users) = Packed(problem), problem.shares.shape
    budgets = problem.transmitters, problem.budgets.per_transmitter
    q, mu = np.full((count, users), 1 / users), np.full((count, *budgets), 1 / np.prod(budgets))
    mixes, shares = np.zeros((count, users, users), complex), np.array(problem.shares, order="C")
    aims, loading = gap * np.minimum(problem.interference_free_bound, 1) * np.log(2), mu.copy()
    with one_blas_thread():
        for draw in progress.in_turn(range(count)):
            rows, grams, errors = packed.rows[draw], packed.grams[draw], packed.errors[draw]
            links = Links(rows, grams, packed.serving, packed.cells, errors)
            loading[draw] = balance(links, shares[draw], aims[draw], q[draw], mu[draw], mixes[draw])
    return packed.signals(mixes, loading), q, mu
