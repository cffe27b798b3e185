"""Promising sets of users, each grown one user at a time in the dual uplink. Compiled."""

import math

import numpy as np

from igsopt.methods.pricing.beams import Links
from igsopt.solvers.compiled.dense import positive_places, scalar


@scalar
def grow_set(links: Links, weights: np.ndarray, mu: np.ndarray, is_on: np.ndarray) -> None:
    """Add to `is_on` the user who gains most at the prices mu, (T,), until nobody does."""
    # H A^-1 H^H of each transmitter, with A the covariance that it receives
    coupling, users = links.grams.copy(), len(is_on)
    for sender in range(len(mu)):
        for i in range(users):
            for j in range(users):
                coupling[sender, i, j] *= 1 / mu[sender]
    q, given = np.zeros(users), positive_places(is_on)
    for turn in range(users):
        user = given[turn] if turn < len(given) else _best_next(links, weights, coupling, q)
        if user < 0:
            break
        is_on[user] = 1
        q[user] = max(_power(links, weights, coupling, user), 1e-3 * weights[user], 1e-100)
        for sender in range(len(mu)):  # by the matrix inversion lemma
            matrix = coupling[sender]
            row, share = matrix[user].copy(), q[user] / (1 + q[user] * matrix[user, user].real)
            for i in range(len(row)):
                factor = share * row[i].conjugate()
                for j in range(len(row)):
                    matrix[i, j] -= factor * row[j]


@scalar
def _power(links: Links, weights: np.ndarray, coupling: np.ndarray, user: int) -> float:
    """Return the uplink power that water-filling gives a new user."""
    return weights[user] - 1 / max(coupling[links.serving[user], user, user].real, 1e-300)


@scalar
def _best_next(links: Links, weights: np.ndarray, coupling: np.ndarray, q: np.ndarray) -> int:
    best, highest = -1, 0.0
    for user in range(len(q)):
        power = _power(links, weights, coupling, user)
        if q[user] > 0 or power <= 0:
            continue
        own = coupling[links.serving[user], user, user].real
        gain = weights[user] * math.log1p(power * own) - power
        for other in range(len(q)):
            if gain <= highest:
                break
            if q[other] > 0:
                matrix = coupling[links.serving[other]]
                shared = matrix[other, user].real ** 2 + matrix[other, user].imag ** 2
                added = q[other] * power * shared / (1 + power * matrix[user, user].real)
                error = max(1 - q[other] * matrix[other, other].real, 1e-16)
                gain -= weights[other] * math.log1p(added / error)
        if gain > highest:
            best, highest = user, gain
    return best
