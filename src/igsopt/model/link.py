"""Send Gaussian symbols through a design, and measure what arrives."""

import math
from dataclasses import dataclass

import numpy as np

from igsopt.model.checks import as_count
from igsopt.model.design import Design
from igsopt.model.memory import check_memory
from igsopt.model.rates import arrivals

_CHUNK_SAMPLES = 500_000
_WORKING_BYTES = 200  # for each sample of a chunk


@dataclass(frozen=True, eq=False)
class Reception:
    """Samples at each receiver, (..., K, N), in units of its noise's standard deviation.

    Attributes:
        signal, interference, noise: the three parts of what the receiver hears.
        rates: (..., K), estimated from the received samples and the symbols alone, in bit/s/Hz.
    """

    signal: np.ndarray
    interference: np.ndarray
    noise: np.ndarray
    rates: np.ndarray


def simulate_link(design: Design, symbols: int = 10_000, seed: int = 0) -> Reception:
    """Transmit `symbols` symbols a user. Every draw of a batch gets the same symbols and noise.

    The rate estimate is the Gaussian mutual information of the samples: half the log-ratio of the
    determinants of the real 2 x 2 covariance of y_k, before and after regression on d_k. Its
    standard error is at most 2.1 / sqrt(symbols) bit.

    >>> from igsopt import InterferenceChannel, solve
    >>> design = solve(InterferenceChannel([[[1.0]]], power=3.0))
    >>> simulate_link(design, symbols=100_000).rates.round(1)
    array([2.])
    """
    if not isinstance(design, Design):
        raise ValueError(f"design must come from igsopt.solve, not be a {type(design).__name__}")
    symbols, seed = as_count("symbols", symbols, 10, 10**12), as_count("seed", seed, 0, 2**128)
    network, shape = design.network, (*design.rates.shape, symbols)
    check_memory(
        32 * math.prod(shape) + _WORKING_BYTES * max(network.users * symbols, _CHUNK_SAMPLES),
        f"{symbols:,} symbols for {design.rates.size:,} receivers",
        "lower symbols, or simulate fewer draws at a time",
    )
    real, imaginary = np.random.default_rng(seed).normal(size=(2, 2, network.users, symbols))
    data, noise = (real + 1j * imaginary) / np.sqrt(2)
    gains = network.unit_gains() / np.sqrt(network.power)[:, None]
    via_a, via_b = (
        arrivals(gains, beams).reshape(-1, network.users, network.users)
        for beams in (design.precoder, design.conjugate_precoder)
    )
    own, sent = np.eye(network.users), _as_real(data)
    unmixing = np.linalg.pinv(sent)
    parts = np.empty((2, len(via_a), *data.shape), complex)
    estimate = np.empty(via_a.shape[:2])
    step = max(1, _CHUNK_SAMPLES // data.size)
    for chunk in (slice(start, start + step) for start in range(0, len(via_a), step)):
        for part, mask in zip(parts, (own, 1 - own), strict=True):
            part[chunk] = (via_a[chunk] * mask) @ data + (via_b[chunk] * mask) @ data.conj()
        received = _as_real(parts[0, chunk] + parts[1, chunk] + noise)
        unexplained = received - received @ unmixing @ sent
        before, after = (np.linalg.slogdet(part @ part.mT)[1] for part in (received, unexplained))
        estimate[chunk] = (before - after) / np.log(4)
    signal, interference = parts.reshape(2, *shape)
    return Reception(
        signal, interference, np.broadcast_to(noise, shape), estimate.reshape(shape[:-1])
    )


def _as_real(samples: np.ndarray) -> np.ndarray:
    return np.stack([samples.real, samples.imag], axis=-2)
