"""The rank test in step 3 of Algorithm 2, and Remark 3."""

import numpy as np

from igsopt.methods.paper.candidates import Candidates
from igsopt.methods.paper.relaxation import Relaxation
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import squared_magnitude

_TIGHT = 1e-6  # bit


def rank_test(relaxation: Relaxation) -> tuple[Candidates, np.ndarray]:
    """Return z = 0 and the principal component of Z, and the draws on which Z has a higher rank.

    Z counts as rank one where its principal component reaches the level of Z itself.
    """
    principal, level = relaxation.components[0][..., -1], relaxation.solved.level
    vectors = [np.zeros(principal.shape), principal]
    if principal.shape[1] == 2:
        vectors.append(_rank_one_equivalent(relaxation.program, level, relaxation.covariance))
    z = np.stack(vectors, axis=-1)
    found = Candidates.of(relaxation, slice(None), np.concatenate([z.real, z.imag], axis=1))
    return found, np.flatnonzero(found.gains.max(axis=1) < level - _TIGHT)


def _rank_one_equivalent(
    program: FractionalProgram, level: np.ndarray, covariance: np.ndarray
) -> np.ndarray:
    """Return z, (B, 2), that is as good as a 2 x 2 Z of any rank (Remark 3).

    Move Z in a direction that keeps both rate constraints and Z_22 and does not raise Z_11, until
    it is singular. Real channels need this: their Z is the mean of two conjugate solutions.
    """
    rows, left = program.rows, program.constraints(level)[0][:, :2, 0, :, None]
    matrices = rows.conj().mT @ (left * rows)
    corner = matrices[..., 1, 0]
    slopes = np.stack([matrices[..., 0, 0].real, 2 * corner.real, 2 * corner.imag], axis=-1)
    move = np.linalg.svd(slopes)[2][:, -1]
    move *= np.where(move[:, :1] > 0, -1, 1)
    first, second, cross = covariance[:, 0, 0].real, covariance[:, 1, 1].real, covariance[:, 1, 0]
    # det(Z + s move) = det Z + linear s - square s^2
    determinant = np.maximum(first * second - squared_magnitude(cross), 0)
    linear = move[:, 0] * second - 2 * (cross.real * move[:, 1] + cross.imag * move[:, 2])
    square = move[:, 1] ** 2 + move[:, 2] ** 2
    divisor = np.sqrt(linear**2 + 4 * square * determinant) - linear
    step = 2 * determinant / np.where(divisor > 0, divisor, np.inf)
    phase = np.exp(1j * np.angle(cross + step * (move[:, 1] + 1j * move[:, 2])))
    return np.stack(
        [np.sqrt(np.maximum(first + step * move[:, 0], 0)), np.sqrt(second) * phase], -1
    )
