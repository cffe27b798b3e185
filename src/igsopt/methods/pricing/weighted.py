"""A weighted sum rate or an efficiency by pricing, with any minimum rates."""

from math import ceil
from typing import NamedTuple

import numpy as np

from igsopt.methods.pricing.packing import Packed
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers import progress
from igsopt.solvers.parallel import one_blas_thread
from igsopt.solvers.subsets import all_subsets

_TOLERANCE, _QUICK_TOLERANCE = 1e-8, 1e-6  # of a step's change in the value, and at an effort of 0
_FIRST_USERS, _RANDOM_SETS, _SWAPS = 16, 32, 16  # at an effort of 1
_FEW_SETS = 16  # So many cost less than a call does, so all are tried at any effort.
_WORK = 1e7  # T K^3 times the starts of one kind. It keeps a large draw within seconds.
_WORK_A_CALL = 1e7  # Ctrl-C and progress get a turn after so many operations for each step.
_SETTLED = 0.9  # In trials, other starts seldom found 0.1% more at a lower pressure.
_TWINS = 0.9  # 2 |h_j h_k^H| / (|h_j|^2 + |h_k|^2), which is 1 for equal channels


class Priced(NamedTuple):
    signals: Signals
    is_settled: np.ndarray  # (B,), where no other set of users is likely to do better
    has_converged: np.ndarray  # (B,)


def can_null(problem: Problem) -> bool:
    """Cells that cannot null each other fight by power, where prices are a poor guide."""
    return problem.broadcast or problem.antennas >= problem.users


def from_all_users(problem: Problem, settings: Settings) -> Priced:
    """Start from regularized zero forcing with every user on."""
    return _climb(problem, np.ones((problem.count, 1, problem.users)), settings)


def from_sets(problem: Problem, settings: Settings) -> Priced:
    """Start from the greedy set of users. Effort buys sets that are grown from other beginnings."""
    count, users = problem.shares.shape
    affordable = _WORK / (problem.transmitters * users**3)
    if problem.budgets.are_divided:  # Each step then passes over the antennas, and more are needed.
        affordable *= users / (users + 2 * problem.antennas) / 8
    firsts, random, swaps = (
        ceil(settings.effort * min(usual, affordable))
        for usual in (_FIRST_USERS, _RANDOM_SETS, _SWAPS)
    )
    if 2**users <= max(firsts + random, _FEW_SETS):
        every_set = all_subsets(users)[1:]
        sets = np.broadcast_to(every_set, (count, *every_set.shape))
        return _climb(problem, sets, settings)
    strongest = np.argsort(-problem.shares * problem.alone.rates, axis=1, kind="stable")
    sizes = np.linspace(2, min(users, problem.antennas), random)[:, None].round()
    others = np.random.default_rng(settings.seed).random((random, users)).argsort(axis=1) < sizes
    listed = [
        np.eye(users)[strongest[:, : 1 + firsts]],
        np.broadcast_to(others, (count, random, users)),
    ]
    return _climb(problem, np.concatenate(listed, axis=1), settings, grows=True, swaps=swaps)


def _climb(
    problem: Problem, sets: np.ndarray, settings: Settings, grows: bool = False, swaps: int = 0
) -> Priced:
    from igsopt.methods.pricing.driver import Inputs, Outputs, climb_sets  # These load Numba.
    from igsopt.methods.pricing.iteration import ABOVE_TARGETS

    packed, form, (count, users) = (
        Packed(problem),
        problem.objective.smooth_form(),
        problem.shares.shape,
    )
    required = np.zeros((count, users)) if form.required_rates is None else form.required_rates
    inputs = Inputs(
        packed.rows,
        packed.grams,
        packed.serving,
        packed.cells,
        packed.errors,
        weights=np.array(form.shares, order="C"),
        targets=np.expm1(np.log(2) * required, order="C") * ABOVE_TARGETS,
        base=np.zeros(count) + np.ravel(form.base),
        costs=np.ascontiguousarray(form.costs * problem.budget_watts).reshape(
            count, problem.transmitters, -1
        ),
        sets=np.array(sets, float, order="C"),
        grows=grows,
        swaps=swaps,
        tolerance=_TOLERANCE if settings.effort else _QUICK_TOLERANCE,
    )
    mixes, pressure = np.zeros((count, users, users), complex), np.full(count, np.inf)
    found = Outputs(mixes, np.ones(inputs.costs.shape), pressure)
    step = ceil(_WORK_A_CALL / (sets.shape[1] * users * (packed.rows[0].size + 500)))
    with one_blas_thread():
        for first in progress.in_turn(range(0, count, step)):
            climb_sets(inputs, found, first, min(first + step, count))
    can_judge = can_null(problem) and problem.errors is None  # The pressure sees no errors.
    is_settled = (pressure < _SETTLED) & can_judge & ~_has_twins(packed.grams)
    return Priced(packed.signals(mixes, found.loading), is_settled, np.isfinite(pressure))


def _has_twins(grams: np.ndarray) -> np.ndarray:
    """Tell, (B,), where two users are so alike that the prices can stall on a saddle."""
    strength = grams.diagonal(0, 2, 3).real
    are_alike = 2 * np.abs(grams) > _TWINS * (strength[..., None] + strength[..., None, :])
    return (are_alike.sum(axis=-1) > 1).any(axis=(1, 2))
