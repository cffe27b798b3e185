"""What a design can know of the true channels: an estimate, and the variance of its error.

Each entry of h - estimate is taken to be proper Gaussian, and independent of all others. Variances
are (..., K, T, N, M), or (..., K, T, N, 1) where all antennas of a link have the same.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers

_PLAUSIBLE = 100  # times the strongest gain


def as_estimate(estimate: ArrayLike, shape: tuple[int, ...], batch_axes: int) -> np.ndarray:
    """Check an estimate of channels of this shape. Several draws may share one."""
    array, one_draw = as_numbers("estimate", estimate, complex), shape[batch_axes:]
    if array.shape[-len(one_draw) :] != one_draw or not _broadcasts(array.shape, shape):
        raise ValueError(
            f"estimate must have the shape of h, {shape}, not {array.shape}; along the batch's "
            "axes, one estimate may stand for all draws"
        )
    return array


def as_variance(variance: ArrayLike, h: np.ndarray, batch_axes: int) -> np.ndarray:
    """Check the variance of the error in an estimate of h."""
    shape = h.shape
    if np.iscomplexobj(variance):
        raise ValueError("error_variance must be real: it is the mean of |h - estimate|^2")
    array = as_numbers("error_variance", variance, float)
    if not _broadcasts(array.shape, shape):
        raise ValueError(
            f"error_variance must be one number or broadcast against h, {shape}, "
            f"but it has the shape {array.shape}"
        )
    if (array < 0).any():
        raise ValueError(
            f"error_variance must not be negative (it is not in dB), but has {array.min():g}"
        )
    one_draw = shape[batch_axes:]
    if 0 < array.ndim < len(one_draw) and array.shape[-1] > 1 and array.shape[-1] in one_draw[:-1]:
        warnings.warn(
            f"the last axis of error_variance, {array.shape}, was taken for the transmit antennas; "
            f"to be clear, give it all {len(one_draw)} axes of a draw, with 1 where it is constant",
            stacklevel=1,
        )
    if h.size and array.max() > _PLAUSIBLE * np.abs(h).max() ** 2 > 0:
        warnings.warn(
            f"error_variance, up to {array.max():.3g}, is far above every |h|^2. It has their "
            "unit, and is not a share of the channel's power as csi_error is",
            stacklevel=1,
        )
    return array


def sampled_links(links: np.ndarray, variance: np.ndarray, count: int) -> np.ndarray:
    """Return an even `count` of channels that may be the true ones, (B, count, K, T, N, M).

    Every draw gets the same errors, and every count other ones. They come in opposite pairs, which
    takes most of the sampling error out of a mean.
    """
    *sizes, antennas = links.shape[1:]
    normal = np.random.default_rng(count).normal(size=(count // 2, *sizes, 2 * antennas))
    errors = np.concatenate([normal, -normal]).view(complex)
    return links[:, None] + np.sqrt(variance / 2)[:, None] * errors


def _broadcasts(given: tuple[int, ...], shape: tuple[int, ...]) -> bool:
    pairs = zip(given[::-1], shape[::-1], strict=False)
    return len(given) <= len(shape) and all(size in (1, wanted) for size, wanted in pairs)
