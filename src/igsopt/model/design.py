"""What a method returns."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from igsopt.model.networks import Network
from igsopt.model.rates import arrivals, profile_value


@dataclass(frozen=True, eq=False)
class Design:
    """Transmit signals x_k = a_k d_k + b_k conj(d_k), for proper unit symbols d_k.

    The M x M matrices are built on first use, so a large M costs nothing until then.

    Attributes:
        network: the network that the design is for.
        profile: (..., K), the shares alpha, summing to 1.
        precoder, conjugate_precoder: (..., K, M), the widely linear precoders a and b.
        bound: (...), a proven upper bound on `value` for the problem that the method poses.
        gap: (...), how far the method's convex problems are from optimal at most, in bit/s/Hz.
        fallback: (...), true where the batched engine passed the draw to the cvxpy engine.
        solver: the conic solver that ran, or None if none did.

    >>> from igsopt import InterferenceChannel, draw_channels, solve
    >>> design = solve(InterferenceChannel(draw_channels(10, users=3, antennas=2), power=10.0))
    >>> design.rates.shape, design.covariance.shape
    ((10, 3), (10, 3, 2, 2))
    """

    network: Network
    profile: np.ndarray = field(repr=False)
    precoder: np.ndarray = field(repr=False)
    conjugate_precoder: np.ndarray = field(repr=False)
    bound: np.ndarray
    gap: np.ndarray = field(repr=False)
    fallback: np.ndarray = field(repr=False)
    solver: str | None
    rates: np.ndarray
    """(..., K), in bit/s/Hz, computed from the precoders and never taken from a solver."""

    @cached_property
    def value(self) -> np.ndarray:
        """(...), min_k rates[k] / profile[k], the R of (P1)."""
        return profile_value(self.rates, self.profile)

    @cached_property
    def covariance(self) -> np.ndarray:
        """(..., K, M, M), a a^H + b b^H."""
        both = np.stack([self.precoder, self.conjugate_precoder], axis=-1)
        return both @ both.conj().mT

    @cached_property
    def pseudo_covariance(self) -> np.ndarray:
        """(..., K, M, M), a b^T + b a^T."""
        half = self.precoder[..., :, None] * self.conjugate_precoder[..., None, :]
        return half + half.mT

    @cached_property
    def circularity(self) -> np.ndarray:
        """(..., K), |E[s^2]| / E[|s|^2] of each user's signal s at its own receiver, 0 to 1."""
        gains = self.network.unit_gains()
        via_a, via_b = (
            np.abs(arrivals(gains, beams).diagonal(0, -2, -1))
            for beams in (self.precoder, self.conjugate_precoder)
        )
        power = via_a**2 + via_b**2
        return np.minimum(2 * via_a * via_b / np.where(power > 0, power, 1), 1)
