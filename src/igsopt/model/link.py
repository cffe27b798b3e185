"""Send Gaussian symbols through a design, and measure what arrives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from igsopt.model.checks import as_count
from igsopt.model.design import Design
from igsopt.model.memory import check_memory

_CHUNK_SAMPLES = 500_000
_WORKING_BYTES = 200  # for each sample of a chunk


@dataclass(frozen=True, eq=False)
class Reception:
    """Samples at each receiver, in units of its noise's standard deviation.

    They are (..., K, N, symbols) for a `Network`, and (..., K, symbols) for the paper's two.
    With time slots, the axis L comes before K.

    Attributes:
        signal, interference, noise: the three parts of what the receiver hears. Distortion is
            part of the interference.
        rates: (..., K), estimated from the received samples and the symbols alone, in bit/s/Hz.
    """

    signal: np.ndarray
    interference: np.ndarray
    noise: np.ndarray
    rates: np.ndarray


def simulate_link(design: Design, symbols: int = 10_000, seed: int = 0) -> Reception:
    """Transmit `symbols` symbols a user. Every draw of a batch gets the same symbols and noise.

    The rate estimate is the Gaussian mutual information of the samples: half the log-ratio of the
    determinants of the real 2N x 2N covariance of y_k, before and after regression on d_k. Its
    standard error is at most 2.1 sqrt(N / symbols) bit.

    >>> from igsopt import InterferenceChannel, solve
    >>> design = solve(InterferenceChannel([[[1.0]]], power=3.0))
    >>> simulate_link(design, symbols=100_000).rates.round(1)
    array([2.])
    """
    if not isinstance(design, Design):
        raise ValueError(f"design must come from igsopt.solve, not be a {type(design).__name__}")
    symbols, seed = as_count("symbols", symbols, 10, 10**12), as_count("seed", seed, 0, 2**128)
    if design.common_precoder is not None:
        raise ValueError(
            "simulate_link does not decode common streams, so it takes no split design"
        )
    network, shape = design.network, design.circularity.shape  # With slots, (..., L, K).
    users, rx_antennas, streams = network.users, network.rx_antennas, network.streams
    receivers = math.prod(shape) * rx_antennas
    check_memory(
        32 * receivers * symbols
        + _WORKING_BYTES * max(users * rx_antennas * symbols, _CHUNK_SAMPLES),
        f"{symbols:,} symbols for {receivers:,} receive antennas",
        "lower symbols, or simulate fewer draws at a time",
    )
    if symbols < 5 * (rx_antennas + streams):
        raise ValueError(f"symbols must be at least {5 * (rx_antennas + streams)} for this network")
    rng = np.random.default_rng(seed)
    real, imaginary = rng.normal(size=(2, 2, users, rx_antennas, symbols))
    data, noise = (real + 1j * imaginary) / np.sqrt(2)
    distortion = _Distortion(design, rng, symbols) if network.impairments else None
    sent, data = _as_real(data[:, :streams]), data[:, :streams].reshape(-1, symbols)
    unmixing = np.linalg.pinv(sent)
    own = np.kron(np.eye(users), np.ones((rx_antennas, streams)))
    via_a, via_b = (heard.reshape(-1, *own.shape) for heard in design.arrivals())
    parts = np.empty((2, len(via_a), len(own), symbols), complex)
    estimate = np.empty((len(via_a), users))
    step = max(1, _CHUNK_SAMPLES // noise.size)
    for chunk in (slice(start, start + step) for start in range(0, len(via_a), step)):
        for part, mask in zip(parts, (own, 1 - own), strict=True):
            part[chunk] = (via_a[chunk] * mask) @ data + (via_b[chunk] * mask) @ data.conj()
        if distortion:
            parts[1, chunk] += distortion.heard(chunk, parts[:, chunk].sum(axis=0))
        received = _as_real(parts[:, chunk].sum(axis=0).reshape(-1, *noise.shape) + noise)
        unexplained = received - received @ unmixing @ sent
        before, after = (np.linalg.slogdet(part @ part.mT)[1] for part in (received, unexplained))
        estimate[chunk] = (before - after) / np.log(4)

    has_antenna_axis = len(network.precoder_shape) == 3
    noise = noise if has_antenna_axis else noise[:, 0]
    signal, interference = parts.reshape(2, *shape[:-1], *noise.shape)
    noise = np.broadcast_to(noise, signal.shape)
    rates = estimate.reshape(shape)
    if design.fractions is not None:
        rates = (rates * design.fractions[..., None]).sum(axis=-2)
    return Reception(signal, interference, noise, rates)


class _Distortion:
    """Proper noise at every antenna, in proportion to the signal power there."""

    def __init__(self, design: Design, rng: np.random.Generator, symbols: int) -> None:
        network = design.network
        links = network.unit_links()
        distortion = network.impairments.distortion(links)
        distortion = replace(distortion, paths=distortion.paths or (0 * links,))
        power = design.signals.antenna_powers(network.serving, network.transmitters)
        gains = distortion.gains(power / network.budgets[:, None])
        rows, antennas = network.users * network.rx_antennas, gains.shape[-1]
        check_memory(48 * antennas * symbols, f"{symbols:,} distorted symbols", "lower symbols")
        self._gains, self._received = gains.reshape(-1, rows, antennas), distortion.received
        samples = rng.normal(size=(antennas + rows, 2 * symbols)).view(complex) / np.sqrt(2)
        self._of_senders, self._of_receivers = np.split(samples, [antennas])

    def heard(self, draws: slice, signals: np.ndarray) -> np.ndarray:
        """Return the distortion at the antennas that receive `signals`, (draws, K N, symbols)."""
        level = np.sqrt(self._received * np.mean(np.abs(signals) ** 2, axis=-1, keepdims=True))
        return self._gains[draws] @ self._of_senders + level * self._of_receivers


def _as_real(samples: np.ndarray) -> np.ndarray:
    return np.concatenate([samples.real, samples.imag], axis=-2)
