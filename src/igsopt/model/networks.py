"""The general network, and the paper's two as special cases. Input is validated here, once."""

import math
from collections.abc import Sequence
from copy import copy
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.budgets import as_budgets
from igsopt.model.channel_errors import as_estimate, as_variance
from igsopt.model.checks import as_numbers
from igsopt.model.impairments import IDEAL, IMPAIRMENTS, Impairments
from igsopt.model.limits import check_link_snr, check_size, typical_gain_db
from igsopt.model.scaling import decibels, unit_links
from igsopt.model.signatures import document, listing

_SAMPLED_DRAWS, _SAMPLED_GAINS = 64, 20_000


class Network:
    """T transmitters with M antennas, and K users with N antennas, each served by one transmitter.

    User k hears y_k = sum_j h[k, serving[j]] x_j + v_k, with no conjugate.

    Args:
        h: (..., K, T, N, M); h[..., k, t] is the matrix from transmitter t to receiver k. Leading
            axes are a batch.
        serving: (K,), each user's transmitter, counted from 0. Not needed if T is K or 1.
        power: the linear budget of each transmitter, one number or (T,).
        noise: the linear noise power at each antenna of a receiver, one number or (K,).
        sites: divides each transmitter's antennas into equal groups, in order, each with a part of
            its budget: 4 for four equal parts, or [20, 1] in proportion.
        {keywords}
        estimate: of the shape of h, or one for many draws. Methods see only this, and their rates
            are those on h.
        error_variance: of each entry of h - estimate; one number, or an array that broadcasts
            against h. Methods then design for such errors, and otherwise trust the estimate.

    >>> Network(np.ones((100, 4, 2, 1, 3)), serving=[0, 0, 1, 1], power=10.0)
    Network(users=4, transmitters=2, rx_antennas=1, antennas=3, batch=(100,))
    """

    @listing(vars(IDEAL))
    def __init__(
        self,
        h: ArrayLike,
        serving: ArrayLike | None = None,
        power: ArrayLike = 1.0,
        noise: ArrayLike = 1.0,
        *,
        sites: ArrayLike | None = None,
        estimate: ArrayLike | None = None,
        error_variance: ArrayLike | None = None,
        **impairments: float,
    ) -> None:
        shape = _shape_of(h)
        self.batch_shape, sizes = self._sizes(shape)
        self.users, self.transmitters, self.rx_antennas, self.antennas = sizes
        try:
            check_size(self.users, self.antennas, self.draws, self.rx_antennas, self.transmitters)
            self.serving = as_serving(serving, self.users, self.transmitters)
        except ValueError as error:
            raise ValueError(f"{error}{self._other_class(shape)}") from None
        self.h = as_numbers("h", h, complex)
        self.h.flags.writeable = self.serving.flags.writeable = False
        # Where this is a piece of the user's draws: its start, and the batch shape of them all.
        self.first_draw, self.whole_batch = 0, self.batch_shape
        self.power = self.budgets = self._checked_power(power)
        self.noise = _positive("noise", noise, self.users, "users")

        self.budget_layout = as_budgets(self.antennas, sites)
        self.impairments = Impairments(**impairments)
        self._set_estimate(estimate, error_variance)

        draws_and_antennas = (*range(len(self.batch_shape)), -2, -1)
        peak = np.abs(self.links()).max(axis=draws_and_antennas, initial=0)
        if self.estimate is not None:
            estimated = np.abs(self.links(estimated=True))
            peak = np.maximum(peak, estimated.max(axis=draws_and_antennas, initial=0))
        peak = unit_links(peak[..., None, None], self.budgets, self.noise)
        self.strongest_link_db = 2 * float(decibels(peak.max()))
        check_link_snr(self.strongest_link_db)

    def _set_estimate(self, estimate: ArrayLike | None, variance: ArrayLike | None) -> None:
        self.estimate: np.ndarray | None = None
        self.error_variance: np.ndarray | None = None
        self.repeats_estimates = self.has_uneven_errors = False
        if estimate is None and variance is not None:
            raise ValueError("error_variance needs the estimate whose error it describes")
        if estimate is not None:
            given = as_estimate(estimate, self.h.shape, len(self.batch_shape))
            self.estimate, self.repeats_estimates = self._like_h(given), given.size < self.h.size
        if variance is not None:
            given = as_variance(variance, self.h, len(self.batch_shape))
            self.error_variance = self._like_h(given)
            self.has_uneven_errors = given.ndim > 0 and given.shape[-1] > 1
            deviation = np.sqrt(given.max(initial=0)) * np.ones((1, 1, 1, 1))
            check_link_snr(
                2 * float(decibels(unit_links(deviation, self.budgets, self.noise).min()))
            )

    def _like_h(self, array: np.ndarray) -> np.ndarray:
        array = np.broadcast_to(array, self.h.shape)
        if len(self.batch_shape) > 1:  # Or each `take` would copy it.
            array = np.ascontiguousarray(array)
        return array

    def link_errors(self) -> np.ndarray | None:
        """Return the variance as in `channel_errors.py`, if it is known."""
        if self.error_variance is None:
            return None
        variance = self.error_variance.reshape(self.links().shape)
        return variance if self.has_uneven_errors else variance[..., :1]

    def links(self, estimated: bool = False) -> np.ndarray:
        """Return h, or its estimate if there is one, with all of the axes (..., K, T, N, M)."""
        h = self.estimate if estimated and self.estimate is not None else self.h
        sizes = self.users, self.transmitters, self.rx_antennas, self.antennas
        return h.reshape(*self.batch_shape, *sizes)

    def unit_links(self) -> np.ndarray:
        """Return the `links` at unit power and noise."""
        return unit_links(self.links(), self.budgets, self.noise)

    def _sizes(self, shape: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Split the shape of h into the batch and (K, T, N, M)."""
        if len(shape) < 4:
            hint = self._other_class(shape)
            raise ValueError(f"h must have the shape (..., K, T, N, M), not {shape}{hint}")
        return shape[:-4], shape[-4:]

    def _other_class(self, shape: tuple[int, ...]) -> str:
        """Return the end of an error, which names the classes that this shape would fit."""
        fitting = []
        if len(shape) in (3, 4) and shape[-3] == shape[-2]:
            fitting.append("InterferenceChannel takes (..., K, K, M)")
        if len(shape) in (2, 3):
            fitting.append("BroadcastChannel takes (..., K, M)")
        return f". For single-antenna receivers, {' and '.join(fitting)}" if fitting else ""

    def _checked_power(self, power: ArrayLike) -> np.ndarray:
        return _positive("power", power, self.transmitters, "transmitters")

    @property
    def broadcast(self) -> bool:
        """Whether there is one transmitter."""
        return self.transmitters == 1

    @property
    def sites(self) -> np.ndarray | None:
        """Each site's part of its transmitter's budget, summing to 1; None without sites."""
        return np.array(self.budget_layout.parts) if self.budget_layout.are_divided else None

    @property
    def hardware(self) -> dict[str, Any]:
        """The keywords of its sites and its impairments."""
        return {"sites": self.budget_layout.parts, **vars(self.impairments)}

    @property
    def is_ideal(self) -> bool:
        """Whether it has neither sites nor impairments."""
        return not self.budget_layout.are_divided and not self.impairments

    @property
    def draws(self) -> int:
        return math.prod(self.batch_shape)

    @property
    def streams(self) -> int:
        """S, the number of complex symbols that a user sends at a time."""
        return min(self.antennas, self.rx_antennas)

    @property
    def precoder_shape(self) -> tuple[int, ...]:
        """The shape of one draw's precoders."""
        return self.users, self.antennas, self.streams

    def take(self, draws: int | slice) -> "Network":
        """Return one draw, or a range of them, counted along the flat batch. Nothing is copied."""
        part, shape = copy(self), (self.draws, *self.h.shape[len(self.batch_shape) :])
        part.h = self.h.reshape(shape)[draws]
        if self.estimate is not None:
            part.estimate = self.estimate.reshape(shape)[draws]
        if self.error_variance is not None:
            part.error_variance = self.error_variance.reshape(shape)[draws]
        if isinstance(draws, slice):
            part.batch_shape, part.first_draw = (len(part.h),), self.first_draw + (draws.start or 0)
        else:
            part.batch_shape, part.first_draw = (), self.first_draw + draws
        return part

    def typical_snr_db(self) -> float:
        """Return the SNR of the typical user, from draws spread over the batch."""
        gains = self.users * self.rx_antennas * self.antennas
        count = min(self.draws, _SAMPLED_DRAWS, max(4, _SAMPLED_GAINS // gains))
        sample = self.take(slice(None)).links()[np.linspace(0, self.draws - 1, count).astype(int)]
        return typical_gain_db(unit_links(sample, self.budgets, self.noise))

    def __repr__(self) -> str:
        return (
            f"Network(users={self.users}, transmitters={self.transmitters}, "
            f"rx_antennas={self.rx_antennas}, antennas={self.antennas}, batch={self.batch_shape})"
        )


for _name in IMPAIRMENTS:
    setattr(Network, _name, property(attrgetter(f"impairments.{_name}")))
document(Network, {name: f"{one['help']}." for name, one in IMPAIRMENTS.items()})


class _PapersNetwork(Network):
    """Single-antenna receivers, with no axis for them in the channels or the precoders."""

    @listing(vars(IDEAL))
    def __init__(
        self,
        h: ArrayLike,
        power: ArrayLike = 1.0,
        noise: ArrayLike = 1.0,
        *,
        sites: ArrayLike | None = None,
        estimate: ArrayLike | None = None,
        error_variance: ArrayLike | None = None,
        **impairments: float,
    ) -> None:
        Impairments(**impairments)  # This refuses `serving`, as any other unknown keyword.
        known: dict = {"estimate": estimate, "error_variance": error_variance}
        super().__init__(h, None, power, noise, sites=sites, **known, **impairments)
        self.power = self.budgets[self.serving]

    def _other_class(self, shape: tuple[int, ...]) -> str:
        return (
            ". For receive antennas or cells, Network takes (..., K, T, N, M)"
            if len(shape) > 3
            else ""
        )

    @property
    def precoder_shape(self) -> tuple[int, ...]:
        return self.users, self.antennas

    def __repr__(self) -> str:
        sizes = f"users={self.users}, antennas={self.antennas}, batch={self.batch_shape}"
        return f"{type(self).__name__}({sizes})"


class InterferenceChannel(_PapersNetwork):
    """The MISO interference channel: y_k = sum_j h[k, j] x_j + v_k, with no conjugate.

    Args:
        h: (..., K, K, M); h[..., k, j, :] is the row from transmitter j to receiver k.
        power: the linear budget of each transmitter, one number or (K,).
        noise: the linear noise power at each receiver, one number or (K,).
        keywords: as for a `Network`.

    >>> InterferenceChannel(np.ones((100, 3, 3, 2)), power=10.0)
    InterferenceChannel(users=3, antennas=2, batch=(100,))
    """

    broadcast = False

    def _sizes(self, shape: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        if len(shape) < 3 or shape[-3] != shape[-2]:
            raise ValueError(
                f"h must have the shape (..., K, K, M), not {shape}{self._other_class(shape)}"
            )
        return shape[:-3], (*shape[-3:-1], 1, shape[-1])

    def _checked_power(self, power: ArrayLike) -> np.ndarray:
        return _positive("power", power, self.users, "users")


class BroadcastChannel(_PapersNetwork):
    """The MISO broadcast channel: y_k = h[k] sum_j x_j + v_k, with no conjugate.

    Args:
        h: (..., K, M); h[..., k, :] is the row to receiver k.
        power: the linear sum power, one number.
        noise: the linear noise power at each receiver, one number or (K,).
        keywords: as for a `Network`.

    >>> BroadcastChannel([[1, 0.5j], [0.5, 1]], power=10.0)
    BroadcastChannel(users=2, antennas=2, batch=())
    """

    def _sizes(self, shape: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        if len(shape) < 2:
            raise ValueError(f"h must have the shape (..., K, M), not {shape}")
        return shape[:-2], (shape[-2], 1, 1, shape[-1])

    def _checked_power(self, power: ArrayLike) -> np.ndarray:
        if np.ndim(power) != 0:
            raise ValueError("power is the sum power of a broadcast channel, so it is one number")
        return super()._checked_power(power)


def network_class(broadcast: bool) -> type[InterferenceChannel | BroadcastChannel]:
    """Return the class of either of the paper's networks."""
    return BroadcastChannel if broadcast else InterferenceChannel


def network_of_draws(h: np.ndarray, serving: ArrayLike | None = None, **others: Any) -> Network:
    """Return the network that channels stand for by their number of axes, with the draw first."""
    if h.ndim == 3 or (h.ndim == 4 and serving is None):
        return network_class(h.ndim == 3)(h, **others)
    if h.ndim == 4:
        for name in "estimate", "error_variance":
            if np.ndim(others.get(name, 0)):
                others[name] = others[name][..., None, :]
        h = h[..., None, :]
    return Network(h, serving, **others)


def link_counts(shape: Sequence[int]) -> tuple[int, int]:
    """Return T and N of the channels of `network_of_draws`."""
    return shape[2] if len(shape) > 3 else 1, shape[3] if len(shape) > 4 else 1


def check_network(network: object) -> None:
    """Refuse anything but a network."""
    if not isinstance(network, Network):
        raise ValueError(
            "expected an InterferenceChannel, a BroadcastChannel or a Network, "
            f"not {type(network).__name__}"
        )


def as_serving(
    serving: ArrayLike | None, users: int, transmitters: int, name: str = "serving", first: int = 0
) -> np.ndarray:
    """Return each user's transmitter, (K,), from 0. The given ones count from `first`."""
    if serving is None:
        if transmitters not in (users, 1):
            example = even_cells(users, transmitters) + first
            raise ValueError(
                f"{users} users and {transmitters} transmitters need {name}, each user's "
                f"transmitter, such as {','.join(map(str, example))}; or is an axis misplaced?"
            )
        return np.arange(users) % transmitters
    given = as_numbers(name, serving, float)
    if given.shape != (users,):
        raise ValueError(f"{name} needs a transmitter for each of {users} users, not {given.size}")
    for wrong in given[~np.isin(given, np.arange(transmitters) + first)]:
        last = transmitters - 1 + first
        raise ValueError(
            f"{name} holds {wrong:g}, but here transmitters count from {first} to {last}"
        )
    return given.astype(int) - first


def even_cells(users: int, transmitters: int) -> np.ndarray:
    """Return the `serving`, (K,), that fills the cells in order and as evenly as can be."""
    return np.arange(users) * transmitters // users


def _shape_of(h: ArrayLike) -> tuple[int, ...]:
    try:
        return np.shape(h)
    except ValueError:
        raise ValueError("h must be a rectangular array of numbers") from None


def _positive(name: str, values: ArrayLike, count: int, owners: str) -> np.ndarray:
    array = as_numbers(name, values, float)
    if array.shape not in ((), (count,)):
        raise ValueError(
            f"{name} must be one number, or one for each of {count} {owners}, "
            f"not an array of shape {array.shape}"
        )
    if (array <= 0).any():
        raise ValueError(f"{name} must be positive (it is linear, not in dB), not {array}")
    return np.broadcast_to(array, (count,))


def describe_sizes(
    draws: int, users: int | list[int], antennas: int | list[int], rx_antennas: int = 1
) -> str:
    """Say what a batch holds, such as "1000 draws, 3 users, 2 antennas"."""
    parts = []
    for noun, counts in {"draw": draws, "user": users, "antenna": antennas}.items():
        listed = "/".join(map(str, np.ravel(counts)))
        parts.append(f"{listed} {noun}{'s' * (listed != '1')}")
    return ", ".join(parts + [f"{rx_antennas} receive antennas"] * (rx_antennas > 1))


def describe_links(broadcast: bool, cells: int | None = None) -> str:
    """Name the kind of network. `cells` is the number of transmitters, where users share some."""
    if broadcast:
        return "broadcast channel"
    return f"{cells} cells" if cells else "interference channel"
