"""The pricing iteration for a profile, (P1.1). Compiled; see `beams.py`.

The beams are the same. The prices q are those at which the dual uplink gives every user its share,
so they also bound the optimum; see `proper/duality/certificate.py`.
"""

import math

import numpy as np

from igsopt.methods.pricing.beams import SITE_STEP, Beams, Links, empty_beams, fill_beams
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.dense import assign, inner, invert, largest, scalar, total

_MAX_STEPS = 400  # What is still open by then is quicker with Newton's method.
_UPLINK_STEPS = 4  # for each set of beams, since they cost so much less


@compiled
def balance(
    links: Links, shares: np.ndarray, gap: float, q: np.ndarray, mu: np.ndarray, mixes: np.ndarray
) -> np.ndarray:
    """Move q, (K,), and mu, (T, groups), each of the sum 1, until the gap in nats is closed.

    `mixes`, (K, K), get the x_j for the final prices, at the amplitudes that balance the downlink.
    Return the `loading` that they are for.
    """
    users, (transmitters, groups) = len(q), mu.shape
    beams, prices = empty_beams(users, transmitters, groups), mu.ravel()
    noise, bound = np.zeros(users), 0.0
    for step in range(_MAX_STEPS):
        assign(beams.loading.ravel(), prices)
        fill_beams(links, q, beams)
        bound, moved = 0.0, q.copy()
        for user in range(users):
            noise[user] = inner(mu[links.serving[user]], beams.use[user])
            sinr = q[user] / (noise[user] + inner(q, beams.leakage[user]))
            bound = max(bound, math.log1p(sinr) / shares[user])
        targets = _balance_uplink(beams, shares, noise, moved, bound)
        s, spent = _downlink(links, beams, targets)
        fullest, value = largest(spent), math.inf
        for user in range(users):
            sinr = s[user] / (fullest + inner(s, beams.leakage[:, user].copy()))
            value = min(value, math.log1p(sinr) / shares[user])
        if not bound - value > gap or step == _MAX_STEPS - 1:
            for user in range(users):
                for k in range(users):
                    mixes[user, k] = beams.mixes[user, k] * math.sqrt(s[user] / fullest)
            break
        assign(q, moved)
        for budget in range(len(prices)):
            prices[budget] = max(
                prices[budget] * spent[budget] ** SITE_STEP, 1e-4 * gap / bound / len(prices)
            )
        scale = 1 / total(prices)
        for budget in range(len(prices)):
            prices[budget] *= scale
    return beams.loading


@scalar
def _balance_uplink(
    beams: Beams, shares: np.ndarray, noise: np.ndarray, q: np.ndarray, level: float
) -> np.ndarray:
    """Move q toward the highest level that a total of 1 allows, and return that level's SINRs."""
    costs, targets = np.zeros(len(q)), np.zeros(len(q))
    for _ in range(_UPLINK_STEPS):
        for user in range(len(q)):
            costs[user] = noise[user] + inner(q, beams.leakage[user])
        for _ in range(50):  # Newton's method on ln sum q, which is nearly linear in the level
            slope = 0.0
            for user in range(len(q)):
                targets[user] = math.expm1(shares[user] * level)
                slope += costs[user] * shares[user] * (1 + targets[user])
            needed = inner(costs, targets)
            if not abs(needed - 1) > 1e-13:
                break
            level = max(level - needed * math.log(needed) / slope, level / 4)
        for user in range(len(q)):  # A full step would oscillate where interference dominates.
            q[user] = 0.2 * q[user] + 0.8 * costs[user] * targets[user]
    return targets


@scalar
def _downlink(links: Links, beams: Beams, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the signals s that give these SINRs, and their use of each budget, (T groups,)."""
    users, groups = beams.use.shape
    system = np.zeros((users, users))
    for k in range(users):
        for user in range(users):
            system[k, user] = -beams.leakage[user, k]
        system[k, k] = 1 / targets[k]
    invert(system, np.zeros((users, users)))
    s, spent = np.zeros(users), np.zeros(len(links.rows) * groups)
    for user in range(users):
        s[user] = abs(total(system[user]))  # Targets that are too high would make it negative.
        for group in range(groups):
            spent[links.serving[user] * groups + group] += s[user] * beams.use[user, group]
    return s, spent
