"""The two networks of the paper. Input is validated here, once."""

import math
import warnings
from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers

MAX_USERS = 48
MAX_ANTENNAS = 1024
MAX_RX_ANTENNAS = 16
MAX_DRAWS = 10_000_000
MAX_LINK_SNR_DB = 200
_FAINT_DB = -50


def check_size(users: int, antennas: int, draws: int) -> None:
    """Refuse a size that the solvers are not built for."""
    for count, least, most, name in (
        (users, 1, MAX_USERS, "users"),
        (antennas, 1, MAX_ANTENNAS, "antennas"),
        (draws, 0, MAX_DRAWS, "draws in one call"),
    ):
        if not least <= count <= most:
            raise ValueError(f"{count:,} {name} is outside the limit of {least} to {most:,}")


def decibels(amplitude: float) -> float:
    """Return the power of an amplitude in dB, with -inf for 0."""
    return 20 * math.log10(amplitude) if amplitude else -math.inf


def check_loudness(strongest_link_db: float) -> None:
    """Refuse an SNR at which the noise is far below the rounding error."""
    if strongest_link_db > MAX_LINK_SNR_DB:
        raise ValueError(
            f"a link's SNR is above the limit of {MAX_LINK_SNR_DB} dB; power and noise are "
            "linear and share one unit"
        )


def warn_if_faint(strongest_link_db: float) -> None:
    """Catch the usual slip of giving a received SNR for channels that include path loss."""
    if -math.inf < strongest_link_db < _FAINT_DB:
        warnings.warn(
            f"the strongest link arrives {-strongest_link_db:.0f} dB below the noise; if the "
            "channels include path loss, the SNR must be transmit power over noise, or give "
            "both in dBm",
            stacklevel=3,
        )


class Network:
    """K single-antenna receivers, each with its own signal from M antennas, in a batch (...)."""

    broadcast: bool

    def __init__(self, h: ArrayLike, power: ArrayLike = 1.0, noise: ArrayLike = 1.0) -> None:
        layout, axes = ("(..., K, M)", 2) if self.broadcast else ("(..., K, K, M)", 3)
        shape = np.shape(h)
        if len(shape) < axes or shape[-axes] != shape[-2]:
            raise ValueError(f"h must have the shape {layout}, not {shape}")
        self.batch_shape, self.users, self.antennas = shape[:-axes], shape[-2], shape[-1]
        check_size(self.users, self.antennas, int(np.prod(self.batch_shape)))
        self.h = as_numbers("h", h, complex)
        self.h.flags.writeable = False
        if self.broadcast and np.ndim(power) != 0:
            raise ValueError("power is the sum power of a broadcast channel, so it is one number")
        self.power, self.noise = self._per_user("power", power), self._per_user("noise", noise)

        amplitude = (
            np.sqrt(self.power[: 1 if self.broadcast else None]) / np.sqrt(self.noise)[:, None]
        )
        self._amplitude = amplitude[..., None]
        self._links = self.h[..., None, :] if self.broadcast else self.h
        self._boost = np.ones(())
        peak = np.abs(self._links).max(axis=(*range(len(self.batch_shape)), -1), initial=0)
        self.strongest_link_db = decibels((peak * amplitude).max())
        check_loudness(self.strongest_link_db)

    def _per_user(self, name: str, values: ArrayLike) -> np.ndarray:
        array = as_numbers(name, values, float)
        if array.shape not in ((), (self.users,)):
            raise ValueError(
                f"{name} must be one number, or one for each of {self.users} users, "
                f"not an array of shape {array.shape}"
            )
        if (array <= 0).any():
            raise ValueError(f"{name} must be positive (it is linear, not in dB), not {array}")
        return np.broadcast_to(array, (self.users,))

    def unit_gains(self, draws: np.ndarray | None = None) -> np.ndarray:
        """Return the channels at unit power and noise, (..., K, K or 1, M), or some flat draws."""
        links, boost = self._links, self._boost
        if draws is not None:
            batch = (1, *self.batch_shape)
            index = np.unravel_index(draws, batch)
            links = np.broadcast_to(links, batch + links.shape[-3:])[index]
            boost = np.broadcast_to(boost, batch)[index]
        return links * self._amplitude * boost[..., None, None, None]

    def at_snrs(self, snr_db: ArrayLike, draws: slice = slice(None)) -> "Network":
        """Return some flat draws with the batch (draws, SNRs, 1), each SNR added to every link.

        No channel is copied: `unit_gains` applies the SNRs, and `h` stays without them.
        """
        grid = copy(self)
        grid.h, grid._links = (
            array.reshape(-1, 1, 1, *array.shape[len(self.batch_shape) :])[draws]
            for array in (self.h, self._links)
        )
        grid._boost = 10 ** (np.array(snr_db)[:, None] / 20)
        grid.batch_shape = (len(grid.h), len(grid._boost), 1)
        grid.strongest_link_db += np.max(snr_db)
        check_loudness(grid.strongest_link_db)
        return grid

    def __repr__(self) -> str:
        sizes = f"users={self.users}, antennas={self.antennas}, batch={self.batch_shape}"
        return f"{type(self).__name__}({sizes})"


class InterferenceChannel(Network):
    """The MISO interference channel: y_k = sum_j h[k, j] x_j + v_k, with no conjugate.

    Args:
        h: (..., K, K, M); h[..., k, j, :] is the row from transmitter j to receiver k.
        power: the linear budget of each transmitter, one number or (K,).
        noise: the linear noise power at each receiver, one number or (K,).

    >>> InterferenceChannel(np.ones((100, 3, 3, 2)), power=10.0)
    InterferenceChannel(users=3, antennas=2, batch=(100,))
    """

    broadcast = False


class BroadcastChannel(Network):
    """The MISO broadcast channel: y_k = h[k] sum_j x_j + v_k, with no conjugate.

    Args:
        h: (..., K, M); h[..., k, :] is the row to receiver k.
        power: the linear sum power, one number.
        noise: the linear noise power at each receiver, one number or (K,).

    >>> BroadcastChannel([[1, 0.5j], [0.5, 1]], power=10.0)
    BroadcastChannel(users=2, antennas=2, batch=())
    """

    broadcast = True


def network_class(broadcast: bool) -> type[Network]:
    """Return the class of either network."""
    return BroadcastChannel if broadcast else InterferenceChannel


def check_network(network: object) -> None:
    """Refuse anything but one of the two networks."""
    if not isinstance(network, InterferenceChannel | BroadcastChannel):
        raise ValueError(
            f"expected an InterferenceChannel or a BroadcastChannel, not {type(network).__name__}"
        )


def normalize_profile(network: Network, profile: ArrayLike | None) -> np.ndarray:
    """Return the shares alpha, (..., K), summing to 1 and broadcast against the network's batch."""
    users = network.users
    shares = np.ones(users) if profile is None else as_numbers("profile", profile, float)
    if shares.shape[-1:] != (users,):
        raise ValueError(f"profile needs one share for each of {users} users, not {shares.shape}")
    if (shares < 0).any() or not shares.any(axis=-1).all():
        raise ValueError("profile needs shares that are not negative and not all zero")
    try:
        batch = np.broadcast_shapes(network.batch_shape, shares.shape[:-1])
    except ValueError:
        raise ValueError(
            f"profile has the batch shape {shares.shape[:-1]}, "
            f"which does not fit the channel's {network.batch_shape}"
        ) from None
    check_size(users, network.antennas, int(np.prod(batch)))
    shares = shares / shares.sum(axis=-1, keepdims=True)
    if ((shares > 0) & (shares < 1e-12)).any():
        raise ValueError("profile has a share below 1e-12; use 0 to silence a user")
    return np.broadcast_to(shares, (*batch, users))


def two_user_profiles(count: int) -> list[list[float]]:
    """Return `count` profiles whose alpha_1 goes evenly from 0 to 1."""
    return [[step / (count - 1), 1 - step / (count - 1)] for step in range(count)]


def describe_sizes(
    draws: int,
    users: int | list[int],
    antennas: int | list[int],
    broadcast: bool | None = None,
    rx_antennas: int = 1,
) -> str:
    """Say what a batch holds, such as "1000 draws, 3 users, 2 antennas, broadcast channel"."""
    parts = []
    for noun, counts in {"draw": draws, "user": users, "antenna": antennas}.items():
        listed = "/".join(map(str, np.ravel(counts)))
        parts.append(f"{listed} {noun}{'s' * (listed != '1')}")
    if rx_antennas > 1:
        parts.append(f"{rx_antennas} receive antennas")
    if broadcast is not None:
        parts.append("broadcast channel" if broadcast else "interference channel")
    return ", ".join(parts)
