"""Checks of arguments. Each raises a ValueError that names the argument."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def as_numbers(name: str, values: ArrayLike, dtype: type) -> np.ndarray:
    """Return a finite array of `dtype` (float or complex), or raise a ValueError that names it."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in ("iufc" if dtype is complex else "iuf"):
        kind = "numbers" if dtype is complex else "real numbers"
        raise ValueError(f"{name} must hold {kind}, not {array.dtype}")
    if not (finite := np.isfinite(array)).all():
        place = f" at index {tuple(np.argwhere(~finite)[0].tolist())}" if array.ndim else ""
        raise ValueError(f"{name} holds a NaN or an infinity{place}")
    return np.array(array, dtype=dtype, order="C")


def as_number(name: str, value: Any, least: float, most: float) -> float:
    """Return a real number from `least` to `most`."""
    if isinstance(value, bool) or not (isinstance(value, Real) and least <= float(value) <= most):
        raise ValueError(f"{name} must be a number from {least:,} to {most:,}, not {value!r}")
    return float(value)


def as_count(name: str, value: Any, least: int, most: int) -> int:
    """Return a whole number from `least` to `most`. 1e3 is one."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not (whole and least <= int(value) <= most):
        raise ValueError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}")
    return int(value)
