"""What every method takes: a flat batch, with power and noise scaled to 1."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from igsopt.model.budgets import UNDIVIDED, Budgets
from igsopt.model.channel_errors import sampled_links
from igsopt.model.impairments import IDEAL, Distortion, Impairments
from igsopt.model.objectives.base import Alone, Objective
from igsopt.model.objectives.profile import Profile
from igsopt.model.rates import arrivals, signal_rates
from igsopt.model.scaling import from_unit_power
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import in_chunks, squared_magnitude

_SAMPLED_GAINS = 200_000  # at a time, which keeps working memory flat


@dataclass(frozen=True)
class Problem:
    """B instances in which every user is active, and every transmitter serves somebody.

    Attributes:
        links: (B, K, T, N, M), from transmitter t to receiver k. Each has one unit of power.
        serving: (K,), each user's transmitter.
        objective: with the batch (B,).
        watts: (B, T), the true power of that unit, for objectives that count power.
        splits: whether each transmitter also sends a common stream.
        errors: where the links are estimates, the variances of `channel_errors.py`. The `rates`
            then count what leaks through the errors as proper noise.
        samples: if not 0, the `merit` is the mean over so many samples of the errors. That keeps
            the shape of an improper leak.
    """

    links: np.ndarray
    serving: np.ndarray
    objective: Objective
    budgets: Budgets = UNDIVIDED
    impairments: Impairments = IDEAL
    watts: np.ndarray = field(default_factory=lambda: np.ones(()))
    splits: bool = False
    errors: np.ndarray | None = None
    samples: int = 0

    def __post_init__(self) -> None:
        shape = self.count, self.transmitters
        object.__setattr__(self, "watts", np.broadcast_to(self.watts, shape))

    @property
    def count(self) -> int:
        """B, the number of instances."""
        return self.links.shape[0]

    @property
    def users(self) -> int:
        return self.links.shape[1]

    @property
    def transmitters(self) -> int:
        return self.links.shape[2]

    @property
    def rx_antennas(self) -> int:
        return self.links.shape[3]

    @property
    def antennas(self) -> int:
        return self.links.shape[4]

    @property
    def modes(self) -> int:
        """S, the complex symbols that a user can receive at a time."""
        return min(self.rx_antennas, self.antennas)

    @property
    def shares(self) -> np.ndarray:
        """(B, K), the profile alpha, or the weights."""
        return self.objective.shares

    @cached_property
    def distortion(self) -> Distortion:
        return self.impairments.distortion(self.links)

    @property
    def is_ideal(self) -> bool:
        """Whether nothing distorts, each transmitter has one budget, and the links are trusted."""
        return not self.impairments and not self.budgets.are_divided and self.errors is None

    @property
    def tells_antennas_apart(self) -> bool:
        """Whether turning a transmitter's antenna space would change the problem."""
        has_uneven_errors = self.errors is not None and self.errors.shape[-1] > 1
        return self.budgets.are_divided or bool(self.distortion.paths) or has_uneven_errors

    def take(self, index: np.ndarray | slice) -> "Problem":
        """Return the instances at `index`."""
        part = self.objective.take(index)
        return self.with_links(lambda links: links[index], objective=part, watts=self.watts[index])

    def with_links(self, select: Callable[[np.ndarray], np.ndarray], **others: Any) -> "Problem":
        """Return the problem with a part of the links and their errors, and any other changes."""
        errors = None if self.errors is None else select(self.errors)
        return replace(self, links=select(self.links), errors=errors, **others)

    @property
    def used_antennas(self) -> int:
        """M, or the size of the channels' span where a method may keep only that."""
        if self.tells_antennas_apart:
            return self.antennas
        return min(self.antennas, self.users * self.rx_antennas)

    def as_profile(self) -> "Problem":
        """Return the problem of the highest rates in the proportions of the minimum rates."""
        required = self.objective.required_rates
        assert required is not None
        return replace(self, objective=Profile(required / required.sum(axis=1, keepdims=True)))

    def with_power(self, factors: np.ndarray) -> "Problem":
        """Return the problem whose unit of power is `factors`, (B, T), times this one's."""
        each = factors[:, None, :, None, None]
        links, errors = self.links * np.sqrt(each), None
        if self.errors is not None:
            errors = self.errors * each
        return replace(self, links=links, errors=errors, watts=self.watts * factors)

    @property
    def broadcast(self) -> bool:
        """Whether all users share one transmitter."""
        return self.transmitters == 1

    @property
    def is_miso_broadcast(self) -> bool:
        return self.broadcast and self.rx_antennas == 1

    @property
    def cells(self) -> np.ndarray:
        """(T, K), 1 where the transmitter serves the user."""
        return np.eye(self.transmitters)[self.serving].T

    @property
    def sharing(self) -> np.ndarray:
        """(K,), how many users each user's transmitter serves."""
        return self.cells.sum(axis=1)[self.serving]

    @cached_property
    def gains(self) -> np.ndarray:
        """(B, K, K, M), from user j's transmitter (axis 2) to the one antenna of k (axis 1)."""
        return np.ascontiguousarray(self.links.squeeze(3)[:, :, self.serving])

    @cached_property
    def direct_links(self) -> np.ndarray:
        """(B, K, N, M), each user's own channel."""
        if self.broadcast:
            return self.links[:, :, 0]
        return np.ascontiguousarray(self.links[:, np.arange(self.users), self.serving])

    @property
    def direct(self) -> np.ndarray:
        """(B, K, M), the same for one receive antenna."""
        return self.direct_links.squeeze(2)

    @property
    def rows(self) -> np.ndarray:
        """(B, T, K N, M), each transmitter's channels to all receive antennas."""
        return self.links.swapaxes(1, 2).reshape(self.count, self.transmitters, -1, self.antennas)

    @cached_property
    def mode_rows(self) -> np.ndarray:
        """(B, T, K S, M), the channels to each receiver's S strongest modes of its own link."""
        links = self.links
        if self.rx_antennas > 1:
            modes = np.linalg.svd(self.direct_links, full_matrices=False).U
            links = modes.conj().mT[:, :, None] @ links
        return links.swapaxes(1, 2).reshape(self.count, self.transmitters, -1, self.antennas)

    def heard(self, beams: np.ndarray) -> np.ndarray:
        """Return h_kj t_j, (B, K, K), for one receive antenna and the beams t, (B, K, M)."""
        return arrivals(self.links, self.serving, beams[..., None])[:, :, 0, :, 0]

    def rates(self, signals: Signals) -> np.ndarray:
        """Return the users' rates, (B, K)."""
        return signal_rates(
            self.links, self.serving, self.impairments, signals, self.objective, self.errors
        )

    def powers(self, signals: Signals) -> np.ndarray:
        """Return the transmitters' true powers, (B, T)."""
        return signals.powers(self.serving, self.transmitters) * self.watts

    def value(self, signals: Signals) -> np.ndarray:
        """Return the objective, (B,)."""
        return self.objective.value(self.rates(signals), self.powers(signals))

    def merit(self, signals: Signals) -> np.ndarray:
        """Return a number, (B,), that is higher for better signals."""
        if self.samples:
            parts = in_chunks(
                np.arange(self.count), _SAMPLED_GAINS // self.links[0].size // self.samples
            )
            return np.concatenate(
                [self.take(part)._mean_merit(signals.take(part)) for part in parts]
            )
        return self.objective.merit(self.rates(signals), self.powers(signals))

    def _mean_merit(self, signals: Signals) -> np.ndarray:
        assert self.errors is not None
        links = sampled_links(self.links, self.errors, self.samples)
        objective = self.objective.changed(lambda array: array[:, None])
        sent = signals.changed(lambda array: array[:, None])
        rates = signal_rates(links, self.serving, self.impairments, sent, objective)
        return objective.merit(rates, self.powers(signals)[:, None]).mean(axis=1)

    def best_of(self, first: Signals, *others: Signals) -> Signals:
        """Return the best signals for each draw. A later one must beat those before it."""
        best, merit = first.changed(np.copy), self.merit(first)
        for other in others:
            reached = self.merit(other)
            better = (reached > merit) | np.isnan(merit)
            best.put(better, other.take(better))
            merit = np.where(better, reached, merit)
        return best

    @property
    def senders(self) -> np.ndarray:
        """(J,), the transmitter of each stream. Common streams come last."""
        if self.splits:
            return np.concatenate([self.serving, np.arange(self.transmitters)])
        return self.serving

    @property
    def budget_watts(self) -> np.ndarray:
        """(B, G), the true power of each budget, one transmitter after another."""
        return (self.watts[..., None] * self.budgets.parts).reshape(self.count, -1)

    def spent(self, power: np.ndarray) -> np.ndarray:
        """Return for each stream its transmitter's total of the streams' `power`, both (B, J)."""
        return (power[:, None] * (self.senders == self.senders[:, None])).sum(axis=-1)

    def within_budgets(self, signals: Signals) -> Signals:
        """Turn down each transmitter that exceeds one of its budgets."""
        sent = signals.antenna_powers(self.serving, self.transmitters)
        use = self.budgets.use(sent).max(axis=-1)
        return from_unit_power(signals, 1 / np.maximum(use, 1), self.serving)

    @cached_property
    def alone(self) -> Alone:
        """Each user without interference, distortion, or a limit for each site."""
        if self.rx_antennas == 1:
            strongest = np.vecdot(self.direct, self.direct).real
            nats = np.log1p(strongest)
        else:
            strength = np.linalg.svd(self.direct_links, compute_uv=False) ** 2
            strongest, nats = strength[..., 0], np.log1p(strength * water_filling(strength)).sum(-1)
        budgets = self.watts[:, self.serving]
        return Alone(nats / np.log(2), strongest / budgets, budgets, self.modes)

    @cached_property
    def usual_power(self) -> np.ndarray:
        """(B, K), the objective's guess at the part of its budget that each user needs."""
        return np.broadcast_to(self.objective.usual_power(self.alone), self.shares.shape)

    @cached_property
    def interference_free_bound(self) -> np.ndarray:
        """(B,), a bound on every design, from what the users would get `alone`."""
        return self.objective.bound(self.alone)

    def matched_beams(self) -> np.ndarray:
        """Return the beams for a user alone, (B, K, M, S), with its even part of the budget."""
        sharing = self.sharing[:, None, None]
        if self.rx_antennas == 1:
            power = squared_magnitude(self.direct_links).sum(axis=-1, keepdims=True)
            return self.direct_links.conj().mT / np.sqrt(np.where(power > 0, power, 1) * sharing)
        _, singular, rows = np.linalg.svd(self.direct_links, full_matrices=False)
        return rows.conj().mT * np.sqrt(water_filling(singular**2)[..., None, :] / sharing)


def water_filling(strength: np.ndarray) -> np.ndarray:
    """Return the powers, summing to 1, for modes whose gains `strength`, (..., S), are falling."""
    threshold = 1 / np.maximum(strength, 1e-200)
    threshold -= threshold[..., :1].copy()  # So that a faint channel keeps its digits.
    levels = (1 + threshold.cumsum(axis=-1)) / np.arange(1, strength.shape[-1] + 1)
    return np.maximum(levels.min(axis=-1, keepdims=True) - threshold, 0)
