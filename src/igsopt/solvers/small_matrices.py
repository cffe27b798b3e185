"""Linear algebra on stacks of small matrices. A bad matrix yields NaN and spares the others.

LAPACK costs about a microsecond a matrix however small it is, so sizes 1 and 2 have closed forms.
"""

from collections.abc import Callable

import numpy as np


def eigenvalue_range(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the smallest and largest eigenvalues, (...), of Hermitian (..., n, n)."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0, 0].real, matrices[..., 0, 0].real
    if matrices.shape[-1] == 2:
        first, second, corner = _entries(matrices)
        radius = np.sqrt(((first - second) / 2) ** 2 + squared_magnitude(corner))
        return (first + second) / 2 - radius, (first + second) / 2 + radius
    values = _spare_others(np.linalg.eigvalsh, matrices)
    return values[..., 0], values[..., -1]


def diagonalize_pair(primal: np.ndarray, dual: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the Nesterov-Todd scaling of two positive definite stacks, (..., n, n).

    That is R, (..., n, n), and d, (..., n), with primal = R diag(d) R^H and R^H dual R = diag(d).
    """
    if primal.shape[-1] == 1:
        return np.sqrt(np.sqrt(primal / dual)), np.sqrt(primal * dual)[..., 0]
    if primal.shape[-1] == 2:
        lower = _cholesky_2x2(primal)
        squares, vectors = _eigh_2x2(lower.conj().mT @ dual @ lower)
    else:
        lower = _spare_others(np.linalg.cholesky, primal)
        product = lower.conj().mT @ dual @ lower
        finite = np.isfinite(product).all(axis=(-2, -1), keepdims=True)
        squares, vectors = np.linalg.eigh(np.where(finite, product, 0))
    diagonal = np.sqrt(squares)
    return lower @ vectors * (1 / np.sqrt(diagonal))[..., None, :], diagonal


def inverse(matrices: np.ndarray) -> np.ndarray:
    """Invert (..., n, n)."""
    return _spare_others(np.linalg.inv, matrices)


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Multiply (..., m, n) by (..., n), one product at a time so that no row sees its batch."""
    return (matrices @ vectors[..., None])[..., 0]


def squared_magnitude(values: np.ndarray) -> np.ndarray:
    """Return |values|^2 without a square root."""
    return values.real**2 + values.imag**2


def _spare_others(function: Callable[[np.ndarray], np.ndarray], matrices: np.ndarray) -> np.ndarray:
    """Apply a NumPy routine that rejects the whole stack for one bad matrix."""
    try:
        return function(matrices)
    except np.linalg.LinAlgError:
        flat = matrices.reshape(-1, *matrices.shape[-2:])
        if len(flat) == 1:
            return np.nan * function(np.zeros_like(matrices) + np.eye(matrices.shape[-1]))
        joined = np.concatenate([_spare_others(function, half) for half in np.array_split(flat, 2)])
        return joined.reshape(*matrices.shape[:-2], *joined.shape[1:])


def _entries(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return matrices[..., 0, 0].real, matrices[..., 1, 1].real, matrices[..., 1, 0]


def _cholesky_2x2(matrices: np.ndarray) -> np.ndarray:
    first, second, corner = _entries(matrices)
    lower = np.zeros_like(matrices)
    lower[..., 0, 0] = root = np.sqrt(first)
    lower[..., 1, 0] = corner * (1 / root)
    lower[..., 1, 1] = np.sqrt(second - squared_magnitude(corner) / first)
    return lower


def _eigh_2x2(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    first, second, corner = _entries(matrices)
    half, coupling = (first - second) / 2, squared_magnitude(corner)
    # The smaller of the two Jacobi rotations, which has no cancellation.
    scale = 1 / (half + np.copysign(np.sqrt(half**2 + coupling) + 1e-150, half))
    cosine = 1 / np.sqrt(1 + coupling * scale * scale)
    vectors = np.empty_like(matrices)
    vectors[..., 0, 0] = vectors[..., 1, 1] = cosine
    vectors[..., 1, 0] = sine = corner * (scale * cosine)
    vectors[..., 0, 1] = -sine.conj()
    return np.stack([first + coupling * scale, second - coupling * scale], axis=-1), vectors
