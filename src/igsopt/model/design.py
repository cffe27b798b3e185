"""What a method returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import KEYWORDS, objective_class
from igsopt.model.rates import arrivals, own_part

CERTIFIED, LOCAL, FEASIBLE = "certified", "local optimum", "feasible"
LOOSE = "loose"
"""Of an outer bound whose search stopped early: it holds, but is not within the tolerance."""


def common_status(statuses: Iterable[str]) -> str:
    """Return what can be said of several designs together."""
    distinct = set(statuses)
    return distinct.pop() if len(distinct) == 1 else FEASIBLE


@dataclass(frozen=True, eq=False)
class Design:
    """Transmit signals x_k = a_k d_k + b_k conj(d_k), for proper unit symbols d_k.

    The M x M matrices are built on first use, so a large M costs nothing until then.

    Attributes:
        network: the network that the design is for.
        profile: (..., K), the shares alpha, summing to 1; None for a weighted sum rate.
        weights: (..., K), those of a weighted sum rate, or None.
        precoder, conjugate_precoder: the widely linear precoders a and b. They are (..., K, M, S)
            for a `Network`, and (..., K, M) for the paper's two.
        bound: (...), a proven upper bound on `value` for the problem that the method poses.
        gap: (...), how far the method's convex problems are from optimal at most, in bit/s/Hz.
            For "optimal" it is bound - value.
        fallback: (...), true where the batched engine passed the draw to the cvxpy engine.
        solver: the conic solver that ran, or None if none did.
        status: "certified" if the method proves its optimum and did so on every draw,
            "local optimum" for a search, and "feasible" otherwise.
        nodes: (...), how many nodes "optimal" solved; 0 for the other methods.

    >>> from igsopt import InterferenceChannel, draw_channels, solve
    >>> design = solve(InterferenceChannel(draw_channels(10, users=3, antennas=2), power=10.0))
    >>> design.rates.shape, design.covariance.shape
    ((10, 3), (10, 3, 2, 2))
    """

    network: Network
    profile: np.ndarray | None = field(repr=False)
    precoder: np.ndarray = field(repr=False)
    conjugate_precoder: np.ndarray = field(repr=False)
    bound: np.ndarray
    gap: np.ndarray = field(repr=False)
    fallback: np.ndarray = field(repr=False)
    solver: str | None
    rates: np.ndarray
    """(..., K), in bit/s/Hz, computed from the precoders and never taken from a solver."""
    weights: np.ndarray | None = field(default=None, repr=False)
    status: str = FEASIBLE
    nodes: np.ndarray = field(default_factory=lambda: np.zeros((), int), repr=False)

    @classmethod
    def solving(cls, objective: Objective, **others: Any) -> Self:
        """Return the design whose `objective` is this one."""
        posed: dict[str, Any] = dict.fromkeys(KEYWORDS) | objective.arguments()
        return cls(**posed, **others)

    @property
    def objective(self) -> Objective:
        """What `value` measures."""
        given = {name: getattr(self, name) for name in KEYWORDS}
        return objective_class(given).of(given)

    @cached_property
    def value(self) -> np.ndarray:
        """(...), min_k rates[k] / profile[k], the R of (P1); or sum_k weights[k] rates[k]."""
        return self.objective.value(self.rates)

    @cached_property
    def covariance(self) -> np.ndarray:
        """(..., K, M, M), a a^H + b b^H."""
        both = np.concatenate(self._matrices(), axis=-1)
        return both @ both.conj().mT

    @cached_property
    def pseudo_covariance(self) -> np.ndarray:
        """(..., K, M, M), a b^T + b a^T."""
        a, b = self._matrices()
        half = a @ b.mT
        return half + half.mT

    @cached_property
    def circularity(self) -> np.ndarray:
        """(..., K), |E[s s^T]| / |E[s s^H]| of each user's signal s at its own receiver, 0 to 1.

        With several receive antennas these are Frobenius norms.
        """
        a, b = map(own_part, self.arrivals())
        power, pseudo = (
            np.linalg.norm(matrix, axis=(-2, -1))
            for matrix in (a @ a.conj().mT + b @ b.conj().mT, a @ b.mT + b @ a.mT)
        )
        return np.minimum(pseudo / np.where(power > 0, power, 1), 1)

    def arrivals(self) -> list[np.ndarray]:
        """Return what each receiver gets of each a and b at unit noise, (..., K, N, K, S)."""
        network, links = self.network, self.network.unit_links()
        beams = map(network.unit_beams, (self.precoder, self.conjugate_precoder))
        return [arrivals(links, network.serving, part) for part in beams]

    def _matrices(self) -> list[np.ndarray]:
        shape = (*self.rates.shape, self.network.antennas, self.network.streams)
        return [self.precoder.reshape(shape), self.conjugate_precoder.reshape(shape)]
