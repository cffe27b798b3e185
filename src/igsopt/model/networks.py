"""The general network, and the paper's two as special cases. Input is validated here, once."""

import math
from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.limits import check_loudness, check_size, decibels, typical_gain_db

_SAMPLED_DRAWS = 64


class Network:
    """T transmitters with M antennas, and K users with N antennas, each served by one transmitter.

    User k hears y_k = sum_j h[k, serving[j]] x_j + v_k, with no conjugate.

    Args:
        h: (..., K, T, N, M); h[..., k, t] is the matrix from transmitter t to receiver k. Leading
            axes are a batch.
        serving: (K,), each user's transmitter, counted from 0. Not needed if T is K or 1.
        power: the linear budget of each transmitter, one number or (T,).
        noise: the linear noise power at each antenna of a receiver, one number or (K,).

    >>> Network(np.ones((100, 4, 2, 1, 3)), serving=[0, 0, 1, 1], power=10.0)
    Network(users=4, transmitters=2, rx_antennas=1, antennas=3, batch=(100,))
    """

    def __init__(
        self,
        h: ArrayLike,
        serving: ArrayLike | None = None,
        power: ArrayLike = 1.0,
        noise: ArrayLike = 1.0,
    ) -> None:
        shape = _shape_of(h)
        self.batch_shape, sizes = self._sizes(shape)
        self.users, self.transmitters, self.rx_antennas, self.antennas = sizes
        draws = int(np.prod(self.batch_shape))
        try:
            check_size(self.users, self.antennas, draws, self.rx_antennas, self.transmitters)
            self.serving = as_serving(serving, self.users, self.transmitters)
        except ValueError as error:
            raise ValueError(f"{error}{self._other_class(shape)}") from None
        self.h = as_numbers("h", h, complex)
        self.h.flags.writeable = self.serving.flags.writeable = False
        self.first_draw = 0  # Where this is a piece of the user's draws.
        self.power = self.budgets = self._checked_power(power)
        self.noise = _positive("noise", noise, self.users, "users")

        self._links = self.h.reshape(*self.batch_shape, *sizes)
        amplitude = np.sqrt(self.budgets) / np.sqrt(self.noise)[:, None]
        self._amplitude, self._boost = amplitude[..., None, None], np.ones(())
        peak = np.abs(self._links).max(axis=(*range(len(self.batch_shape)), -2, -1), initial=0)
        self.strongest_link_db = decibels((peak * amplitude).max())
        check_loudness(self.strongest_link_db)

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
    def streams(self) -> int:
        """S, the number of complex symbols that a user sends at a time."""
        return min(self.antennas, self.rx_antennas)

    @property
    def precoder_shape(self) -> tuple[int, ...]:
        """The shape of one draw's precoders."""
        return self.users, self.antennas, self.streams

    def unit_links(self, draws: np.ndarray | None = None) -> np.ndarray:
        """Return the channels at unit power and noise, (..., K, T, N, M), or some flat draws."""
        links, boost = self._links, self._boost
        if draws is not None:
            batch = (1, *self.batch_shape)
            index = np.unravel_index(draws, batch)
            links = np.broadcast_to(links, batch + links.shape[-4:])[index]
            boost = np.broadcast_to(boost, batch)[index]
        return links * (self._amplitude * boost[..., None, None, None, None])

    def flat_points(self, batch: tuple[int, ...]) -> np.ndarray:
        """Return for each problem of a larger `batch` its flat place in the network's own."""
        places = np.arange(math.prod(self.batch_shape)).reshape(self.batch_shape)
        return np.broadcast_to(places, batch).ravel()

    def draw_number(self, point: int) -> int:
        """Return which of the user's draws is at a flat place of the batch."""
        return self.first_draw + int(point) // self._boost.size

    def point(self, point: int) -> tuple["Network", float]:
        """Return a flat place of the batch as a network of its own, and its SNR as an amplitude."""
        draw, snr = divmod(int(point), self._boost.size)
        one, boost = copy(self), float(self._boost.flat[snr])
        one.h, one._links = (
            array.reshape(-1, *array.shape[len(self.batch_shape) :])[draw]
            for array in (self.h, self._links)
        )
        one.batch_shape, one._boost, one._amplitude = (), np.ones(()), self._amplitude * boost
        one.power, one.budgets = self.power * boost**2, self.budgets * boost**2
        return one, boost

    def typical_snr_db(self) -> float:
        """Return the SNR of the typical user, from draws spread over the batch."""
        count = int(np.prod(self.batch_shape))
        sample = np.linspace(0, count - 1, min(count, _SAMPLED_DRAWS)).astype(int)
        return typical_gain_db(self.unit_links(sample))

    def unit_gains(self) -> np.ndarray:
        """Return `unit_links` of single-antenna receivers, (..., K, T, M)."""
        return self.unit_links().squeeze(-2)

    def unit_beams(self, precoders: np.ndarray) -> np.ndarray:
        """Return precoders as (..., K, M, S), in units of their transmitter's budget."""
        batch = precoders.shape[: -len(self.precoder_shape)]
        beams = precoders.reshape(*batch, self.users, self.antennas, self.streams)
        return beams / np.sqrt(self.budgets[self.serving])[:, None, None]

    def at_snrs(self, snr_db: ArrayLike, draws: slice = slice(None)) -> "Network":
        """Return some flat draws with the batch (draws, SNRs, 1), each SNR added to every link.

        No channel is copied: `unit_links` applies the SNRs, and `h` stays without them.
        """
        grid = copy(self)
        grid.h, grid._links = (
            array.reshape(-1, 1, 1, *array.shape[len(self.batch_shape) :])[draws]
            for array in (self.h, self._links)
        )
        grid.first_draw += draws.start or 0
        grid._boost = 10 ** (np.array(snr_db)[:, None] / 20)
        grid.batch_shape = (len(grid.h), len(grid._boost), 1)
        grid.strongest_link_db += np.max(snr_db)
        check_loudness(grid.strongest_link_db)
        return grid

    def __repr__(self) -> str:
        return (
            f"Network(users={self.users}, transmitters={self.transmitters}, "
            f"rx_antennas={self.rx_antennas}, antennas={self.antennas}, batch={self.batch_shape})"
        )


class _PapersNetwork(Network):
    """Single-antenna receivers, with no axis for them in the channels or the precoders."""

    def __init__(self, h: ArrayLike, power: ArrayLike = 1.0, noise: ArrayLike = 1.0) -> None:
        super().__init__(h, None, power, noise)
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


def network_of_draws(h: np.ndarray, serving: ArrayLike | None = None, **levels: Any) -> Network:
    """Return the network that channels stand for by their number of axes, with the draw first."""
    if h.ndim == 5 or (h.ndim == 4 and serving is not None):
        return Network(h if h.ndim == 5 else h[..., None, :], serving, **levels)
    return network_class(h.ndim == 3)(h, **levels)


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
