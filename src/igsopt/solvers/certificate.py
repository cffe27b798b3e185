"""Check a claimed upper bound on a fractional program, whichever solver made the claim."""

import numpy as np

from igsopt.solvers.fractional import FractionalProgram

_ROUNDING = 8 * np.finfo(float).eps


def out_of_reach(
    program: FractionalProgram, level: np.ndarray, multipliers: np.ndarray
) -> np.ndarray:
    """Tell, (B,), whether `multipliers`, (B, K + C), prove that no X reaches `level`, (B,).

    Reaching the level means <A_i, X> <= b_i for every constraint i. For any y >= 0 this implies
    y.b >= <S, X> with S = sum_i y_i A_i, and the smallest eigenvalue of each block bounds <S, X>
    from below. A y that breaks this inequality is a proof. Rounding counts against the proof.
    """
    finite = np.isfinite(level) & np.isfinite(multipliers).all(axis=1)
    y = np.where(finite[:, None], np.maximum(multipliers, 0), 0)
    coefficients, limits = program.constraints(np.where(finite, level, 0))
    combined = (y[..., None, None] * coefficients).sum(axis=1)[..., None]
    rows = program.rows
    smallest = np.linalg.eigvalsh(rows.conj().mT @ (combined * rows))[..., 0]
    size = (np.abs(combined) * np.abs(rows) ** 2).sum(axis=-1).sum(axis=-1)
    floor = program.max_trace * np.minimum(smallest - _ROUNDING * size, 0).sum(axis=1)
    return (y * (limits + _ROUNDING * np.abs(limits))).sum(axis=1) < floor
