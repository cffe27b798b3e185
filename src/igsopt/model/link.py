"""Send Gaussian symbols through a design, and measure what arrives."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from igsopt.model.design import Design
from igsopt.model.rates import arrivals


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
    for name, value, least in ("symbols", symbols, 10), ("seed", seed, 0):
        if not isinstance(value, Integral) or value < least:
            raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    network = design.network
    real, imaginary = np.random.default_rng(seed).normal(size=(2, 2, network.users, symbols))
    data, noise = (real + 1j * imaginary) / np.sqrt(2)
    gains = network.unit_gains() / np.sqrt(network.power)[:, None]
    via_a, via_b = arrivals(gains, design.precoder), arrivals(gains, design.conjugate_precoder)
    own = np.eye(network.users)
    signal, interference = (
        (via_a * mask) @ data + (via_b * mask) @ data.conj() for mask in (own, 1 - own)
    )

    received, sent = _as_real(signal + interference + noise), _as_real(data)
    unexplained = received - received @ np.linalg.pinv(sent) @ sent
    before, after = (np.linalg.slogdet(part @ part.mT)[1] for part in (received, unexplained))
    estimate = (before - after) / np.log(4)
    return Reception(signal, interference, np.broadcast_to(noise, signal.shape), estimate)


def _as_real(samples: np.ndarray) -> np.ndarray:
    return np.stack([samples.real, samples.imag], axis=-2)
