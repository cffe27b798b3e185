"""Tell from one fixed point whether another set of users may do better. Compiled.

A user's `pressure` is what the others would win by its silence, over what it earns, both beyond
what the prices already count. Above 1 its silence pays at once. This is an estimate, not a proof.
"""

import math

import numpy as np

from igsopt.methods.pricing.beams import Beams, Links
from igsopt.methods.pricing.iteration import Goal, Point
from igsopt.solvers.compiled.dense import inner, scalar

_NEGLIGIBLE = 1e-3  # of all earnings; a user with less cannot change the outcome
_MAKING_ROOM = 4  # So many users might leave for a silent one.


@scalar
def pressures(links: Links, goal: Goal, point: Point, beams: Beams) -> np.ndarray:
    """Return (K,). A silent user has what it could earn, over half the mean earnings."""
    users = len(point.s)
    won, earned, sending, all_earned = np.zeros(users), np.zeros(users), 0, 1e-300
    for user in range(users):
        weight = goal.weights[user]
        if point.s[user] > 0:
            # The SINR follows from q = w s / (n (n + s)).
            half = point.q[user] * point.s[user] / max(weight, 1e-100) / 2
            sinr = half + math.sqrt(half * half + 2 * half)
            earned[user] = _earnings(weight, 1 + sinr)
            sending, all_earned = sending + 1, all_earned + earned[user]
            for other in range(users):
                overlap = min(beams.overlap[other, user], 1 - 1e-16)
                won[user] -= goal.weights[other] * (math.log1p(-overlap) + overlap / (1 + sinr))
    for user in range(users):
        at_stake = earned[user]
        if point.s[user] == 0:
            gain = _gain_with_room(links, point, beams, user, min(_MAKING_ROOM / sending, 1))
            won[user] = _earnings(goal.weights[user], goal.weights[user] * gain)
            at_stake = all_earned / sending / 2
        won[user] /= at_stake + _NEGLIGIBLE * all_earned
    return won


@scalar
def _earnings(weight: float, level: float) -> float:
    """Return the weighted rate less its cost, for a water level of this times the noise."""
    return weight * (math.log1p(level - 1) - 1 + 1 / level) if level > 1 else 0.0


@scalar
def _gain_with_room(links: Links, point: Point, beams: Beams, user: int, room: float) -> float:
    """Return the SINR for a unit of cost, were this share of the other users silent."""
    sender = links.serving[user]
    row, loading, alone = links.rows[sender, user], beams.loading[sender], 0.0
    for m in range(len(row)):
        alone += (row[m].real ** 2 + row[m].imag ** 2) / loading[m * len(loading) // len(row)]
    cost = inner(point.q, beams.leakage[user]) + inner(loading, beams.use[user])
    # With antennas to spare its interference stays. In a crowd, a whole other set may be better.
    spare = min(max(len(row) / len(point.s) - 1, 0.0), 1.0)
    interference = spare * inner(point.s, beams.leakage[:, user].copy())
    return (room * alone + (1 - room) / cost) / (1 + (1 - room) * interference)
