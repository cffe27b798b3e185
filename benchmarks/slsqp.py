"""(P1) for one interference channel with SciPy's SLSQP. It shares no code with igsopt."""

import numpy as np
from scipy.optimize import minimize


def slsqp_value(gains: np.ndarray, starts: int = 16, exact_gradients: bool = True) -> float:
    """Return the best R at equal shares from random starts, for unit-power gains (K, K, M)."""
    users, _, antennas = gains.shape
    masks = np.stack([np.ones((users, users)), 1 - np.eye(users)])
    size = 4 * users * antennas

    def received(x: np.ndarray) -> tuple[np.ndarray, ...]:
        a, b = x[:size].view(complex).reshape(users, 2, antennas).swapaxes(0, 1)
        u, v = (gains * a).sum(axis=-1) * masks, (gains * b).sum(axis=-1) * masks
        power = 1 + (abs(u) ** 2 + abs(v) ** 2).sum(axis=-1, keepdims=True)
        pseudo = 2 * (u * v).sum(axis=-1, keepdims=True)
        return u, v, power, pseudo, power**2 - abs(pseudo) ** 2

    def levels(x: np.ndarray) -> np.ndarray:
        determinant = received(x)[-1][..., 0]
        return users * np.log2(determinant[0] / determinant[1]) / 2

    def constraints(x: np.ndarray) -> np.ndarray:
        return np.r_[levels(x) - x[-1], 1 - (x[:size].reshape(users, -1) ** 2).sum(axis=1)]

    def jacobian(x: np.ndarray) -> np.ndarray:
        u, v, power, pseudo, determinant = received(x)
        both = np.stack([u, v], axis=-1)
        slope = power[..., None] * both - pseudo[..., None] * both[..., ::-1].conj()
        slope *= 2 * users / np.log(2) / determinant[..., None]
        of_rates = ((slope[0] - slope[1])[..., None] * gains.conj()[:, :, None]).reshape(users, -1)
        of_powers = -2 * np.eye(users).repeat(4 * antennas, axis=1) * x[:size]
        of_level = np.r_[-np.ones(users), np.zeros(users)]
        return np.column_stack([np.vstack([of_rates.view(float), of_powers]), of_level])

    rng, last, best = np.random.default_rng(0), np.eye(size + 1)[-1], 0.0
    for _ in range(starts):
        start = rng.normal(size=(users, 4 * antennas))
        start = (start / np.linalg.norm(start, axis=1, keepdims=True)).ravel()
        with np.errstate(all="ignore"):
            found = (
                minimize(
                    lambda x: (-x[-1], -last),
                    np.r_[start, levels(start).min()],
                    jac=True,
                    method="SLSQP",
                    constraints={"type": "ineq", "fun": constraints}
                    | ({"jac": jacobian} if exact_gradients else {}),
                    options={"maxiter": 500, "ftol": 1e-7},
                )
                .x[:size]
                .reshape(users, -1)
            )
            found /= np.maximum(np.linalg.norm(found, axis=1, keepdims=True), 1)
            best = np.fmax(best, levels(found.ravel()).min())
    return float(best)
