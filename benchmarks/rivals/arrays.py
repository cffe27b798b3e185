"""What the scripts share."""

import numpy as np


def power(x: np.ndarray) -> np.ndarray:
    return x.real**2 + x.imag**2


def diagonal(x: np.ndarray) -> np.ndarray:
    return np.einsum("...ii->...i", x)


def unit(beams: np.ndarray) -> np.ndarray:
    """Scale each matrix to the power 1."""
    return beams / np.sqrt(power(beams).sum(axis=(-2, -1), keepdims=True))


def stands_still(history: list[np.ndarray], best: np.ndarray) -> bool:
    """Tell whether ten steps changed no draw's value by more than 1e-4."""
    return len(history) > 10 and bool((np.ptp(history[-10:], axis=0) < 1e-4 * best).all())


def split_value(private: np.ndarray, common: np.ndarray, max_min: bool) -> np.ndarray:
    """Return the sum rate, or the least rate once the common stream has filled up the weakest."""
    carried = common.min(axis=-1, keepdims=True)
    if not max_min:
        return private.sum(axis=-1) + carried[..., 0]
    filled = carried + np.sort(private).cumsum(axis=-1)
    return (filled / np.arange(1, private.shape[-1] + 1)).min(axis=-1)
