"""Exhaustive searches over the powers of single-antenna links."""

from itertools import product

import numpy as np


def sum_rates(gains: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Return the sum rate, (P,), of powers, (P, K). gains[k, j] is from j to k, at unit noise."""
    total = 1 + powers @ gains.T
    return np.log2(total / (total - powers * gains.diagonal())).sum(axis=1)


def best_efficiency(gains: np.ndarray, budget: float, circuit: float, levels: int = 24) -> float:
    """Try `levels` powers for each user, and then finer and finer grids around the best."""
    grids = [np.r_[0, np.geomspace(1e-4 * budget, budget, levels - 1)]] * len(gains)
    for width in 1.6, 1.15, 1.04, 1:
        powers = np.stack(np.meshgrid(*grids), axis=-1).reshape(-1, len(gains))
        values = sum_rates(gains, powers) / (powers.sum(axis=1) + circuit)
        best = powers[values.argmax()]
        grids = [np.minimum(p * np.geomspace(1 / width, width, 7), budget) for p in best]
    return values.max()


def best_on_off(gains: np.ndarray, budget: float) -> float:
    """Return the best sum rate with each user at full power or off."""
    users = len(gains)
    low = min(users, 12)
    powers = np.zeros((2**low, users))
    powers[:, :low] = list(product([0, budget], repeat=low))
    best = 0.0
    for others in product([0, budget], repeat=users - low):
        powers[:, low:] = others
        best = max(best, sum_rates(gains, powers).max())
    return best


def best_uplink_sum_rate(h: np.ndarray, levels: int = 13) -> float:
    """Return the best proper sum rate of a broadcast draw, (K, M), at unit power and noise.

    It is that of the dual uplink, whose K powers sum to 1. They are tried on a grid, and the best
    point of each set of active users is polished.
    """
    users, gram = len(h), h @ h.conj().T

    def sum_rate(powers: np.ndarray) -> np.ndarray:
        errors = np.linalg.inv(np.eye(users) + powers[..., None] * gram).diagonal(0, -2, -1)
        return -np.log2(errors.real).sum(axis=-1)

    grid = np.indices((levels,) * users).reshape(users, -1).T
    grid = grid[grid.sum(axis=1) == levels - 1] / (levels - 1)
    sets, values = (grid > 0) @ 2 ** np.arange(users), sum_rate(grid)
    points = np.array([grid[np.where(sets == one, values, 0).argmax()] for one in np.unique(sets)])
    moves = np.vstack([np.zeros(users), np.eye(users), -np.eye(users)])
    for width in np.geomspace(0.5, 0.005, 20):
        near = points[:, None] * np.exp(width * moves)
        near /= near.sum(axis=-1, keepdims=True)
        points = near[np.arange(len(points)), sum_rate(near).argmax(axis=1)]
    return float(sum_rate(points).max())
