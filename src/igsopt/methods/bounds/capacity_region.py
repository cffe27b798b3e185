"""The capacity region of the broadcast channel, through its dual multiple-access channel.

A rate profile reaches R if some uplink powers q, summing to 1, give every set S of users
R sum_S alpha_k <= log2 det(I + sum_S q_k h_k^H h_k).
"""

from itertools import product

import numpy as np

_ROUNDING = 4 * np.finfo(float).eps


def profile_capacity(gains: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return R, (B,), for gains (B, K, M): two users all at once, and more draw by draw."""
    if shares.shape[1] == 2:
        return two_user_capacity(gains, shares)
    capacity = np.empty(len(shares))
    for draw, active in enumerate(shares > 0):
        capacity[draw] = _any_capacity(gains[draw][active], shares[draw][active])
    return capacity


def two_user_capacity(gains: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return the capacity, (...), rounded up, for gains (..., 2, M) and shares (..., 2)."""
    strength = (np.abs(gains) ** 2).sum(axis=-1)
    first, second = strength[..., 0], strength[..., 1]
    # det(I + ...) = 1 + q first + (1 - q) second + q (1 - q) area; QR has no cancellation.
    pivots = np.abs(np.linalg.qr(gains.mT).R.diagonal(0, -2, -1))
    # Still, for nearly parallel users the second pivot is known only to this much.
    pivots[..., -1] += _ROUNDING * gains.shape[-1] * np.sqrt(second)
    area = pivots.prod(axis=-1) ** 2 * (gains.shape[-1] > 1)
    with np.errstate(all="ignore"):
        peak = np.nan_to_num(0.5 + (first - second) / (2 * area))
        low, high = np.zeros(first.shape), np.log1p(first + second + area)
        for _ in range(80):
            level = (low + high) / 2
            least = np.where(shares > 0, np.expm1(shares * level[..., None]) / strength, 0)
            q = np.minimum(np.maximum(peak, least[..., 0]), 1 - least[..., 1])
            rest = np.maximum(1 - q, least[..., 1])
            total = np.log1p(q * first + rest * second + q * rest * area)
            reached = (least.sum(axis=-1) <= 1) & (total >= level)
            low, high = np.where(reached, level, low), np.where(reached, high, level)
    return np.where(
        ((shares > 0) & (strength == 0)).any(axis=-1), 0, high / np.log(2) * (1 + 1e-12)
    )


def _any_capacity(gains: np.ndarray, shares: np.ndarray) -> float:
    """Maximize the concave min over sets by SLSQP, in log powers to cope with any scale."""
    from scipy.optimize import linprog, minimize

    users = len(shares)
    strength = (np.abs(gains) ** 2).sum(axis=-1)
    if not strength.all():
        return 0.0
    sets = np.array(list(product((0.0, 1.0), repeat=users))[1:])

    def log_levels(log_power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        power = np.exp(log_power - log_power.max())
        power /= power.sum()
        rows = np.sqrt(sets * power)[..., None] * gains
        vectors, singular, _ = np.linalg.svd(rows, full_matrices=False)
        capacity = np.log1p(singular**2).sum(axis=-1)
        slope = (np.abs(vectors) ** 2 * (singular**2 / (1 + singular**2))[:, None]).sum(axis=-1)
        slope -= slope.sum(axis=1, keepdims=True) * power
        return np.log(capacity / (sets @ shares)), slope / capacity[:, None]

    start = np.log(shares / np.minimum(strength, 1))
    last = np.eye(users + 1)[-1]
    result = minimize(
        lambda x: (-x[-1], -last),
        np.append(start, log_levels(start)[0].min()),
        jac=True,
        method="SLSQP",
        bounds=[*((value - 100, value + 100) for value in start), (None, None)],
        constraints={
            "type": "ineq",
            "fun": lambda x: log_levels(x[:-1])[0] - x[-1],
            "jac": lambda x: np.column_stack([log_levels(x[:-1])[1], -np.ones(len(sets))]),
        },
        options={"ftol": 1e-12, "maxiter": 1000},
    )
    levels, slopes = log_levels(result.x[:-1])
    reached = levels.min()
    if not result.success:
        # Each level is concave in the powers, so its tangent bounds what a change d / q can add.
        power = np.exp(result.x[:-1] - result.x[:-1].max())
        ratio = np.exp(levels - reached)
        most = linprog(
            -last,
            np.column_stack([-ratio[:, None] * slopes, np.ones(len(sets))]),
            ratio,
            [np.append(power, 0)],
            [0],
            [*[(-1, None)] * users, (None, None)],
        )
        if not (most.success and most.x[-1] <= 1 + 1e-5):
            raise RuntimeError(f"the capacity search did not converge: {result.message}")
    return float(np.exp(reached) / np.log(2))
