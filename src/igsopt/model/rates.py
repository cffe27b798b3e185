"""The achievable rate of improper Gaussian signaling, on any network.

In real form it is (log2 det(D_k + S_k) - log2 det D_k) / 2, where S_k is what user k receives of
its own signal and D_k is its interference plus noise, both 2N x 2N. For N = 1 that is equation (8)
of the paper.
"""

import numpy as np

from igsopt.model.impairments import Distortion, Impairments
from igsopt.model.objectives.base import Objective
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import squared_magnitude


def signal_rates(
    links: np.ndarray,
    serving: np.ndarray,
    impairments: Impairments,
    signals: Signals,
    objective: Objective,
    errors: np.ndarray | None = None,
) -> np.ndarray:
    """Return the users' rates, (..., K), for links (..., K, T, N, M) at unit power and noise.

    They are averages over the slots. The objective says who gets how much of a common stream.
    `errors` are the variances of `channel_errors.py`.
    """
    private, common = slot_rates(links, serving, impairments, signals, errors)
    lengths = signals.fractions[..., None]
    rates = (private * lengths).sum(axis=-2)
    if common is None:
        return rates
    common = np.where(objective.active[..., None, :], common, np.inf)
    for transmitter in np.unique(serving):
        cell = np.flatnonzero(serving == transmitter)
        carried = common[..., cell].min(axis=-1)
        carried = np.vecdot(signals.fractions, np.where(np.isfinite(carried), carried, 0))
        rates[..., cell] += objective.for_users(cell).divided(carried, rates[..., cell])
    return rates


def slot_rates(
    links: np.ndarray,
    serving: np.ndarray,
    impairments: Impairments,
    signals: Signals,
    errors: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray | None]:
    """Return the rates, (..., L, K), at which users decode their own and any common streams."""
    users, transmitters = links.shape[-4:-2]
    links, senders, own = links[..., None, :, :, :, :], signals.senders(serving), np.arange(users)
    via_a = arrivals(links, senders, signals.a)
    splits, leaks = len(senders) > users, None
    if errors is not None:
        sent = (squared_magnitude(signals.a) + squared_magnitude(signals.b)).sum(axis=-1)
        leaks = error_leaks(errors[..., None, :, :, :, :], senders, sent)
        if splits:  # The least of the users' rates counts, and errors rather lower that.
            leaks[..., own, :, users + serving] = 0
    # The formula for proper signals is several times faster.
    is_simple = ~np.asarray(signals.b.any(axis=(-3, -2, -1))) & (not splits and not impairments)
    if is_simple.all() and not splits:
        return decoding_rates(_with_leaks(via_a, leaks), None, own, own), None

    via_b = arrivals(links, senders, signals.b)
    # Where the real and the imaginary part of each symbol land.
    landed = np.concatenate([via_a + via_b, 1j * (via_a - via_b)], axis=-1)
    factors = np.concatenate([landed.real, landed.imag], axis=-3)
    noise = None
    if impairments:
        sent = signals.slot_powers(serving, transmitters)
        noise = noise_factor(impairments.distortion(links), sent, factors)
    factors = _with_leaks(factors, leaks)
    if splits:  # A user decodes its cell's common stream first, and removes it.
        common = users + serving
        private_rates = decoding_rates(factors, noise, own, common)
        return private_rates, decoding_rates(factors, noise, common, common)
    found = decoding_rates(factors, noise, own, own)
    if is_simple.any():  # A draw's last digits must not depend on its batch.
        simple = decoding_rates(_with_leaks(via_a, leaks), None, own, own)
        found = np.where(is_simple[..., None], simple, found)
    return found, None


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


def error_leaks(errors: np.ndarray, senders: np.ndarray, sent: np.ndarray) -> np.ndarray:
    """Return the mean power, (..., K, N, J), that each stream brings through the channels' errors.

    `sent`, (..., J, M), is its power at each antenna.
    """
    if errors.shape[-1] == 1:
        sent = sent.sum(axis=-1, keepdims=True)
    return arrivals(errors, senders, sent[..., None])[..., 0]


def _with_leaks(factors: np.ndarray, leaks: np.ndarray | None) -> np.ndarray:
    """Add the leaks to the factors of `decoding_rates`.

    A stream's own leak is then signal, since its receiver knows the true channel.
    """
    if leaks is None:
        return factors
    if not np.iscomplexobj(factors):
        leaks = np.concatenate([leaks, leaks], axis=-2)
    on_each_axis = np.sqrt(leaks)[..., None] * np.eye(leaks.shape[-2])[:, None]
    return np.concatenate([factors, on_each_axis], axis=-1)


def own_part(heard: np.ndarray) -> np.ndarray:
    """Return each receiver's own signal, (..., K, N, S), from `arrivals`."""
    return np.moveaxis(heard.diagonal(0, -4, -2), -1, -3)


def noise_factor(
    distortion: Distortion, sent: np.ndarray, factors: np.ndarray
) -> np.ndarray | None:
    """Return a real factor, (..., K, 2N, columns), of the distortion at each receiver.

    `sent` has each antenna's power, (..., T, M), and `factors` are as in `decoding_rates`.
    """
    if not distortion:
        return None
    along_real, along_imaginary = np.split((factors**2).sum(axis=(-2, -1)), 2, axis=-1)
    added = distortion.received * (along_real + along_imaginary) / 2
    both = np.sqrt(added)[..., None] * np.eye(added.shape[-1])
    if distortion.paths:
        both = np.concatenate([distortion.gains(sent), both], axis=-1)
    return np.block([[both.real, -both.imag], [both.imag, both.real]])


def decoding_rates(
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
