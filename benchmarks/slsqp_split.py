"""Rate splitting on one broadcast channel with SciPy's SLSQP. It shares no code with igsopt."""

import numpy as np
from scipy.optimize import minimize


def slsqp_split_value(h: np.ndarray, proper: bool, weighted: bool, starts: int = 16) -> float:
    """Return the best R at equal shares, or sum rate, for unit-power rows (K, M).

    The unknowns are the precoders, each user's part of the common stream, and R.
    """
    users, antennas = h.shape
    shape = (1 if proper else 2, users + 1, antennas)
    size = 2 * int(np.prod(shape))
    # What a user hears: everything; all but the common stream; and without its own too.
    masks = np.ones((3, users, users + 1))
    masks[1:, :, -1] = 0
    masks[2, :, :-1] -= np.eye(users)

    def logs(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return log2(det) / 2, (3, K), and its gradient in the precoders."""
        heard = x[:size].view(complex).reshape(shape) @ h.T
        u = heard[0].T * masks
        v = 0 * u if proper else heard[1].T * masks
        power = 1 + (abs(u) ** 2 + abs(v) ** 2).sum(axis=-1, keepdims=True)
        pseudo = 2 * (u * v).sum(axis=-1, keepdims=True)
        determinant = power**2 - abs(pseudo) ** 2
        slopes = np.stack([power * u - pseudo * v.conj(), power * v - pseudo * u.conj()], axis=2)
        slopes = slopes[:, :, : shape[0]] * (2 / np.log(2) / determinant[..., None])
        gradient = np.ascontiguousarray(slopes[..., None] * h.conj()[:, None, None])
        return np.log2(determinant[..., 0]) / 2, gradient.reshape(3, users, -1).view(float)

    pooling = np.ones((1, users)) if weighted else users * np.eye(users)

    def constraints(x: np.ndarray) -> np.ndarray:
        (everything, private, others), parts = logs(x)[0], x[size:-1]
        reached = pooling @ (private - others + parts) - x[-1]
        return np.r_[reached, everything - private - parts.sum(), 1 - x[:size] @ x[:size]]

    def jacobian(x: np.ndarray) -> np.ndarray:
        everything, private, others = logs(x)[1]
        return np.block(
            [
                [pooling @ (private - others), pooling, -np.ones((len(pooling), 1))],
                [everything - private, -np.ones((users, users)), np.zeros((users, 1))],
                [-2 * x[None, :size], np.zeros((1, users + 1))],
            ]
        )

    def value(x: np.ndarray) -> float:
        """Make the point feasible, and return what it reaches."""
        x[:size] /= max(np.linalg.norm(x[:size]), 1)
        (everything, private, others), parts = logs(x)[0], x[size:-1].clip(0)
        parts *= min(1, (everything - private).min() / max(parts.sum(), 1e-300))
        return (pooling @ (private - others + parts)).min()

    rng, last, best = np.random.default_rng(0), np.eye(size + users + 1)[-1], 0.0
    for _ in range(starts):
        start = np.r_[rng.normal(size=size), np.zeros(users + 1)]
        start[-1] = value(start)
        with np.errstate(all="ignore"):
            found = minimize(
                lambda x: (-x[-1], -last),
                start,
                jac=True,
                method="SLSQP",
                bounds=[(None, None)] * size + [(0, None)] * (users + 1),
                constraints={"type": "ineq", "fun": constraints, "jac": jacobian},
                options={"maxiter": 500, "ftol": 1e-7},
            )
            best = np.fmax(best, value(found.x))
    return float(best)
