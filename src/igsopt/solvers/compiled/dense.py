"""For compiled code that takes one problem at a time, with ordinary arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg  # noqa: F401  # Its BLAS does Numba's np.dot, and must be there to be limited.
from numba import njit

# For helpers that Python never calls. Sums may be reordered, but in the same way for every draw.
scalar: Callable[..., Any] = njit(
    error_model="numpy",
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
    fastmath={"contract", "reassoc"},
)


@scalar
def invert(real: np.ndarray, imaginary: np.ndarray) -> None:
    """Overwrite the parts of a matrix, whose pivots are real and positive, with its inverse's.

    This is Gauss-Jordan elimination. LAPACK's call would cost more than the work on a small matrix.
    """
    size = len(real)
    row_re, row_im = np.zeros(size), np.zeros(size)
    for pivot in range(size):
        scale = 1 / real[pivot, pivot]
        real[pivot, pivot], imaginary[pivot, pivot] = 1, 0
        for j in range(size):
            row_re[j] = real[pivot, j] = real[pivot, j] * scale
            row_im[j] = imaginary[pivot, j] = imaginary[pivot, j] * scale
        for i in range(size):
            if i == pivot:
                continue
            re, im = real[i, pivot], imaginary[i, pivot]
            real[i, pivot] = imaginary[i, pivot] = 0
            for j in range(size):
                real[i, j] -= re * row_re[j] - im * row_im[j]
                imaginary[i, j] -= re * row_im[j] + im * row_re[j]


# Numba takes a second or more to compile each of NumPy's own forms of these.


@scalar
def assign(target: np.ndarray, source: np.ndarray) -> None:
    """target[:] = source, for vectors."""
    for i in range(len(target)):
        target[i] = source[i]


@scalar
def total(values: np.ndarray) -> float:
    result = 0.0
    for value in values:
        result += value
    return result


@scalar
def largest(values: np.ndarray) -> float:
    result = values[0]
    for value in values:
        result = max(result, value)
    return result


@scalar
def inner(first: np.ndarray, second: np.ndarray) -> float:
    result = 0.0
    for i in range(len(first)):
        result += first[i] * second[i]
    return result


@scalar
def positive_places(values: np.ndarray) -> np.ndarray:
    places, count = np.empty(len(values), np.int64), 0
    for i in range(len(values)):
        if values[i] > 0:
            places[count] = i
            count += 1
    return places[:count]
