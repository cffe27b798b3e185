"""From the relaxation's Z to vectors z: the rank test, then Algorithm 1."""

import numpy as np

from igsopt.methods.paper.relaxation import Relaxation
from igsopt.methods.settings import Settings
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import in_chunks, real_form, squared_magnitude

_TIGHT = 1e-6
_CHUNK_ELEMENTS = 50_000


def best_candidates(
    relaxation: Relaxation, settings: Settings, keep: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Return the `keep` best z, (B, keep, K), best first, and where they miss the bound, (B,).

    The candidates are z = 0, the principal component of Z and the samples of Algorithm 1. Z counts
    as rank one, and no samples are drawn, where the principal component reaches the level of Z.
    """
    program, factor = relaxation.program, relaxation.solved.factor[:, 0]
    count, users, _ = factor.shape
    covariance = factor @ factor.conj().mT
    values, vectors = np.linalg.eigh(covariance)
    scaled = vectors * np.sqrt(np.maximum(values, 0))[:, None]
    fixed = [np.zeros((count, users)), scaled[..., -1]]
    if users == 2:
        fixed.append(_rank_one_equivalent(program, relaxation.solved.level, covariance))
    candidates = np.stack(fixed, axis=-1)
    candidates = _clip(np.concatenate([candidates.real, candidates.imag], axis=1))
    rows = real_form(program.rows[:, 0, users:])
    gains = _gains(rows, program.credit, program.weight, candidates)
    best = _take_best(candidates, gains, keep)[0]
    loose = gains.max(axis=1) < relaxation.solved.level - _TIGHT

    pending = np.flatnonzero(loose)
    if len(pending):
        # One set of samples for all draws, so that a draw's result does not depend on its batch.
        normal = np.random.default_rng(settings.seed).normal(size=(settings.trials, users, 2))
        samples = normal.T.reshape(2 * users, -1) * np.sqrt(settings.sample_variance / 2)
        # The Hermitian root is continuous in Z; the phases of eigenvectors are not.
        root = real_form(scaled @ vectors.conj().mT)
        for index in in_chunks(pending, _CHUNK_ELEMENTS // samples.size):
            pool = _clip(root[index] @ samples)
            pool_gains = _gains(rows[index], program.credit[index], program.weight[index], pool)
            pool, pool_gains = _take_best(pool, pool_gains, keep)
            merged = np.concatenate([candidates[index], pool], axis=-1)
            best[index] = _take_best(merged, np.hstack([gains[index], pool_gains]), keep)[0]
    return (best[:, :users] + 1j * best[:, users:]).mT.copy(), loose


# Below, z is real, [Re z; Im z] of shape (B, 2K, L), so that every operation is contiguous.


def _squares(z: np.ndarray) -> np.ndarray:
    real, imaginary = np.split(z * z, 2, axis=1)
    return real + imaginary


def _clip(z: np.ndarray) -> np.ndarray:
    length = np.sqrt(np.maximum(_squares(z), 1))[:, None]
    return (z.reshape(len(z), 2, -1, z.shape[-1]) / length).reshape(z.shape)


def _gains(rows: np.ndarray, credit: np.ndarray, weight: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Return the objective of (P1.5), (B, L)."""
    # The floor is only met above 150 dB, where rounding swallows the noise.
    above, below = np.split(np.maximum(1 - _squares(rows @ z), 1e-16), 2, axis=1)
    return ((np.log(above / below) + credit[..., None]) * (1 / weight[..., None])).min(axis=1)


def _take_best(z: np.ndarray, gains: np.ndarray, keep: int) -> tuple[np.ndarray, np.ndarray]:
    if keep == 1:
        order = gains.argmax(axis=1)[:, None]
    else:
        order = np.argsort(-gains, axis=1, kind="stable")[:, np.arange(keep) % gains.shape[1]]
    return np.take_along_axis(z, order[:, None], axis=2), np.take_along_axis(gains, order, axis=1)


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
