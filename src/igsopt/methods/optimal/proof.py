"""The check that alone may close a cell. It shares nothing with the relaxation or its solver.

Vectors are (c, Re p, Im p), as in `sectors.py`. Take any u_k with u_k0 >= |(u_k1, u_k2)|, and any
w_k with w_k . D <= ratio_k root(u_k) root(D) for every shape D in user k's sector. A design in the
cell with root(Y_k) >= ratio_k root(D_k), which is its rate, then has

    u_k . Y_k  >=  root(u_k) root(Y_k)  >=  ratio_k root(u_k) root(D_k)  >=  w_k . D_k.

So if sum_k (u_k . Y_k - w_k . D_k) is negative for every design within the budgets, the cell holds
no such design. That sum is affine in the covariances, and eigenvalues give its maximum.
"""

import numpy as np

from igsopt.methods.problem import Problem

_ROUNDING = 1e-13  # Hundreds of times the error of any one term, and counted against the proof.
_UNDERFLOW = 1e-200  # Squares far below this lose their digits.


@np.errstate(all="ignore")
def refutes(
    problem: Problem, cells: np.ndarray, level: float, u: np.ndarray, w: np.ndarray
) -> np.ndarray:
    """Tell, (B,), whether u and w, (B, K, 3), prove that no design in a cell reaches `level`.

    `problem` is one draw, and `cells` is (B, K, 4).
    """
    finite = (np.abs(u) + np.abs(w) < 1e100).all(axis=(1, 2))
    u, w = (np.where(finite[:, None, None], vector, 0) for vector in (u, w))
    ratio = 2 ** (problem.shares * level) * (1 - _ROUNDING)
    squared_root = u[..., 0] ** 2 * (1 - _ROUNDING) - u[..., 1] ** 2 - u[..., 2] ** 2 - _UNDERFLOW
    valid = (u[..., 0] >= 0) & (_peak_on_sector(w, cells) <= ratio * np.sqrt(squared_root))
    return valid.all(axis=1) & (_peak_on_designs(problem, u, w) < 0)


def _peak_on_sector(w: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Return the most that w . (cosh d, sinh d cos a, sinh d sin a) can be, (B, K)."""
    inner, outer, angle, half_width = np.moveaxis(cells, -1, 0)
    turned = (w[..., 1] + 1j * w[..., 2]) * np.exp(-1j * angle)
    slope = np.abs(turned) * np.cos(np.maximum(np.abs(np.angle(turned)) - half_width, 0))
    # w_0 cosh d + slope sinh d has at most one stationary point.
    stationary = np.clip(np.nan_to_num(np.arctanh(-slope / w[..., 0])), inner, outer)
    depths = np.stack([inner, outer, stationary])
    peak = (w[..., 0] * np.cosh(depths) + slope * np.sinh(depths)).max(axis=0)
    return peak + _ROUNDING * np.abs(w).sum(axis=-1) * np.cosh(outer)


def _peak_on_designs(problem: Problem, u: np.ndarray, w: np.ndarray) -> np.ndarray:
    """Return the most that sum_k (u_k . Y_k - w_k . D_k) can be within the budgets, (B,)."""
    gains, users = problem.gains[0], u.shape[1]
    # A signal x of user j adds E[z_0 |h x|^2 + Re(conj(z_1 + i z_2) (h x)^2)] at receiver k.
    z = u[:, None] - w[:, None] * (1 - np.eye(users))[..., None]  # (B, j, k, 3)
    rows = gains.swapaxes(0, 1)  # (j, k, M)
    plain = (rows.conj().mT * z[..., None, :, 0]) @ rows
    pseudo = (rows.mT * (z[..., None, :, 1] - 1j * z[..., None, :, 2])) @ rows
    total, difference = plain + pseudo, plain - pseudo
    on_real_and_imaginary = np.block(
        [[total.real, -total.imag], [difference.imag, difference.real]]
    )
    best_user = np.linalg.eigvalsh(on_real_and_imaginary)[..., -1]
    from_signals = np.maximum(best_user[:, None] * problem.cells, 0).max(axis=2).sum(axis=1)
    from_noise = (u[..., 0] - w[..., 0]).sum(axis=1)
    size = (np.abs(u) + np.abs(w)).sum(axis=2) * (1 + (np.abs(gains) ** 2).sum(axis=(1, 2)))
    return from_signals + from_noise + _ROUNDING * size.sum(axis=1)
