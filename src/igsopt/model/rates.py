"""The achievable rate of improper Gaussian signaling, equation (8) of the paper."""

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.networks import Network, check_network

_VALIDITY = 1e-6


def rates(network: Network, covariance: ArrayLike, pseudo_covariance: ArrayLike) -> np.ndarray:
    """Return each user's rate in bit/s/Hz, (..., K), with interference treated as noise.

    R_k = log2((C_y^2 - |C~_y|^2) / (C_s^2 - |C~_s|^2)) / 2, where y is what receiver k hears, s is
    its interference plus noise, C is a variance and C~ a pseudo-variance.

    Args:
        covariance, pseudo_covariance: (..., K, M, M), E[x x^H] and E[x x^T] of each user's signal.

    >>> from igsopt import InterferenceChannel
    >>> rates(InterferenceChannel([[[1.0]]]), [[[3.0]]], [[[0.0]]]).round(6)
    array([2.])
    """
    check_network(network)
    rows = network.unit_gains() / np.sqrt(network.power)[:, None]
    rows = rows.swapaxes(-3, -2)  # (..., transmitter, receiver, M)
    shape = (network.users, network.antennas, network.antennas)

    def received(name: str, matrices: ArrayLike, right: np.ndarray) -> np.ndarray:
        array = as_numbers(name, matrices, complex)
        if array.shape[-3:] != shape:
            raise ValueError(
                f"{name} must have the shape (..., K, M, M) = {shape}, not {array.shape}"
            )
        return np.multiply(rows @ array, right).sum(axis=-1).mT

    power = received("covariance", covariance, rows.conj()).real
    pseudo = received("pseudo_covariance", pseudo_covariance, rows)
    ceiling = (np.abs(rows) ** 2).sum(axis=-1).mT * np.abs(covariance).max(axis=(-2, -1))[
        ..., None, :
    ]
    if (np.abs(pseudo) > power + _VALIDITY * ceiling).any():
        raise ValueError("covariance and pseudo_covariance are not a valid pair")

    def log_determinant(mask: np.ndarray) -> np.ndarray:
        total, improper = (power * mask).sum(axis=-1), np.abs((pseudo * mask).sum(axis=-1))
        return np.log1p(np.maximum(total + improper, 0)) + np.log1p(np.maximum(total - improper, 0))

    others = 1 - np.eye(network.users)
    return (log_determinant(np.ones(1)) - log_determinant(others)) / np.log(4)


def arrivals(gains: np.ndarray, beams: np.ndarray) -> np.ndarray:
    """Return g_kj t_j, (..., K, K), from gains (..., K, K or 1, M) and beams (..., K, M)."""
    return (gains.swapaxes(-3, -2) @ beams[..., None])[..., 0].mT


def precoder_rates(gains: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return `rates` at unit noise, (..., K), from the factors a, b, (..., K, M), of the matrices.

    Working on the axes of the interference ellipse avoids the cancellation in C_s^2 - |C~_s|^2.
    """
    via_a, via_b = arrivals(gains, a), arrivals(gains, b)
    others = 1 - np.eye(a.shape[-2])
    turn = np.exp(-0.5j * np.angle((np.multiply(via_a, via_b) * others).sum(axis=-1)))[..., None]
    # Where the real and the imaginary part of each symbol land.
    first, second = np.multiply(via_a + via_b, turn), np.multiply(1j * (via_a - via_b), turn)
    major, minor = first.real**2 + second.real**2, first.imag**2 + second.imag**2
    area = (first.real * second.imag - first.imag * second.real) ** 2
    wide, narrow = 1 + (major * others).sum(axis=-1), 1 + (minor * others).sum(axis=-1)
    major, minor, area = (part.diagonal(0, -2, -1) for part in (major, minor, area))
    return np.log1p(major / wide + minor / narrow + area / (wide * narrow)) / np.log(4)


def profile_value(user_rates: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return the R of (P1), (...): the least rate / share among users whose share is not zero."""
    ratio = np.divide(user_rates, shares, out=np.full(user_rates.shape, np.inf), where=shares > 0)
    return ratio.min(axis=-1)
