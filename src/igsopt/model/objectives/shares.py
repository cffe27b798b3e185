"""A number for each user, as profiles and weights have."""

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers


def as_shares(name: str, each: str, given: ArrayLike, users: int) -> np.ndarray:
    """Return (..., K) numbers that are not negative and not all zero. "equal" is all ones."""
    if isinstance(given, str) and given != "equal":
        raise ValueError(f"{name}: give one {each} for each user, or 'equal'; not {given!r}")
    shares = np.ones(users) if isinstance(given, str) else as_numbers(name, given, float)
    if shares.shape[-1:] != (users,):
        raise ValueError(
            f"{name}: give one {each} for each of {users} users, not the shape {shares.shape}"
        )
    if (shares < 0).any() or not shares.any(axis=-1).all():
        raise ValueError(f"{name}: give {each}s that are not negative and not all zero")
    return shares


def power_of_two_near(shares: np.ndarray) -> np.ndarray:
    """Return the power of two, (..., 1), at or below the largest share. Division by it is exact."""
    return np.ldexp(0.5, np.frexp(shares.max(axis=-1, keepdims=True))[1])


def in_one_batch(**arrays: np.ndarray) -> list[np.ndarray]:
    """Broadcast an objective's fields against each other, in all axes but the last."""
    try:
        batch = np.broadcast_shapes(*(array.shape[:-1] for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape[:-1]}" for name, array in arrays.items())
        raise ValueError(f"these batch shapes do not fit each other: {shapes}") from None
    return [np.broadcast_to(array, (*batch, array.shape[-1])) for array in arrays.values()]


def levelling_parts(shares: np.ndarray, common: np.ndarray, private: np.ndarray) -> np.ndarray:
    """Divide a common rate to raise the lowest rates / shares to one level, as in water-filling."""
    shares = np.broadcast_to(shares, private.shape)
    levels = np.divide(private, shares, out=np.full(shares.shape, np.inf), where=shares > 0)
    order = np.argsort(levels, axis=-1)
    rates_so_far = np.take_along_axis(private, order, axis=-1).cumsum(axis=-1)
    shares_so_far = np.take_along_axis(shares, order, axis=-1).cumsum(axis=-1)
    reached = (common[..., None] + rates_so_far) / np.maximum(shares_so_far, 1e-300)
    return np.maximum(shares * reached.min(axis=-1, keepdims=True) - private, 0)
