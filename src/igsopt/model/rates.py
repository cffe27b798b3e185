"""The achievable rate of improper Gaussian signaling, on any network.

In real form it is (log2 det(D_k + S_k) - log2 det D_k) / 2, where S_k is what user k receives of
its own signal and D_k is its interference plus noise, both 2N x 2N. For N = 1 that is equation (8)
of the paper.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.impairments import Distortion, Impairments
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.base import Objective
from igsopt.model.signals import Signals

_VALIDITY, _UNDERFLOW = 1e-6, 1e-140
OVER_BUDGET = 1 + 1e-6
"""Beyond this share of a budget, rounding to single precision is no excuse."""


def rates(network: Network, covariance: ArrayLike, pseudo_covariance: ArrayLike) -> np.ndarray:
    """Return each user's rate in bit/s/Hz, (..., K), with interference treated as noise.

    For one receive antenna, R_k = log2((C_y^2 - |C~_y|^2) / (C_s^2 - |C~_s|^2)) / 2, where y is
    what receiver k hears, s is its interference plus noise, C is a variance and C~ a
    pseudo-variance. The network's distortion counts as noise. Signals that exceed a budget get
    their rates, and a warning.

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
    rounding = _VALIDITY * largest * (np.abs(links) ** 2).sum(axis=(-2, -1)) + _UNDERFLOW
    if (variances[..., 0] < -rounding).any():
        raise ValueError("covariance and pseudo_covariance are not a valid pair")
    each = np.diagonal(covariance, 0, -2, -1).real / network.budgets[network.serving, None]
    sent = np.eye(network.transmitters)[network.serving].T @ each
    if (excess := network.budget_layout.use(sent).max(initial=0)) > OVER_BUDGET:
        owner = "site" if network.budget_layout.are_divided else "transmitter"
        warnings.warn(
            f"these signals spend up to {excess:.6g} times a {owner}'s power, so their rates "
            "cannot be compared with a design's value or bound",
            stacklevel=2,
        )
    factors = (axes * np.sqrt(np.maximum(variances, 0))[..., None, :]).swapaxes(-3, -2)
    distortion = _noise_factor(network.impairments.distortion(network.unit_links()), sent, factors)
    own = np.arange(network.users)
    return _decoding_rates(factors, distortion, own, own)


def signal_rates(
    links: np.ndarray,
    serving: np.ndarray,
    impairments: Impairments,
    signals: Signals,
    objective: Objective,
) -> np.ndarray:
    """Return the users' rates, (..., K), for links (..., K, T, N, M) at unit power and noise.

    They are averages over any slots. The objective says who gets how much of a common stream.
    """
    if signals.fractions is not None:
        in_slots = Signals(signals.a, signals.b)
        each = signal_rates(links[..., None, :, :, :, :], serving, impairments, in_slots, objective)
        return (each * signals.fractions[..., None]).sum(axis=-2)
    a, b, senders = signals.streams(serving)
    via_a = arrivals(links, senders, a)
    users, transmitters = links.shape[-4:-2]
    own, is_proper = np.arange(users), ~np.asarray(b.any(axis=(-3, -2, -1)))
    is_plain = signals.common_a is None and not impairments
    if is_plain and is_proper.all():
        return _decoding_rates(via_a, None, own, own)
    via_b = arrivals(links, senders, b)
    # Where the real and the imaginary part of each symbol land.
    landed = np.concatenate([via_a + via_b, 1j * (via_a - via_b)], axis=-1)
    factors = np.concatenate([landed.real, landed.imag], axis=-3)
    distortion = None
    if impairments:
        sent = signals.antenna_powers(serving, transmitters)
        distortion = _noise_factor(impairments.distortion(links), sent, factors)
    if signals.common_a is None:
        found = _decoding_rates(factors, distortion, own, own)
        if is_plain and is_proper.any():  # A draw's last digits must not depend on its batch.
            found = np.where(is_proper[..., None], _decoding_rates(via_a, None, own, own), found)
        return found

    # A user decodes its cell's common stream first, and removes it.
    common = users + serving
    private_rates = _decoding_rates(factors, distortion, own, common)
    decodable = _decoding_rates(factors, distortion, common, common)
    decodable = np.where(objective.active, decodable, np.inf)
    for transmitter in np.unique(serving):
        cell = np.flatnonzero(serving == transmitter)
        carried = decodable[..., cell].min(axis=-1)
        carried = np.where(np.isfinite(carried), carried, 0)
        parts = objective.for_users(cell).divided(carried, private_rates[..., cell])
        private_rates[..., cell] += parts
    return private_rates


def arrivals(links: np.ndarray, senders: np.ndarray, beams: np.ndarray) -> np.ndarray:
    """Return what receiver k gets of stream j's beams, (..., K, N, J, S).

    Args:
        links: (..., K, T, N, M).
        senders: (J,), each stream's transmitter.
        beams: (..., J, M, S).
    """
    users, transmitters, rx_antennas, antennas = links.shape[-4:]
    streams, symbols = len(senders), beams.shape[-1]
    rows = links.swapaxes(-4, -3).reshape(
        *links.shape[:-4], transmitters, users * rx_antennas, antennas
    )
    if transmitters == 1:
        columns = beams.swapaxes(-3, -2).reshape(*beams.shape[:-3], antennas, streams * symbols)
        heard = rows[..., 0, :, :] @ columns
        batch = heard.shape[:-2]
    else:
        heard = (rows[..., senders, :, :] @ beams).swapaxes(-3, -2)
        batch = heard.shape[:-3]
    return heard.reshape(*batch, users, rx_antennas, streams, symbols)


def own_part(heard: np.ndarray) -> np.ndarray:
    """Return each receiver's own signal, (..., K, N, S), from `arrivals`."""
    return np.moveaxis(heard.diagonal(0, -4, -2), -1, -3)


def _noise_factor(
    distortion: Distortion, sent: np.ndarray, factors: np.ndarray
) -> np.ndarray | None:
    """Return a real factor, (..., K, 2N, columns), of the distortion at each receiver.

    `sent` has each antenna's power, (..., T, M), and `factors` are as in `_decoding_rates`.
    """
    if not distortion:
        return None
    along_real, along_imaginary = np.split((factors**2).sum(axis=(-2, -1)), 2, axis=-1)
    added = distortion.received * (along_real + along_imaginary) / 2
    both = np.sqrt(added)[..., None] * np.eye(added.shape[-1])
    if distortion.paths:
        both = np.concatenate([distortion.gains(sent), both], axis=-1)
    return np.block([[both.real, -both.imag], [both.imag, both.real]])


def _decoding_rates(
    factors: np.ndarray, distortion: np.ndarray | None, wanted: np.ndarray, removed: np.ndarray
) -> np.ndarray:
    """Return the rate at which user k decodes the stream wanted[k], once removed[k] is gone.

    `factors`, (..., K, 2N, J, C), are real factors of what receiver k gets of stream j. For proper
    signals they may be the complex ones, (..., K, N, J, S). Working on factors avoids the
    cancellation in det D_k, which at high SNR takes all its digits.
    """
    streams, columns = factors.shape[-2:]
    each, users = np.arange(streams), np.arange(len(wanted))
    interferes = (each != wanted[:, None]) & (each != removed[:, None])
    noise = factors * interferes[:, None, :, None]
    noise = noise.reshape(*factors.shape[:-2], streams * columns)
    if distortion is not None:
        noise = np.concatenate([noise, distortion], axis=-1)
    signal = factors.swapaxes(-3, -2)[..., users, wanted, :, :]
    whitened = _whiten(noise, signal)[1]
    return _whiten(whitened)[0] / np.log(2 if np.iscomplexobj(factors) else 4)


def _whiten(noise: np.ndarray, signal: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """For L L^T = I + G G^T with G = `noise`, (..., n, p), return ln det(L L^T) and L^-1 `signal`.

    This is modified Gram-Schmidt on the rows of [I, G].
    """
    size = noise.shape[-2]
    rows = [noise[..., row, :] for row in range(size)]
    carried = [] if signal is None else [signal[..., row, :] for row in range(size)]
    # Each row's part in the columns of I, left of its own 1.
    mixed = [np.zeros((*noise.shape[:-2], size), noise.dtype) for _ in range(size)]
    log_determinant = np.zeros(noise.shape[:-2])
    for row in range(size):
        excess = (_inner(rows[row], rows[row]) + _inner(mixed[row], mixed[row])).real
        log_determinant += np.log1p(excess[..., 0])
        mixed[row][..., row] = 1
        for later in range(row + 1, size):
            share = (_inner(rows[later], rows[row]) + _inner(mixed[later], mixed[row])) / (
                1 + excess
            )
            for part in (rows, mixed, carried) if carried else (rows, mixed):
                part[later] = part[later] - np.multiply(share, part[row])
        if carried:
            carried[row] = carried[row] / np.sqrt(1 + excess)
    return log_determinant, np.stack(carried, axis=-2) if carried else noise


def _inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    if np.iscomplexobj(first):
        return np.vecdot(second, first)[..., None]
    return np.einsum("...i,...i->...", first, second)[..., None]
