"""What one slot of proper signals can earn, as a function of K uplink powers q.

For any prices mu and lambda with mu . alpha >= 1, no schedule's R passes

    sum lambda + max over single slots of (mu . r - lambda . p).

By uplink-downlink duality that maximum is the maximum over q >= 0 of

    sum_k mu_k [log2 P_t(q) - log2 P_t(q with q_k = 0)] - sum_k q_k,      t = serving[k],
    P_t(q) = det(I + sum_j q_j g_jt^H g_jt / lambda_t),

with g_jt the row from transmitter t to receiver j. P_t is a polynomial in q with one term for each
set of users, and no negative coefficient, so evaluating it cancels no digits.
"""

from typing import NamedTuple

import numpy as np

from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import solve_linear, squared_magnitude
from igsopt.solvers.subsets import all_subsets

_ROUNDING = 1e-13  # Hundreds of times the error of any one term, and counted against the proof.


class Estimate(NamedTuple):
    """Of n boxes. Users are the first axis, and boxes the last."""

    bound: np.ndarray  # (n,), proven for the whole box
    reached: np.ndarray  # (n,), at the chosen point
    errors: np.ndarray  # (K, n), how much each side adds to the bound, roughly
    offsets: np.ndarray  # (K, n), the q_j below which user j hardly matters there


class Uplink:
    """One draw at some prices. `limits`, (K,), are powers beyond which nothing is to be gained."""

    def __init__(self, problem: Problem, prices: np.ndarray, least_price: float) -> None:
        self._problem, users = problem, problem.users
        mu = prices[:users] / (prices[:users] @ problem.shares[0]) * (1 + _ROUNDING)
        self._lambda = np.maximum(prices[users:], least_price)
        self.prices = np.concatenate([mu, self._lambda])
        self._weights = self.limits = mu / np.log(2) * (1 + _ROUNDING)
        self._cell_weights = problem.cells @ self._weights
        self._rows = problem.links[0, :, :, 0].swapaxes(0, 1) / np.sqrt(self._lambda)[:, None, None]

        members = all_subsets(users)
        terms = _gram_determinants(self._rows, members)
        self._with_slopes = np.concatenate([terms[None], members.T[:, None] * terms])
        self._without_own = np.array(
            [terms[t, ~members[:, k]] for k, t in enumerate(problem.serving)]
        )
        self._others = np.array([np.delete(np.arange(users), k) for k in range(users)])
        strength = squared_magnitude(self._rows).sum(axis=-1)
        self.first_offsets = 1 / np.maximum(strength.max(axis=0), 1e-100)
        # The determinants are exact for channels that are off by a few roundings.
        strongest = np.sqrt(strength * self.limits).sum(axis=1).max()
        self._allowance = _ROUNDING * (self._weights.sum() * (100 + strongest) + self._lambda.sum())

    def estimate(self, low: np.ndarray, high: np.ndarray, point: np.ndarray) -> Estimate:
        """Bound the worth on boxes, (K, n), with the tangent of its concave part at `point` > 0.

        What is left is convex, so its maximum is at a corner.
        """
        users, count = point.shape
        products = np.ones((1, count))
        for power in point:
            products = np.concatenate([products, products * power])
        sums = self._with_slopes.reshape(-1, len(products)) @ products
        whole, *_ = sums = sums.reshape(users + 1, -1, count)
        parts = sums[1:] / whole  # q_j d ln P_t / d q_j, (K, T, n)
        concave = self._cell_weights @ np.log(whole) + self._lambda.sum() - point.sum(axis=0)
        rising = self._cell_weights @ parts / point
        tangent = (rising - 1)[:, None] * (np.stack([low, high], axis=1) - point[:, None])

        corners = self._log_without_own(np.stack([low, high], axis=1))
        worth = np.zeros((2,) * users + (count,))
        for user in range(users):
            # User 0 is the last axis of the corners.
            before, after = (2,) * (users - 1 - user), (2,) * user
            worth -= self._weights[user] * corners[user].reshape(*before, 1, *after, count)
            worth += tangent[user].reshape(2, *(1,) * user, count)
        rounding = self._allowance + _ROUNDING * ((rising + 1) * high).sum(axis=0)
        bound = concave + worth.reshape(-1, count).max(axis=0) + rounding

        reached = concave - self._weights @ self._log_without_own(point[:, None])[:, 0]
        errors = (self._cell_weights @ parts**2) * ((high - low) / point) ** 2
        offsets = point / np.maximum(parts.max(axis=1), 1e-30) - point
        return Estimate(bound, reached, errors, np.maximum(offsets, self.first_offsets[:, None]))

    def _log_without_own(self, values: np.ndarray) -> np.ndarray:
        """Return ln P_t(q with q_k = 0), (K, V^(K - 1), n), on grids of V `values`, (K, V, n)."""
        users, _, count = values.shape
        sums = self._without_own[:, None, :, None]  # (K, grid so far, terms left, n)
        for others in self._others.T[::-1]:
            without, within = np.split(sums[:, :, None], 2, axis=3)
            sums = without + within * values[others][:, None, :, None]
            sums = sums.reshape(users, -1, sums.shape[3], count)
        return np.log(sums[:, :, 0])

    def beams(self, powers: np.ndarray) -> np.ndarray:
        """Return the downlink beams, (K, 1, M), that earn what these uplink powers do."""
        problem, rows = self._problem, self._rows[self._problem.serving]
        each = np.arange(len(powers))
        received = np.eye(rows.shape[-1]) + rows.conj().mT @ (powers[:, None] * rows)
        filters = solve_linear(received, rows[each, each].conj())
        filters /= np.linalg.norm(filters, axis=1, keepdims=True)
        gains = squared_magnitude(problem.heard(filters[None])[0])
        own = gains.diagonal()
        leakage = gains - np.diag(own)
        cost = self._lambda[problem.serving] + powers @ leakage
        # The downlink has the uplink's SINRs, powers * own / cost.
        sent = solve_linear((np.diag(cost) - powers[:, None] * leakage)[None], powers[None])[0]
        return (filters * np.sqrt(np.abs(sent))[:, None])[:, None]


def _gram_determinants(rows: np.ndarray, members: np.ndarray) -> np.ndarray:
    """Return det(G G^H), (T, sets), for the rows G of each set among `rows`, (T, K, M)."""
    determinants = np.zeros((len(rows), len(members)))
    determinants[:, 0] = 1
    for size in range(1, min(rows.shape[1:]) + 1):
        sets = np.flatnonzero(members.sum(axis=1) == size)
        chosen = rows[:, np.nonzero(members[sets])[1].reshape(len(sets), size)]
        pivots = np.linalg.qr(chosen.mT).R.diagonal(0, -2, -1)
        determinants[:, sets] = squared_magnitude(pivots).prod(axis=-1)
    return determinants
