"""The semidefinite relaxation behind `joint-sdr`, solved by calling Clarabel directly.

C (real, 3 x 3) lifts [1, c] and Q (Hermitian, 2 x 2) lifts q. The nine unknowns are

    c_1, c_2, C_11, C_22, C_12, C_11 - Q_11, C_22 - Q_22, Re Q_12, Im Q_12,

all within [-1, 1]. Besides C, Q >= 0 and Q_kk <= C_kk there are the valid cuts C_kk <= c_k and
|Q_12| <= C_12, which also imply N_k, D_k >= 1.
"""

from functools import cache

import clarabel
import numpy as np
from scipy.sparse import csc_matrix

_TOLERANCE = 2e-6
_MAX_SOLVES = 40
# Affine forms in (1, the nine unknowns).
_ONE, _C1, _C2, _C11, _C22, _C12, _D1, _D2, _RE, _IM = np.eye(10)
_Q11, _Q22, _ROOT2 = _C11 - _D1, _C22 - _D2, np.sqrt(2)
_CONES = np.array(
    [
        *(_C12, _RE, _IM),  # |Q_12| <= C_12
        *(_Q11 + _Q22, _Q11 - _Q22, 2 * _RE, 2 * _IM),  # Q >= 0
        *(_ONE, _ROOT2 * _C1, _C11, _ROOT2 * _C2, _ROOT2 * _C12, _C22),  # C >= 0, upper triangle
    ]
)
_TRIANGLE = np.array([[0, 1, 3], [1, 2, 4], [3, 4, 5]])
_TRIANGLE_SCALE = np.where(np.eye(3), 1, 1 / _ROOT2)


def solve_relaxation(
    squares: np.ndarray, shares: np.ndarray, broadcast: bool, ceiling: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Return C, Q and a proven bound on R, for the squared channels h_kj^2, (2, 2).

    Each solve maximizes the margin of N_k >= 4^(alpha_k R) D_k just above the best level so far
    (Dinkelbach's method), until its dual proves that the margin is negative.
    """
    received = np.array([_determinant(row) for row in squares])
    clutter = np.array([_determinant(row) for row in squares * (1 - np.eye(2))])
    budget = [_ONE - _C1 - _C2, _C1 - _C11 - _C12, _C2 - _C22 - _C12] if broadcast else []
    linear = np.array([_D1, _D2, _C1 - _C11, _C2 - _C22, *budget])

    def level_of(x: np.ndarray) -> float:
        ratio = np.maximum(received @ x, 1) / np.maximum(clutter @ x, 1)
        return float((np.log2(ratio) / (2 * shares)).min())

    best = _ONE + (_C1 + _C2) / 2 + (_C11 + _C22 + _C12) / 4
    scale = min(1, ceiling)
    reached, step = level_of(best), _TOLERANCE * scale
    for _ in range(_MAX_SOLVES):
        if (level := reached + step) >= ceiling:
            break
        rates = received / 4 ** (shares[:, None] * level) - clutter
        rates /= (shares * np.maximum(clutter @ best, 1))[:, None] * scale
        x, refuted = _maximize_margin(np.vstack([rates, linear, _CONES]))
        if refuted:
            ceiling = level
        if (found := level_of(x)) > level:
            best, reached = x, found
        else:  # The solver's accuracy is spent, so settle for a wider gap.
            step *= 4
    _, c1, c2, c11, c22, c12, d1, d2, re, im = best
    lifted = np.array([[1, c1, c2], [c1, c11, c12], [c2, c12, c22]])
    return lifted, np.array([[c11 - d1, re + 1j * im], [re - 1j * im, c22 - d2]]), ceiling


def _determinant(squares: np.ndarray) -> np.ndarray:
    """Lift (1 + sum_j |s_j| c_j)^2 - |sum_j s_j q_j|^2."""
    (first, second), cross = np.abs(squares), squares[0] * squares[1].conj()
    mixed = first * second * _C12 - cross.real * _RE + cross.imag * _IM
    return _ONE + 2 * (first * _C1 + second * _C2 + mixed) + first**2 * _D1 + second**2 * _D2


@cache
def _template(rows: int) -> tuple[csc_matrix, csc_matrix, list, clarabel.DefaultSettings]:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = 1e-9
    cones = [
        clarabel.NonnegativeConeT(rows - len(_CONES)),
        clarabel.SecondOrderConeT(3),
        clarabel.SecondOrderConeT(4),
        clarabel.PSDTriangleConeT(3),
    ]
    return csc_matrix((10, 10)), csc_matrix(np.ones((rows, 10))), cones, settings


def _maximize_margin(forms: np.ndarray) -> tuple[np.ndarray, bool]:
    """Return the best (1, unknowns), and whether the first two forms are proven not both >= 0."""
    quadratic, matrix, cones, settings = _template(len(forms))
    # The margin takes the place of the constant among the solver's variables.
    matrix.data = np.concatenate([np.arange(len(forms)) < 2, -forms[:, 1:].T.ravel()])
    result = clarabel.DefaultSolver(quadratic, -_ONE, matrix, forms[:, 0], cones, settings).solve()
    x, dual = np.nan_to_num(result.x).clip(-1, 1), np.nan_to_num(result.z)
    x[0] = 1

    # Whatever the status, a dual inside the cones gives a form that is >= 0 at feasible points.
    split = len(forms) - len(_CONES)
    flat, small, large, square = np.split(dual, [split, split + 3, split + 7])
    inside = (
        flat.min() >= 0
        and all(cone[0] >= np.linalg.norm(cone[1:]) for cone in (small, large))
        and np.linalg.eigvalsh(square[_TRIANGLE] * _TRIANGLE_SCALE)[0] >= 0
    )
    combined, rounding = dual @ forms, 1e-15 * (np.abs(dual) @ np.abs(forms)).sum()
    return x, inside and combined[0] + np.abs(combined[1:]).sum() + rounding < 0
