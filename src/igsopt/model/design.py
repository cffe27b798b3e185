"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import KEYWORDS, objective_class
from igsopt.model.precoders import SIGNAL_NAMES, as_signals
from igsopt.model.rates import arrivals, own_part
from igsopt.model.result import Result
from igsopt.model.signals import Signals
from igsopt.model.solution import FEASIBLE


@dataclass(frozen=True, eq=False)
class Design:
    """Transmit signals x_k = a_k d_k + b_k conj(d_k), for proper unit symbols d_k.

    The M x M matrices are built on first use, so a large M costs nothing until then.

    Attributes:
        network: the network that the design is for.
        profile: (..., K), the shares alpha, summing to 1, or None.
        weights, min_rates: (..., K), or None.
        circuit_power, amplifier_efficiency: (...), or None.
        precoder, conjugate_precoder: the widely linear precoders a and b. They are (..., K, M, S)
            for a `Network`, and (..., K, M) for the paper's two.
        fractions: (..., L), how long each time slot lasts, or None. The precoders and the
            covariances then have the axis L before K.
        common_precoder, common_conjugate_precoder: (..., T, M), of rate splitting, or None.
        bound: (...), a proven bound on `value` for the problem that the method poses.
        impossible: (...), true where it is proven that such signals cannot meet `min_rates`.
        gap: (...), how far the method's convex problems are from optimal at most, in bit/s/Hz.
            For a branch and bound it is bound - value.
        fallback: (...), true where the batched engine passed the draw to the cvxpy engine.
        solver: the conic solver that ran, or None if none did.
        status: "certified" if the method proves its optimum and did so on every draw,
            "local optimum" for a search, and "feasible" otherwise.
        nodes: (...), how many nodes a branch and bound solved; 0 for the other methods.
        trusts_estimate: whether the method took the network's `estimate` for the truth.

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

    fractions: np.ndarray | None = field(default=None, repr=False)
    common_precoder: np.ndarray | None = field(default=None, repr=False)
    common_conjugate_precoder: np.ndarray | None = field(default=None, repr=False)
    min_rates: np.ndarray | None = field(default=None, repr=False)
    circuit_power: np.ndarray | None = field(default=None, repr=False)
    amplifier_efficiency: np.ndarray | None = field(default=None, repr=False)
    impossible: np.ndarray = field(default_factory=lambda: np.zeros((), bool), repr=False)
    trusts_estimate: bool = field(default=False, repr=False)

    @classmethod
    def of(cls, result: Result) -> Self:
        """Return the view of a result whose batch has no levels."""
        given: dict[str, Any] = dict.fromkeys(KEYWORDS) | result.batch.objective.arguments()
        given |= result.arrays()
        del given["value"], given["met"]  # They follow from the others.
        given |= {name: getattr(result, name) for name in ("solver", "status", "trusts_estimate")}
        return cls(result.batch.network, **given)

    @property
    def objective(self) -> Objective:
        """What `value` measures."""
        given = {name: getattr(self, name) for name in KEYWORDS}
        return objective_class(given).of(given)

    @property
    def signals(self) -> Signals:
        return as_signals(self.network, vars(self))

    @property
    def further_arrays(self) -> list[str]:
        """The names of the attributes that this design has, and a plain one does not."""
        names = [name for name in SIGNAL_NAMES[2:] if getattr(self, name) is not None]
        return names if self.min_rates is None else [*names, "met", "impossible"]

    @cached_property
    def value(self) -> np.ndarray:
        """(...), such as min_k rates[k] / profile[k], the R of (P1); see `solve`."""
        return self.objective.value(self.rates, self.power)

    @cached_property
    def power(self) -> np.ndarray:
        """(..., T), what each transmitter sends, on average over the slots."""
        return self.signals.powers(self.network.serving, self.network.transmitters)

    @cached_property
    def met(self) -> np.ndarray:
        """(...), whether `rates` reach `min_rates`."""
        return self.objective.met(self.rates)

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
        network = self.network
        links = network.unit_links()
        if self.fractions is not None:
            links = links[..., None, :, :, :, :]
        amplitudes = 1 / np.sqrt(network.budgets)[network.serving, None, None]
        return [arrivals(links, network.serving, part * amplitudes) for part in self._matrices()]

    def _matrices(self) -> list[np.ndarray]:
        """Return a and b with an axis for their symbols."""
        if len(self.network.precoder_shape) == 2:
            return [self.precoder[..., None], self.conjugate_precoder[..., None]]
        return [self.precoder, self.conjugate_precoder]
