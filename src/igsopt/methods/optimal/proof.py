"""The check that alone may close a cell. It shares nothing with the relaxation or its solver.

Vectors are (c, Re p, Im p), as in `sectors.py`. Interference plus noise of the depth d has a root
of at least e^d. Take any u_k with u_k0 >= |(u_k1, u_k2)|, and any w_k and c_k >= 0 with
w_k . V + c_k e^-d <= ratio_k root(u_k) for every shape V of root 1 in user k's sector. A design in
the cell with root(Y_k) >= ratio_k root(D_k), which is its rate, then has

    u_k . Y_k  >=  root(u_k) root(Y_k)  >=  ratio_k root(u_k) root(D_k)  >=  w_k . D_k + c_k.

So if sum_k (u_k . Y_k - w_k . D_k - c_k) is negative for every design within the budgets, the cell
holds no such design. That sum is affine in the covariances, and eigenvalues give its maximum.
"""

import numpy as np

from igsopt.model.problem import Problem

ROUNDING = 1e-13  # Hundreds of times the error of any one term, and counted against the proof.
_UNDERFLOW = 1e-200  # Squares far below this lose their digits.


@np.errstate(all="ignore")
def refutes(
    problem: Problem, cells: np.ndarray, level: float, u: np.ndarray, w: np.ndarray, c: np.ndarray
) -> np.ndarray:
    """Tell, (B,), whether u, w and c prove that no design in a cell reaches `level`.

    `problem` is one draw, `cells` is (B, K, 4), u and w are (B, K, 3), and c is (B, K).
    """
    finite = (np.abs(u) + np.abs(w) < 1e100).all(axis=(1, 2))
    u, w = (np.where(finite[:, None, None], vector, 0) for vector in (u, w))
    ratio = 2 ** (problem.shares * level) * (1 - ROUNDING)
    in_cone = (u[..., 0] >= 0) & (c >= 0)
    valid = in_cone & (_peak_on_sector(w, c, cells) <= ratio * least_root(u))
    return valid.all(axis=1) & (_peak_on_designs(problem, u, w) < c.sum(axis=1) * (1 - ROUNDING))


def least_root(u: np.ndarray) -> np.ndarray:
    """Return root(u), rounded down. It is NaN unless |u_0| >= |(u_1, u_2)|."""
    return np.sqrt(u[..., 0] ** 2 * (1 - ROUNDING) - u[..., 1] ** 2 - u[..., 2] ** 2 - _UNDERFLOW)


def steepest_slope(w: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Return the most that w_1 cos a + w_2 sin a can be at a sector's angles, (B, K)."""
    apart = np.arctan2(w[..., 2], w[..., 1]) - cells[..., 2]
    apart = np.abs(np.remainder(apart + np.pi, 2 * np.pi) - np.pi)
    return np.hypot(w[..., 1], w[..., 2]) * np.cos(np.maximum(apart - cells[..., 3], 0))


def best_earnings(problem: Problem, u: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Return the most that each transmitter's signals add to the sum, (B, T)."""
    gains, (count, users, _) = problem.gains[0], u.shape
    # A signal x of user j adds E[z_0 |h x|^2 + Re(conj(z_1 + i z_2) (h x)^2)] at receiver k.
    real = np.concatenate([gains.real, -gains.imag], axis=-1)[..., None]  # Re(h x), of [Re x; Im x]
    imaginary = np.concatenate([gains.imag, gains.real], axis=-1)[..., None]
    squares = real * real.mT, imaginary * imaginary.mT
    mixed = real * imaginary.mT
    forms = [squares[0] + squares[1], squares[0] - squares[1], mixed + mixed.mT]
    of_user = np.stack(forms, axis=2).swapaxes(0, 1).reshape(users, 3 * users, -1)
    z = u - w * (1 - np.eye(users))[:, None, :, None]  # (j, B, k, 3)
    matrices = z.reshape(users, count, 3 * users) @ of_user
    size = real.shape[-2]
    best_user = np.linalg.eigvalsh(matrices.reshape(users, count, size, size))[..., -1].T
    return np.maximum(best_user[:, None] * problem.cells, 0).max(axis=2)


def size_of_terms(problem: Problem, u: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Return a bound, (B,), on all terms of the sum together, whatever their signs."""
    strength = 1 + (np.abs(problem.gains[0]) ** 2).sum(axis=(1, 2))
    return ((np.abs(u) + np.abs(w)).sum(axis=2) * strength).sum(axis=1)


def _peak_on_sector(w: np.ndarray, c: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Return the most that w . (cosh d, sinh d cos a, sinh d sin a) + c e^-d can be, (B, K)."""
    inner, outer = cells[..., 0], cells[..., 1]
    even, odd = w[..., 0] + c, steepest_slope(w, cells) - c
    # even cosh d + odd sinh d has at most one stationary point.
    stationary = np.clip(np.nan_to_num(np.arctanh(-odd / even)), inner, outer)
    depths = np.stack([inner, outer, stationary])
    peak = (even * np.cosh(depths) + odd * np.sinh(depths)).max(axis=0)
    return peak + ROUNDING * (np.abs(w).sum(axis=-1) + c) * np.cosh(outer)


def _peak_on_designs(problem: Problem, u: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Return the most that sum_k (u_k . Y_k - w_k . D_k) can be within the budgets, (B,)."""
    from_signals = best_earnings(problem, u, w).sum(axis=1)
    from_noise = (u[..., 0] - w[..., 0]).sum(axis=1)
    return from_signals + from_noise + ROUNDING * size_of_terms(problem, u, w)
