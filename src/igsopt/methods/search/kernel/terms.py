"""An objective as the numbers that `objectives.py` reads."""

import numpy as np

from igsopt.model.problem import Problem

_ABOVE_REQUIRED = 1 + 2e-7  # A climb ends on either side of what it aims at.
_RATE_UNIT = np.log(4)  # The compiled rate, ln det of a real form, for one bit.


def objective_terms(problem: Problem) -> np.ndarray:
    """Return the shares, required, prices and costs side by side, (B, numbers)."""
    form = problem.objective.smooth_form()
    count, users = form.shares.shape
    watts = problem.budget_watts
    budgets, groups = watts.shape[1], problem.budgets.per_transmitter
    terms = np.zeros((count, 2 * users + 2 * budgets + 2))
    shares, required, prices, costs = np.split(
        terms, np.cumsum([users, users, budgets + 1]), axis=1
    )
    shares[:] = form.shares
    if form.required_rates is not None:
        required[:] = _RATE_UNIT * form.required_rates * _ABOVE_REQUIRED
    each = np.ones(problem.watts.shape)
    prices[:, :-1] = _RATE_UNIT * watts * (form.prices * each).repeat(groups, axis=1)
    costs[:, :-1] = watts * (form.costs * each).repeat(groups, axis=1)
    prices[:, -1:], costs[:, -1:] = _RATE_UNIT * form.offset, form.base
    return terms
