"""The pricing iteration. Compiled; see `beams.py`.

User k receives the signal s_k over the noise and interference n_k. A unit of it costs c_k, at the
prices of the budgets that it uses and of the users that it disturbs. At an optimum

    s_k = w_k / c_k - n_k,  or 0,  or what its minimum rate needs,
    q_k = c_k s_k / n_k,

and each budget is spent or free. The iteration applies these rules in turn with that of the beams.
For an efficiency, power has the present value as a further price, which is Dinkelbach's method.
"""

import math
from typing import NamedTuple

import numpy as np

from igsopt.methods.pricing.beams import SITE_STEP, Beams, Links, empty_beams, fill_beams
from igsopt.solvers.compiled.dense import inner, largest, positive_places, scalar, total

ABOVE_TARGETS = 1 + 1e-6
"""The iteration nears its targets from either side, so it is given higher ones."""
_MAX_STEPS = 400
_POWER_STEPS = 3  # for each set of beams, since they cost so much less
_HELD_STEPS = 3  # A start's silent users wait so long, until the others have their prices.
_STILL = 1e-4  # A value that changes by less in a step has converged, even if it creeps on.
_LEAST_PACE = 0.1
_LEAST_PRICE = 1e-10  # of a budget, relative to that of all interference; 0 would have no inverse


class Goal(NamedTuple):
    """Maximize weights . rates / (base + costs . use), with each SINR at least its target."""

    weights: np.ndarray  # (K,)
    targets: np.ndarray  # (K,)
    base: float
    costs: np.ndarray  # (T, groups)


class Point(NamedTuple):
    """Where the iteration stands."""

    s: np.ndarray  # (K,)
    q: np.ndarray  # (K,)
    mu: np.ndarray  # (T, groups)
    value: float  # in nats; negative if a target is missed, and 0 at a start


@scalar
def start_at(links: Links, goal: Goal, is_on: np.ndarray) -> Point:
    """Return the prices of regularized zero forcing for the users that have a 1 in `is_on`."""
    users, groups = len(is_on), goal.costs.shape[1]
    q, mu = np.zeros(users), np.zeros(goal.costs.shape)
    for user in range(users):
        sender = links.serving[user]
        snr = (
            links.grams[sender, user, user].real
            * groups
            / max(inner(links.cells[sender], is_on), 1)
        )
        price = (goal.weights[user] + 1e-3) * snr / (1 + snr) + 1e-100
        q[user] = price * is_on[user]
        for group in range(groups):
            mu[sender, group] += price / groups * max(is_on[user], 1e-3)
    return Point(np.zeros(users), q, mu, 0.0)


@scalar
def iterate(links: Links, goal: Goal, start: Point, tolerance: float) -> tuple[Point, Beams, bool]:
    """Return the best point on the way, its beams, and whether the value came to stand still."""
    s, q, mu, value = start.s.copy(), start.q.copy(), start.mu.copy(), max(start.value, 0.0)
    users, (transmitters, groups) = len(s), mu.shape
    beams = empty_beams(users, transmitters, groups)
    best, best_beams = Point(s, q, mu, -math.inf), empty_beams(users, transmitters, groups)
    weights, held, calm = goal.weights.copy(), _HELD_STEPS if start.value == 0 else 0, 0
    pace, is_still = 1.0, False
    for step in range(_MAX_STEPS):
        for user in range(users):
            weights[user] = goal.weights[user] if step >= held or start.q[user] > 0 else 0.0
        for sender in range(transmitters):
            for group in range(groups):
                beams.loading[sender, group] = mu[sender, group] + value * goal.costs[sender, group]
        fill_beams(links, q, beams)
        spent = _update(links, goal, beams, weights, Point(s, q, mu, value), pace)

        sent, last = _within_budgets(links, goal, s, spent), value
        value, met = _value(links, goal, beams, sent)
        merit = value if met >= 1 else met - 1
        if merit > best.value:
            best = Point(sent, q.copy(), mu.copy(), merit)
            beams, best_beams = best_beams, beams
        if step > held and value < last * (1 - tolerance):  # the sign of an oscillation
            pace = max(0.7 * pace, _LEAST_PACE)
        elif step > held:
            pace = min(1.1 * pace, 1.0)
        is_still = abs(value - last) <= _STILL * value and largest(spent.ravel()) < 1 + 10 * _STILL
        is_feasible = met >= 1 and largest(spent.ravel()) <= 1 + 100 * tolerance
        calm = calm + 1 if is_feasible and abs(value - last) <= tolerance * value else 0
        if not value >= 0 or (calm >= 2 and step >= held):
            break
    return best, best_beams, is_still


@scalar
def _update(
    links: Links,
    goal: Goal,
    beams: Beams,
    weights: np.ndarray,
    point: Point,
    pace: float,
) -> np.ndarray:
    """Move s, q and mu, in that order. Return the use of each budget, (T, groups)."""
    s, q, mu, value = point
    users, (transmitters, groups) = len(s), mu.shape
    fixed, budgeted = np.zeros(users), np.zeros(users)  # the two parts of each cost
    for user in range(users):
        sender, use = links.serving[user], beams.use[user]
        fixed[user] = inner(q, beams.leakage[user]) + value * inner(goal.costs[sender], use)
        budgeted[user] = inner(mu[sender], use)

    levels, step = np.zeros(transmitters), 0.5 * pace if total(s) > 0 else 1.0
    for _ in range(_POWER_STEPS):
        noise = _noises(beams, s)
        for sender in range(transmitters):
            served, worth = positive_places(links.cells[sender]), total(mu[sender])
            levels[sender] = _level(served, weights, goal.targets, fixed, budgeted, noise, worth)
        for user in range(users):
            cost = fixed[user] + levels[links.serving[user]] * budgeted[user]
            wanted = max(weights[user] / cost - noise[user], goal.targets[user] * noise[user])
            s[user] += step * (wanted - s[user])
            if wanted <= 0 and s[user] < 1e-3 * noise[user]:  # Halving would never reach 0.
                s[user] = 0
        step = 0.5 * pace

    noise, spent = _noises(beams, s), np.zeros(mu.shape)
    for user in range(users):
        sender, weight = links.serving[user], goal.weights[user]
        if goal.targets[user] > 0:  # A minimum rate raises the weight, by its multiplier.
            cost = fixed[user] + levels[sender] * budgeted[user]
            weight = max(weight, cost * noise[user] * (1 + goal.targets[user]))
        price = weight * s[user] / (noise[user] * (noise[user] + s[user]))
        # Cells that all react at once can overshoot.
        is_damped = transmitters > 1 and pace < 1 and price > 0
        q[user] = (q[user] + price) / 2 if is_damped else price
        for group in range(groups):
            spent[sender, group] += s[user] * beams.use[user, group]

    least = _LEAST_PRICE * total(q) / (transmitters * groups) + 1e-200
    for sender in range(transmitters):
        usual = inner(mu[sender], spent[sender]) / total(mu[sender]) + 1e-100
        for group in range(groups):
            moved = mu[sender, group] * levels[sender]
            if groups > 1:
                moved *= max(spent[sender, group] / usual, 1e-2) ** (pace * SITE_STEP)
            mu[sender, group] = max(moved, least)
    return spent


@scalar
def _level(
    users: np.ndarray,
    weights: np.ndarray,
    targets: np.ndarray,
    fixed: np.ndarray,
    budgeted: np.ndarray,
    noise: np.ndarray,
    worth: float,
) -> float:
    """Return the factor on a transmitter's prices at which it spends what its budgets are worth.

    This is Newton's method, in steps of at most a factor of 4. A price falls only so far at a time.
    """
    level = 1.0
    for _ in range(30):
        excess, slope = -worth, 1e-300
        for user in users:
            cost = fixed[user] + level * budgeted[user]
            wanted, needed = weights[user] / cost - noise[user], targets[user] * noise[user]
            excess += budgeted[user] * max(wanted, needed)
            if wanted > needed:
                slope += weights[user] * (budgeted[user] / cost) ** 2
        if abs(excess) < 1e-10 * worth or (excess < 0 and level < 0.02):
            break
        if excess > 0 and slope == 1e-300:  # The minimum rates alone cost too much.
            return 4 * level
        level = min(max(level + excess / slope, level / 4), 4 * level)
    return level


@scalar
def _noises(beams: Beams, s: np.ndarray) -> np.ndarray:
    noise = np.zeros(len(s))
    for k in range(len(s)):
        noise[k] = 1
    for user in range(len(s)):
        if s[user] > 0:
            for k in range(len(s)):
                noise[k] += s[user] * beams.leakage[user, k]
    return noise


@scalar
def _within_budgets(links: Links, goal: Goal, s: np.ndarray, spent: np.ndarray) -> np.ndarray:
    """Turn down what exceeds a budget. Where power is free, turn everything up to the first."""
    least = 1.0 if goal.costs[0, 0] > 0 else min(max(largest(spent.ravel()), 1e-300), 1.0)
    sent = np.zeros(len(s))
    for sender in range(len(spent)):
        fullest = max(largest(spent[sender]), least)
        for user in range(len(s)):
            sent[user] += links.cells[sender, user] * s[user] / fullest
    return sent


@scalar
def _value(links: Links, goal: Goal, beams: Beams, s: np.ndarray) -> tuple[float, float]:
    """Return the value, and the least share of a target that is reached."""
    noise, gain, effort, met = _noises(beams, s), 0.0, goal.base, 1.0
    for user in range(len(s)):
        sinr = s[user] / noise[user]
        gain += goal.weights[user] * math.log1p(sinr)
        effort += s[user] * inner(goal.costs[links.serving[user]], beams.use[user])
        if goal.targets[user] > 0:
            met = min(met, sinr * ABOVE_TARGETS / goal.targets[user])
    return gain / effort, met
