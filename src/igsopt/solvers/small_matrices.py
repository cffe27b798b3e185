"""Linear algebra on stacks of small matrices. A bad matrix yields NaN and spares the others.

LAPACK costs about a microsecond a matrix however small it is, so sizes 1 and 2 have closed forms.
"""

from collections.abc import Callable

import numpy as np


def unpack(packed: np.ndarray) -> np.ndarray:
    """Return the Hermitian matrices H, (..., n, n), for which Re H + Im H is `packed`."""
    if packed.shape[-1] == 1:
        return packed
    flat = packed.reshape(*packed.shape[:-2], -1) / 2
    mirrored = flat.take(np.arange(flat.shape[-1]).reshape(packed.shape[-2:]).T.ravel(), axis=-1)
    matrices = np.empty(flat.shape, complex)
    matrices.real, matrices.imag = flat + mirrored, flat - mirrored
    return matrices.reshape(packed.shape)


def smallest_eigenvalue(packed: np.ndarray) -> np.ndarray:
    """Return the smallest eigenvalues, (...), of packed Hermitian matrices, (..., n, n)."""
    first, last = packed[..., 0, 0], packed[..., -1, -1]
    if packed.shape[-1] == 1:
        return first
    if packed.shape[-1] == 2:
        coupling = packed[..., 0, 1] ** 2 + packed[..., 1, 0] ** 2
        return (first + last - np.sqrt((first - last) ** 2 + 2 * coupling)) / 2
    return _spare_others(np.linalg.eigvalsh, unpack(packed))[..., 0]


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


def orthogonalize(tall: np.ndarray, exact: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return Q, (B, m, n), and the inverse of R, (B, n, n), in tall = Q R.

    Unless `exact`, Q is tall R^-1: half the cost, but orthogonal only to the condition of R.
    """
    size = tall.shape[-1]
    if exact:
        basis, triangle = np.linalg.qr(tall)
    else:
        triangle = np.linalg.qr(tall, mode="raw")[0].mT[:, :size]
    inverse = _inverse_triangle(triangle.T.copy()).T.copy()
    return (basis if exact else tall @ inverse), inverse


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Multiply (..., m, n) by (..., n), one product at a time so that no row sees its batch."""
    return (matrices @ vectors[..., None])[..., 0]


def inverse(matrices: np.ndarray) -> np.ndarray:
    """Invert (..., n, n)."""
    if matrices.shape[-1] == 1:
        return 1 / matrices
    return _spare_others(np.linalg.inv, matrices)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return left @ right. A call to BLAS for each matrix would cost more than a tiny product."""
    if left.shape[-1] == 1:
        return np.multiply(left, right)
    if left.shape[-1] == right.shape[-1] == 2:
        first = np.multiply(left[..., :1], right[..., :1, :])
        return first + np.multiply(left[..., 1:], right[..., 1:, :])
    return left @ right


def eigh(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the eigenvalues, in any order, and the eigenvectors of Hermitian (..., n, n)."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0].real, np.ones_like(matrices)
    if matrices.shape[-1] == 2:
        return _eigh_2x2(matrices)
    finite = np.isfinite(matrices).all(axis=(-2, -1), keepdims=True)
    values, vectors = np.linalg.eigh(np.where(finite, matrices, 0))
    return np.where(finite[..., 0], values, np.nan), vectors


def inverse_root(matrices: np.ndarray) -> np.ndarray:
    """Return L^-1 for the Cholesky factors L of (..., n, n)."""
    if matrices.shape[-1] == 1:
        return 1 / np.sqrt(matrices.real)
    size = matrices.shape[-1]
    lower = _cholesky_2x2(matrices) if size == 2 else _spare_others(np.linalg.cholesky, matrices)
    inverted = _inverse_triangle(np.moveaxis(lower, (-2, -1), (0, 1)).copy())
    return np.moveaxis(inverted, (0, 1), (-2, -1)).copy()


def solve_linear(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Solve (B, n, n) x = (B, n)."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.nan * vectors
        halves = zip(np.array_split(matrices, 2), np.array_split(vectors, 2), strict=True)
        return np.concatenate([solve_linear(*half) for half in halves])


def real_form(matrices: np.ndarray) -> np.ndarray:
    """Return the real (..., 2m, 2n) that acts on [Re x; Im x] as (..., m, n) acts on x."""
    return np.block([[matrices.real, -matrices.imag], [matrices.imag, matrices.real]])


def squared_magnitude(values: np.ndarray) -> np.ndarray:
    """Return |values|^2 without a square root."""
    return values.real**2 + values.imag**2


def in_chunks(index: np.ndarray, size: int) -> list[np.ndarray]:
    """Cut `index` into pieces of at most `size`, to keep working memory flat."""
    size = max(size, 1)
    return [index[start : start + size] for start in range(0, len(index), size)]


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


def _inverse_triangle(lower: np.ndarray) -> np.ndarray:
    """Invert (n, n, ...) by substitution. With the batch last, each step runs over long rows."""
    inverse = np.zeros_like(lower)
    for row in range(len(lower)):
        inverse[row, row] = 1
        inverse[row, : row + 1] /= lower[row, row].real
        below = np.multiply(lower[row + 1 :, row, None], inverse[row, : row + 1])
        inverse[row + 1 :, : row + 1] -= below
    return inverse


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
