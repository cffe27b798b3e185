"""The semidefinite relaxation behind `joint-sdr`, for a batch of draws.

C (real, 3 x 3) lifts [1, c] and Q (Hermitian, 2 x 2) lifts q. The nine unknowns are

    c_1, c_2, C_11, C_22, C_12, C_11 - Q_11, C_22 - Q_22, Re Q_12, Im Q_12,

all within [-1, 1]. Besides C, Q >= 0 and Q_kk <= C_kk there are the valid cuts C_kk <= c_k and
|Q_12| <= C_12, which also imply N_k, D_k >= 1.
"""

import numpy as np

from igsopt.solvers.compiled.semidefinite import Blocks, Stop, minimize
from igsopt.solvers.small_matrices import real_form

_TOLERANCE = 2e-6  # bit, between the best level and the bound
_MAX_SOLVES = 40  # a limit that only a draw at the end of the solver's digits reaches
_STOP = Stop(below=-np.inf, gap=5e-8, relative_gap=0.0)
# Affine forms in (1, the nine unknowns), and matrices of them with the form's axis first.
_ONE, _C1, _C2, _C11, _C22, _C12, _D1, _D2, _RE, _IM = np.eye(10)
_LIFTED = np.array([[_ONE, _C1, _C2], [_C1, _C11, _C12], [_C2, _C12, _C22]]).T
_PSEUDO = np.array([[_C11 - _D1, _RE - 1j * _IM], [_RE + 1j * _IM, _C22 - _D2]]).T
_CROSS = np.array([[_C12 + _RE, _IM], [_IM, _C12 - _RE]]).T  # |Q_12| <= C_12
_INSIDE = _ONE + (_C1 + _C2) / 3 + (_C11 + _C22) / 6 + (_C12 + _D1 + _D2) / 12


def solve_relaxation(
    squares: np.ndarray, shares: np.ndarray, broadcast: bool, ceiling: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return C, Q and a proven bound on R, for the squared channels h_kj^2, (B, 2, 2).

    Each solve maximizes the margin of N_k >= 4^(alpha_k R) D_k just above the best level so far
    (Dinkelbach's method), until its dual proves that the margin is negative.
    """
    received, clutter = _determinants(squares), _determinants(squares * (1 - np.eye(2)))
    budget = [_ONE - _C1 - _C2, _C1 - _C11 - _C12, _C2 - _C22 - _C12] if broadcast else []
    linear = np.array([_D1, _D2, _C1 - _C11, _C2 - _C22, *budget])

    def level_of(x: np.ndarray, index: np.ndarray) -> np.ndarray:
        above, below = (np.vecdot(forms[index], x[:, None]) for forms in (received, clutter))
        ratio = np.maximum(above, 1) / np.maximum(below, 1)
        return (np.log2(ratio) / (2 * shares[index])).min(axis=1)

    best = np.tile(_ONE + (_C1 + _C2) / 2 + (_C11 + _C22 + _C12) / 4, (len(shares), 1))
    scale, ceiling = np.minimum(1, ceiling), ceiling.copy()
    reached, step = level_of(best, np.arange(len(best))), _TOLERANCE * scale
    for _ in range(_MAX_SOLVES):
        index = np.flatnonzero(reached + step < ceiling)
        if not len(index):
            break
        level = (reached + step)[index]
        rates = received[index] / 4 ** (shares[index] * level[:, None])[..., None] - clutter[index]
        usual = np.maximum(np.vecdot(clutter[index], best[index, None]), 1)
        rates /= (shares[index] * usual * scale[index, None])[..., None]
        x, refuted = _maximize_margin(rates, linear)
        ceiling[index[refuted]] = level[refuted]
        found = level_of(x, index)
        rose = found > level
        best[index[rose]], reached[index[rose]] = x[rose], found[rose]
        step[index[~rose]] *= 4  # The solver's accuracy is spent, so settle for a wider gap.
    lifted, pseudo = ((best[..., None, None] * forms).sum(axis=1) for forms in (_LIFTED, _PSEUDO))
    return lifted, pseudo, ceiling


def _determinants(squares: np.ndarray) -> np.ndarray:
    """Lift (1 + sum_j |s_j| c_j)^2 - |sum_j s_j q_j|^2 for each receiver, (B, 2, 10)."""
    first, second = np.abs(squares[..., :1]), np.abs(squares[..., 1:])
    cross = np.multiply(squares[..., :1], squares[..., 1:].conj())
    mixed = first * second * _C12 - cross.real * _RE + cross.imag * _IM
    return _ONE + 2 * (first * _C1 + second * _C2 + mixed) + first**2 * _D1 + second**2 * _D2


@np.errstate(all="ignore")
def _maximize_margin(rates: np.ndarray, linear: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the best (1, unknowns), and whether `rates`, (B, 2, 10), are proven not both >= 0."""
    count, margin = len(rates), np.eye(11)[-1]
    with_margin = np.concatenate([rates, -np.ones((count, 2, 1))], axis=-1)
    forms = [rates[..., None, None], linear[..., None, None]]
    forms += [_CROSS[None], real_form(_PSEUDO)[None], _LIFTED[None]]
    blocks = [Blocks(np.tile(np.arange(11), (2, 1)), with_margin[..., None, None])]
    blocks += [Blocks(np.tile(np.arange(10), (len(one), 1)), one) for one in forms[1:]]
    at_start = np.vecdot(rates, _INSIDE)
    start = np.append(_INSIDE, 0) + margin * (at_start - np.abs(at_start) - 1).min(axis=1)[:, None]
    y, duals = minimize(blocks, -margin, np.eye(11)[0], start, _STOP)
    x = np.nan_to_num(y[:, :10]).clip(-1, 1)
    x[:, 0] = 1

    # Whatever the solver did, duals inside the cones give a form that is >= 0 at feasible points.
    inside, combined, size = np.ones(count, bool), np.zeros((count, 10)), np.zeros(count)
    for form, dual in zip(forms, map(np.nan_to_num, duals), strict=True):
        inside &= (np.linalg.eigvalsh(dual)[..., 0] >= 0).all(axis=1)
        terms = (form * dual[:, :, None]).sum(axis=(3, 4))
        combined += terms.sum(axis=1)
        size += np.abs(terms).sum(axis=(1, 2))
    highest = combined[:, 0] + np.abs(combined[:, 1:]).sum(axis=1) + 1e-15 * size
    return x, inside & (highest < 0)
