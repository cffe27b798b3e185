"""Several budgets: Newton's method on the optimum of the uplink in `receivers.py`.

With c the slopes of the costs, and s_k the signal that user k receives, the optimum solves

    uplink:    q_k = gamma_k cost_k,
    downlink:  s_i = gamma_i (1 + sum_k s_k c_ki),
    budgets:   sum_k s_k c_kg + tau / mu_g = 1,     and sum q = 1,

for the target SINRs gamma_k = 2^(alpha_k R) - 1 and tau -> 0. Each side is a sum of positive
terms, so Newton's method works on logarithms, while tau falls as in an interior-point method.

For the least power, gamma is given and sum q is free. Each noise mu_g then has its budget's price
added.
"""

from typing import NamedTuple

import numpy as np

from igsopt.methods.proper.duality.certificate import uplink_bound
from igsopt.methods.proper.duality.receivers import Receivers
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers import progress
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.small_matrices import solve_linear, times

# Newton takes about 20 steps. One that is longer in the logarithms overshoots.
_WARM_UP, _MAX_STEPS, _LONGEST_STEP = 2, 50, 2.5


class Point(NamedTuple):
    """The unknowns of the equations."""

    z: np.ndarray  # (B, K + G): q, then mu
    sent: np.ndarray  # (B, K): s
    level: np.ndarray  # (B,): R


@np.errstate(all="ignore")  # A draw that breaks down gets the bound NaN.
def solve(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return beams within the budgets, (B, K, M), and a proven bound on r*, (B,)."""
    users = problem.users
    beams, (z, _, _) = follow_path(problem, _start(problem))
    bound = uplink_bound(problem, z[:, :users], z[:, users:], beams, problem.heard(beams))
    return problem.within_budgets(Signals.of_beams(beams)).beams, bound


def follow_path(
    problem: Problem, point: Point, prices: np.ndarray | None = None
) -> tuple[np.ndarray, Point]:
    """Return the beams, (B, K, M), and the point at a small tau. `prices`, (B, G), fix R."""
    (count, users), duals = point.sent.shape, point.z.shape[1]
    tau = np.full(count, 0.5 / (duals - users))
    last_tau = 0.03 * TARGET_GAP / (users * (duals - users))

    beams, index = np.empty(problem.direct.shape, complex), np.arange(count)
    final = Point(*map(np.copy, point))
    for step in range(_MAX_STEPS):
        progress.report_iteration(step, usual=20)
        paid = None if prices is None else prices[index]
        receivers, misses, system = _conditions(problem, point, tau, paid)
        error = np.abs(misses).max(axis=1)
        done = ((tau <= last_tau) & (error < 0.1 * TARGET_GAP / users)) | ~np.isfinite(error)
        done |= step == _MAX_STEPS - 1
        beams[index[done]] = (receivers.beams * np.sqrt(point.sent)[..., None])[done]
        for whole, part in zip(final, point, strict=True):
            whole[index[done]] = part[done]
        if done.all():
            break
        # Near the path, tau falls fast. The step aims at the new tau along the path's tangent.
        lower = np.maximum(tau * np.clip(2 * error, 0.1, 1), last_tau)
        slack = system[:, 2 * users : -1, -1]
        misses[:, 2 * users : -1] += slack * np.log(lower / tau)[:, None]
        move = -solve_linear(system[..., :-1], misses)
        length = 1 / np.maximum(np.abs(move).max(axis=1) / _LONGEST_STEP, 1)
        factor = np.exp(move * length[:, None])
        point = Point(
            point.z * factor[:, :duals],
            point.sent * factor[:, duals:-1],
            point.level * factor[:, -1],
        )
        tau = np.where(length < 1, tau * (lower / tau) ** length, lower)
        if done.any():
            index, tau, problem = index[~done], tau[~done], problem.take(~done)
            point = Point(*(part[~done] for part in point))
    return beams, final


def _start(problem: Problem) -> Point:
    """Return a point that nearly solves the first two equations, for equal noises mu."""
    count, users = problem.shares.shape
    weight, budgets = np.log(2) * problem.shares, problem.budget_watts.shape[1]
    powers = 1 / np.vecdot(problem.direct, problem.direct).real
    noises = np.tile(problem.budgets.parts, (count, problem.transmitters)) / problem.transmitters
    for _ in range(_WARM_UP):
        z = np.concatenate([powers / powers.sum(axis=1, keepdims=True), noises], axis=1)
        slopes = Receivers(problem, z).cost_slopes
        # Power control for these receivers is cheap, so it gets several steps.
        for _ in range(5):
            cost = times(slopes, z)
            levels = np.log1p(z[:, :users] / cost) / weight
            level = np.exp(np.log(levels).mean(axis=1, keepdims=True))
            powers = np.sqrt(z[:, :users] * cost * np.expm1(np.minimum(weight * level, 50)))
            z[:, :users] = powers / powers.sum(axis=1, keepdims=True)
    level = (np.log1p(z[:, :users] / times(slopes, z)) / weight).min(axis=1)
    system = np.eye(users) / np.expm1(weight * level[:, None])[..., None] - slopes[..., :users].mT
    sent = np.abs(solve_linear(system, np.ones((count, users))))
    spent = times(slopes[..., users:].mT, sent).sum(axis=1, keepdims=True)
    return Point(z, sent * (0.5 * budgets / spent), level)


def _conditions(
    problem: Problem, point: Point, tau: np.ndarray, prices: np.ndarray | None
) -> tuple[Receivers, np.ndarray, np.ndarray]:
    """Return the receivers, the log-ratios of the module's equations, and their Jacobian.

    Its columns are the logarithms of q, mu, s, R and tau.
    """
    z, sent, level = point
    (count, users), duals = sent.shape, z.shape[1]
    paid, exponent = np.zeros_like(z), np.log(2) * problem.shares * level[:, None]
    if prices is not None:
        paid[:, users:] = prices
    receivers, target = Receivers(problem, z + paid), np.expm1(exponent)
    slopes = receivers.cost_slopes
    cost, slack = times(slopes, z + paid), tau[:, None] / z[:, users:]
    # Interference plus noise at each user, then what each budget holds.
    load = times(slopes.mT, sent) + np.concatenate([np.ones((count, users)), slack], axis=1)
    misses = np.log(load)
    misses[:, :users] += np.log(target / sent)
    total = z[:, :users].sum(axis=1, keepdims=True)
    misses = np.concatenate([np.log(target * cost / z[:, :users]), misses, np.log(total)], axis=1)

    system = np.zeros((count, users + duals + 1, users + duals + 2))
    uplink, loads, each = system[:, :users], system[:, users:-1], np.arange(users)
    uplink[..., :duals] = slopes * z[:, None] / cost[..., None]
    uplink[:, each, each] -= 1
    loads[..., :duals] = receivers.curvature(sent) * z[:, None] / load[..., None]
    loads[..., duals:-2] = slopes.mT * sent[:, None] / load[..., None]
    loads[:, each, duals + each] -= 1
    uplink[..., -2] = loads[:, :users, -2] = exponent * (1 + 1 / target)
    budgets = np.arange(users, duals)
    loads[:, users:, -1] = slack / load[:, users:]
    loads[:, budgets, budgets] -= slack / load[:, users:]
    if prices is None:
        system[:, -1, :users] = z[:, :users] / total
    else:
        misses[:, -1], system[:, -1, -2] = 0, 1
    return receivers, misses, system
