"""What every method takes and gives: a flat batch, with power and noise scaled to 1."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from igsopt.model.objectives.base import Objective
from igsopt.model.rates import arrivals, precoder_rates
from igsopt.solvers.small_matrices import squared_magnitude

Precoders = tuple[np.ndarray, np.ndarray]
"""The a and b, (B, K, M, S), of an earlier stage."""


@dataclass
class Solution:
    """A method's answer. The fields mean what they mean in `Design`; a scalar is for all draws."""

    a: np.ndarray  # (B, K, M, S), or (B, K, M) for one receive antenna
    b: np.ndarray
    bound: np.ndarray  # (B,)
    gap: np.ndarray = field(default_factory=lambda: np.zeros(()))
    fallback: np.ndarray = field(default_factory=lambda: np.zeros((), bool))
    nodes: np.ndarray = field(default_factory=lambda: np.zeros((), int))

    def __post_init__(self) -> None:
        self.a, self.b = (x[..., None] if x.ndim == 3 else x for x in (self.a, self.b))
        self.gap, self.fallback, self.nodes = (
            np.broadcast_to(x, self.bound.shape).copy()
            for x in (self.gap, self.fallback, self.nodes)
        )

    def put(self, index: np.ndarray, part: "Solution") -> None:
        """Replace the draws at `index`."""
        for name in (item.name for item in fields(self)):
            getattr(self, name)[index] = getattr(part, name)


@dataclass(frozen=True)
class Problem:
    """B instances in which every share is positive, and every transmitter serves somebody.

    Attributes:
        links: (B, K, T, N, M), from transmitter t to receiver k. Each has one unit of power.
        serving: (K,), each user's transmitter.
        objective: with the batch (B,).
        payers: (K,), the budget that each user draws on, where that is not its transmitter's.
    """

    links: np.ndarray
    serving: np.ndarray
    objective: Objective
    payers: np.ndarray | None = None

    @property
    def shares(self) -> np.ndarray:
        """(B, K), the profile alpha, or the weights."""
        return self.objective.shares

    def take(self, index: np.ndarray | slice) -> "Problem":
        """Return the instances at `index`."""
        return replace(self, links=self.links[index], objective=self.objective.take(index))

    @property
    def broadcast(self) -> bool:
        """Whether all users share one transmitter."""
        return self.links.shape[2] == 1

    @property
    def cells(self) -> np.ndarray:
        """(T, K), 1 where the transmitter serves the user."""
        return np.eye(self.links.shape[2])[self.serving].T

    @cached_property
    def gains(self) -> np.ndarray:
        """(B, K, K, M), from user j's transmitter (axis 2) to the one antenna of k (axis 1)."""
        return np.ascontiguousarray(self.links.squeeze(3)[:, :, self.serving])

    @cached_property
    def direct_links(self) -> np.ndarray:
        """(B, K, N, M), each user's own channel."""
        if self.broadcast:
            return self.links[:, :, 0]
        return np.ascontiguousarray(self.links[:, np.arange(len(self.serving)), self.serving])

    @property
    def direct(self) -> np.ndarray:
        """(B, K, M), the same for one receive antenna."""
        return self.direct_links.squeeze(2)

    def heard(self, beams: np.ndarray) -> np.ndarray:
        """Return h_kj t_j, (B, K, K), for one receive antenna and the beams t, (B, K, M)."""
        return arrivals(self.links, self.serving, beams[..., None])[:, :, 0, :, 0]

    def rates(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return the rates, (B, K), of precoders as in `Solution`."""
        a, b = (x[..., None] if x.ndim == 3 else x for x in (a, b))
        return precoder_rates(self.links, self.serving, a, b)

    def value(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return the objective, (B,)."""
        return self.objective.value(self.rates(a, b))

    @property
    def budget_of(self) -> np.ndarray:
        """(K,), the budget that each user draws on."""
        return self.serving if self.payers is None else self.payers

    def spent(self, power: np.ndarray) -> np.ndarray:
        """Return for each user its budget's total of the users' `power`, both (B, K)."""
        return (power[:, None] * (self.budget_of == self.budget_of[:, None])).sum(axis=-1)

    @cached_property
    def interference_free_bound(self) -> np.ndarray:
        """(B,), the value if each user had all of its transmitter's power and no interference."""
        if self.links.shape[3] == 1:
            alone = np.log1p(np.vecdot(self.direct, self.direct).real)
        else:
            strength = np.linalg.svd(self.direct_links, compute_uv=False) ** 2
            alone = np.log1p(strength * _water_filling(strength)).sum(axis=-1)
        return self.objective.value(alone / np.log(2)) * (1 + 1e-13)

    def matched_beams(self) -> np.ndarray:
        """Return the beams for a user alone, (B, K, M, S), with its even part of the budget."""
        sharing = self.cells.sum(axis=1)[self.serving, None, None]
        if self.links.shape[3] == 1:
            power = squared_magnitude(self.direct_links).sum(axis=-1, keepdims=True)
            return self.direct_links.conj().mT / np.sqrt(np.where(power > 0, power, 1) * sharing)
        _, singular, rows = np.linalg.svd(self.direct_links, full_matrices=False)
        return rows.conj().mT * np.sqrt(_water_filling(singular**2)[..., None, :] / sharing)


def in_span(
    problem: Problem,
    previous: Precoders | None,
    solve: Callable[[Problem, Any], Solution],
) -> Solution:
    """Solve with at most K N antennas: power outside the span of the channels reaches nobody."""
    count, users, transmitters, rx_antennas, antennas = problem.links.shape
    if antennas <= users * rx_antennas:
        return solve(problem, previous)
    rows = problem.links.swapaxes(1, 2).reshape(count, transmitters, -1, antennas)
    span, triangle = np.linalg.qr(rows.conj().mT)
    links = triangle.conj().mT.reshape(count, transmitters, users, rx_antennas, -1)
    span = span if problem.broadcast else span[:, problem.serving]
    inside = None if previous is None else tuple(span.conj().mT @ beams for beams in previous)
    found = solve(replace(problem, links=links.swapaxes(1, 2).copy()), inside)
    return replace(found, a=span @ found.a, b=span @ found.b)


def _water_filling(strength: np.ndarray) -> np.ndarray:
    """Return the powers, summing to 1, for modes whose gains `strength`, (..., S), are falling."""
    floor = 1 / np.maximum(strength, 1e-200)
    floor -= floor[..., :1].copy()  # So that a faint channel keeps its digits.
    levels = (1 + floor.cumsum(axis=-1)) / np.arange(1, strength.shape[-1] + 1)
    return np.maximum(levels.min(axis=-1, keepdims=True) - floor, 0)
