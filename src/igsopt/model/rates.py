"""The achievable rate of improper Gaussian signaling, on any network.

In real form it is (log2 det(D_k + S_k) - log2 det D_k) / 2, where S_k is what user k receives of
its own signal and D_k is its interference plus noise, both 2N x 2N. For N = 1 that is equation (8)
of the paper.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.networks import Network, check_network

_VALIDITY = 1e-6
OVER_BUDGET = 1 + 1e-6
"""Beyond this share of a budget, rounding to single precision is no excuse."""


def rates(network: Network, covariance: ArrayLike, pseudo_covariance: ArrayLike) -> np.ndarray:
    """Return each user's rate in bit/s/Hz, (..., K), with interference treated as noise.

    For one receive antenna, R_k = log2((C_y^2 - |C~_y|^2) / (C_s^2 - |C~_s|^2)) / 2, where y is
    what receiver k hears, s is its interference plus noise, C is a variance and C~ a
    pseudo-variance. Signals that exceed a budget get their rates, and a warning.

    Args:
        covariance, pseudo_covariance: (..., K, M, M), E[x x^H] and E[x x^T] of each user's signal.

    >>> from igsopt import InterferenceChannel
    >>> rates(InterferenceChannel([[[1.0]]], power=3.0), [[[3.0]]], [[[0.0]]]).round(6)
    array([2.])
    """
    check_network(network)
    links = network.unit_links() / np.sqrt(network.budgets)[:, None, None]
    links = links[..., network.serving, :, :]  # (..., receiver, user, N, M)
    shape = (network.users, network.antennas, network.antennas)

    def received(name: str, matrices: ArrayLike, right: np.ndarray) -> np.ndarray:
        array = as_numbers(name, matrices, complex)
        if array.shape[-3:] != shape:
            raise ValueError(
                f"{name} must have the shape (..., K, M, M) = {shape}, not {array.shape}"
            )
        return links @ array[..., None, :, :, :] @ right

    plain = received("covariance", covariance, links.conj().mT)
    pseudo = received("pseudo_covariance", pseudo_covariance, links.mT)
    total, difference = plain + pseudo, plain - pseudo
    variances, axes = np.linalg.eigh(
        np.block([[total.real, -difference.imag], [total.imag, difference.real]])
    )
    largest = np.abs(covariance).max(axis=(-2, -1))[..., None, :]
    if (variances[..., 0] < -_VALIDITY * largest * (np.abs(links) ** 2).sum(axis=(-2, -1))).any():
        raise ValueError("covariance and pseudo_covariance are not a valid pair")
    power = np.trace(covariance, axis1=-2, axis2=-1).real
    if (excess := budget_use(network, power).max(initial=0)) > OVER_BUDGET:
        warnings.warn(
            f"these signals spend up to {excess:.6g} times a transmitter's power, so their rates "
            "cannot be compared with a design's value or bound",
            stacklevel=2,
        )
    return _rates_of((axes * np.sqrt(np.maximum(variances, 0))[..., None, :]).swapaxes(-3, -2))


def budget_use(network: Network, power: np.ndarray) -> np.ndarray:
    """Return the share of each budget, (..., T), that the users' powers, (..., K), take."""
    return power @ np.eye(network.transmitters)[network.serving] / network.budgets


def arrivals(links: np.ndarray, serving: np.ndarray, beams: np.ndarray) -> np.ndarray:
    """Return what receiver k gets of user j's beams, (..., K, N, K, S).

    Args:
        links: (..., K, T, N, M).
        beams: (..., K, M, S).
    """
    users, transmitters, rx_antennas, antennas = links.shape[-4:]
    streams = beams.shape[-1]
    rows = links.swapaxes(-4, -3).reshape(
        *links.shape[:-4], transmitters, users * rx_antennas, antennas
    )
    if transmitters == 1:
        columns = beams.swapaxes(-3, -2).reshape(*beams.shape[:-3], antennas, users * streams)
        heard = rows[..., 0, :, :] @ columns
    else:
        heard = (rows[..., serving, :, :] @ beams).swapaxes(-3, -2)
    return heard.reshape(
        *heard.shape[: -2 - (transmitters > 1)], users, rx_antennas, users, streams
    )


def own_part(heard: np.ndarray) -> np.ndarray:
    """Return each receiver's own signal, (..., K, N, S), from `arrivals`."""
    return np.moveaxis(heard.diagonal(0, -4, -2), -1, -3)


def precoder_rates(
    links: np.ndarray, serving: np.ndarray, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return `rates` at unit noise, (..., K), from the factors a, b, (..., K, M, S)."""
    via_a = arrivals(links, serving, a)
    via_b = arrivals(links, serving, b) if b.any() else 0
    # Where the real and the imaginary part of each symbol land.
    landed = np.concatenate([via_a + via_b, 1j * (via_a - via_b)], axis=-1)
    return _rates_of(np.concatenate([landed.real, landed.imag], axis=-3))


def _rates_of(factors: np.ndarray) -> np.ndarray:
    """Return the rates from real factors of what receiver k gets of user j, (..., K, 2N, K, C).

    Working on factors avoids the cancellation in det D_k, which at high SNR takes all its digits.
    """
    users, columns = factors.shape[-2:]
    interference = factors * (1 - np.eye(users))[:, None, :, None]
    interference = interference.reshape(*factors.shape[:-2], users * columns)
    return _whiten(_whiten(interference, own_part(factors))[1])[0] / np.log(4)


def _whiten(noise: np.ndarray, signal: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """For L L^T = I + G G^T with G = `noise`, (..., n, p), return ln det(L L^T) and L^-1 `signal`.

    This is modified Gram-Schmidt on the rows of [I, G].
    """
    size = noise.shape[-2]
    rows = [noise[..., row, :] for row in range(size)]
    carried = [] if signal is None else [signal[..., row, :] for row in range(size)]
    # Each row's part in the columns of I, left of its own 1.
    mixed = [np.zeros((*noise.shape[:-2], size)) for _ in range(size)]
    log_determinant = np.zeros(noise.shape[:-2])
    for row in range(size):
        excess = _inner(rows[row], rows[row]) + _inner(mixed[row], mixed[row])
        log_determinant += np.log1p(excess[..., 0])
        mixed[row][..., row] = 1
        for later in range(row + 1, size):
            share = (_inner(rows[later], rows[row]) + _inner(mixed[later], mixed[row])) / (
                1 + excess
            )
            for part in (rows, mixed, carried) if carried else (rows, mixed):
                part[later] = part[later] - share * part[row]
        if carried:
            carried[row] = carried[row] / np.sqrt(1 + excess)
    return log_determinant, np.stack(carried, axis=-2) if carried else noise


def _inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", first, second)[..., None]
