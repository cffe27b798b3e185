"""Zero forcing on a chosen set of users, for one broadcast draw h, (K, M)."""

from itertools import combinations

import numpy as np

from benchmarks.rivals import pricing
from benchmarks.rivals.arrays import diagonal, power


def _water_filled(costs: np.ndarray) -> np.ndarray:
    """Return the sum rate, if a unit of signal at each user costs this much of the budget."""
    levels = (1 + np.sort(costs).cumsum(axis=-1)) / np.arange(1, costs.shape[-1] + 1)
    return np.log2(np.maximum(levels.min(axis=-1, keepdims=True) / costs, 1)).sum(axis=-1)


def best_set(h: np.ndarray) -> float:
    """Try every set."""
    best = 0.0
    for size in range(1, min(h.shape) + 1):
        for users in combinations(range(len(h)), size):
            rows = h[list(users)]
            costs = diagonal(np.linalg.inv(rows @ rows.conj().T)).real
            best = max(best, float(_water_filled(costs)))
    return best


def greedy_then_pricing(h: np.ndarray) -> float:
    """Choose users as Dimic and Sidiropoulos do, and polish by pricing."""
    gram, best = h @ h.conj().T, 0.0
    chosen: list[int] = []
    inverse, is_free = np.zeros((0, 0), complex), np.ones(len(h), bool)
    while len(chosen) < min(h.shape):
        cross = gram[chosen][:, is_free]
        mixes = inverse @ cross
        left = diagonal(gram).real[is_free] - (cross.conj() * mixes).sum(axis=0).real
        left = np.maximum(left, 1e-12)
        costs = np.vstack([diagonal(inverse).real[:, None] + power(mixes) / left, 1 / left])
        values = _water_filled(costs.T)
        if values.max() <= best:
            break
        best = values.max()
        chosen.append(np.flatnonzero(is_free)[values.argmax()])
        is_free[chosen[-1]] = False
        inverse = np.linalg.inv(gram[np.ix_(chosen, chosen)])
    return max(best, pricing.sum_rate(h, 1, is_on=1.0 - is_free))
