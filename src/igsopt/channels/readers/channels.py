"""Read a channel file of any format into the library's axis order."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.channels.groups import agreed_serving, agreed_sites
from igsopt.channels.readers.axes import (
    LIBRARY_ORDER,
    Axes,
    Sizes,
    axis_names,
    is_broadcast,
    length_of,
    parse_axes,
    to_library_order,
)
from igsopt.channels.readers.choice import choose_variable, imaginary_partner, variable_flag
from igsopt.channels.readers.formats import NUMPY_SUFFIXES, UNNAMED, open_file
from igsopt.channels.readers.gathering import with_equal_rows
from igsopt.channels.readers.layouts import Request, axes_with_part, choose_axes
from igsopt.channels.readers.offers import axes_flag
from igsopt.channels.readers.values import VALUES, as_amplitudes, blocked_users, missing_phases
from igsopt.channels.readers.variables import Variable, check_loadable
from igsopt.channels.users import as_selection, keep_users
from igsopt.files.errors import reading
from igsopt.model.checks import as_count
from igsopt.model.limits import MAX_RX_ANTENNAS
from igsopt.model.networks import (
    Network,
    describe_sizes,
    link_counts,
    network_of_draws,
)


@dataclass(frozen=True, eq=False)
class ChannelFile:
    """The channels in a file.

    Attributes:
        h: (draws, K, K, M) for an interference channel, (draws, K, M) for a broadcast channel,
            and (draws, K, T, N, M) for any other network.
        has_draws: whether the file has a draw axis.
        flags: those that give this reading, such as "--variable H --axes rx,tx,draw".
        sites: the length of the axis `site`, if there is one.
        serving: each user's transmitter, from 0, if there is an axis `cell`.
    """

    h: np.ndarray
    has_draws: bool
    flags: str
    sites: int | None
    serving: list[int] | None

    @property
    def broadcast(self) -> bool:
        return self.h.ndim == 3 or self.h.shape[2] == 1 < self.h.shape[1]

    def network(
        self,
        power: ArrayLike = 1.0,
        noise: float = 1.0,
        serving: Sequence[float] | None = None,
        draws: slice = slice(None),
        sites: ArrayLike | None = None,
        **real: Any,
    ) -> Network:
        """Return the network of some draws. `serving` counts from 1, as the flag does."""
        transmitters = link_counts(self.h.shape)[0]
        cells = agreed_serving(self.serving, serving, self.h.shape[1], transmitters, "--serving")
        parts = agreed_sites(self.sites, sites, "--sites")
        real |= {"power": power, "noise": noise, "sites": parts}
        network = network_of_draws(self.h[draws], cells, **real)
        network.first_draw, network.whole_batch = draws.start or 0, (len(self.h),)
        return network

    def describe(self) -> str:
        """Say how large the channels are, such as "1000 draws, 3 users, 2 antennas"."""
        draws, users, *_, antennas = self.h.shape
        return describe_sizes(draws, users, antennas, link_counts(self.h.shape)[1])


def load_channels(
    path: str | PathLike[str],
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    *,
    conjugate: bool = False,
    values: str | None = None,
    select: ArrayLike | None = None,
    rx_antennas: ArrayLike | None = None,
) -> np.ndarray:
    """Read a .mat, .npy, .npz, .h5, .csv or .txt file. docs/channel-files.md has the forms.

    Args:
        variable: the array to take, such as "H", "net.H", "H{2}" or "train/channels", or the
            real and the imaginary part as "H_real,H_imag". "user{:}.H" gathers one array of
            each user.
        axes: the stored axes in order, such as "rx,tx,antenna,draw". Without tx the channel is
            a broadcast channel. NumPy files default to the library's order. With an axis `site`
            of length S, pass `sites=S` to the network. With an axis `cell` of length T, and U
            users in each, pass `serving=np.repeat(range(T), U)` to `Network`.
        conjugate: conjugate the coefficients, for files that follow y = h^H x.
        values: what real numbers stand for: "amplitude" (the default), "power" or "power-db".
        select: the users to keep, counted from 0. Where each user has its own transmitter, those
            of the others go too.
        rx_antennas: for the axis "rx*rx_antenna", the rows of a user: one number, or one for each.

    Returns:
        Complex h[draw, rx, tx, antenna], or h[draw, rx, antenna] for a broadcast channel. With
        receive antennas, cells, or a number of transmitters other than K or 1, it is
        h[draw, rx, tx, rx_antenna, antenna]. The draw axis is absent if the file has none.

    Raises:
        ValueError: the file is missing or faulty, or can be read in more than one way.

    >>> np.save("h.npy", np.full((2, 3, 100), 1j))
    >>> load_channels("h.npy", axes="antenna,rx,draw").shape
    (100, 3, 2)
    """
    file = read_channel_file(
        path,
        variable,
        axes,
        conjugate=conjugate,
        values=values,
        select=select,
        rx_antennas=rx_antennas,
        from_python=True,
    )
    return file.h if file.has_draws else file.h[0]


def read_channel_file(
    path: str | PathLike[str],
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    *,
    conjugate: bool = False,
    values: str | None = None,
    select: ArrayLike | None = None,
    rx_antennas: ArrayLike | None = None,
    broadcast: bool | None = None,
    has_serving: bool = False,
    from_python: bool = False,
) -> ChannelFile:
    """Read a file as `load_channels` does, but always with one draw axis and a known kind.

    `broadcast` demands a broadcast (True) or an interference channel (False). Flags and configs,
    unlike calls `from_python`, count users from 1, and prefer an interference channel because they
    can ask for the other. `has_serving` says that they also name each user's transmitter.
    """
    file = Path(path).expanduser()
    if values not in (None, *VALUES):
        raise ValueError(f"values must be one of {', '.join(VALUES)}, not {values!r}")
    listed = [] if rx_antennas is None else np.ravel(rx_antennas).tolist()
    rows = [as_count("rx_antennas", count, 1, MAX_RX_ANTENNAS) for count in listed]
    with reading(file), open_file(file, variable, axes is not None, bool(values)) as opened:
        variables, header = opened
        named = header or (None if axes is None else parse_axes(axes))
        if rows and "rx_antenna" not in axis_names(named or ()):
            raise ValueError("--rx-antennas needs --axes such as 'rx*rx_antenna,antenna'")
        in_numpy = file.suffix.lower() in NUMPY_SUFFIXES
        most_rows = max(rows, default=None)
        request = Request(variable, named, broadcast, in_numpy, not from_python, most_rows)
        chosen, doubts = choose_variable(variables, request)
        if len(rows) > 1:
            chosen = with_equal_rows(chosen, _axis_of_rows(named or ()), rows)
        taken, sizes, guessed = choose_axes(chosen, request)
        doubts += guessed
        doubts += _check_kind(taken, sizes, broadcast, "the header" if header else axes_flag(taken))
        check_loadable(chosen, file)
        assert chosen.load
        h = to_library_order(chosen.load(), sizes)
        doubts += _check_padding(chosen, taken, sizes)
        names = axis_names(taken)
        has_serving = has_serving or "cell" in names
        paired = h.shape[1] == h.shape[2] and not has_serving
        users = np.arange(h.shape[1])
        if select is not None:
            users = as_selection(select, h.shape[1], first=0 if from_python else 1)
            h = keep_users(h, users, with_transmitters=paired)
            if not (paired or has_serving or from_python or h.shape[2] == 1):
                raise ValueError("add --serving, the transmitter of each user that is selected")
        h = as_amplitudes(np.ascontiguousarray(h, dtype=complex), values)
        _check_finite(h, names, chosen.name, users)
    way_to_join = None if header else _way_to_join(chosen, variables, taken, most_rows)
    doubts += filter(None, [missing_phases(h, values, way_to_join), blocked_users(h, paired)])
    for doubt in doubts:
        warnings.warn(f"{file}: {doubt}", stacklevel=3 if from_python else 2)

    flags = [] if chosen.name in UNNAMED or file.suffix == ".npy" else [variable_flag(chosen.name)]
    if not header:
        flags.append(axes_flag(taken))
    if rows:
        flags.append(f"--rx-antennas {','.join(map(str, rows))}")
    if conjugate:
        h = h.conj()
        flags.append("--conjugate")
    if values:
        flags.append(f"--values {values}")
    sites = length_of("site", sizes) if "site" in names else None
    serving = (users // dict(sizes)["rx"]).tolist() if "cell" in names else None
    h = _in_its_networks_axes(h, taken, sizes)
    return ChannelFile(h, "draw" in names, " ".join(flags), sites, serving)


def _in_its_networks_axes(h: np.ndarray, axes: Axes, sizes: Sizes) -> np.ndarray:
    """Drop the axes that the paper's two networks do not have. `sizes` are the file's."""
    users, transmitters = length_of("rx", sizes), length_of("tx", sizes)
    if {"rx_antenna", "cell"} & set(axis_names(axes)) or transmitters not in (users, 1):
        return h
    if is_broadcast(axes) or transmitters != users:
        return h[:, :, 0, 0]
    return h[:, :, :, 0] if h.shape[1] == h.shape[2] else h


def _axis_of_rows(axes: Axes) -> int:
    if "rx*rx_antenna" not in axes:
        raise ValueError("--rx-antennas takes one number, unless an axis is rx*rx_antenna")
    return axes.index("rx*rx_antenna")


def _check_padding(chosen: Variable, axes: Axes, sizes: Sizes) -> list[str]:
    """Return a warning if antennas were padded with zeros. Anything else must not be."""
    if not chosen.filled:
        return []
    filled = to_library_order(chosen.filled(), sizes)
    if any("part*" in entry for entry in axes) and (filled.real != filled.imag).any():
        raise ValueError(f"the entries of {chosen.name} differ in size, so part* cannot halve them")
    if filled.all():
        return []
    if not filled.any(axis=(3, 4)).all():
        raise ValueError(f"the entries of {chosen.name} differ in more than their antennas")
    return [
        f"the entries of {chosen.name} have unequal numbers of antennas, so the smaller ones were "
        "padded with zeros, which changes no rate"
    ]


def _way_to_join(
    chosen: Variable, variables: list[Variable], axes: Axes, rx_antennas: int | None
) -> str | None:
    """Return the flags that would find an imaginary part for a real array."""
    if chosen.kind != "real":
        return None
    if partner := imaginary_partner(chosen, variables):
        return variable_flag(f"{chosen.name},{partner.name}")
    return axes_with_part(chosen, axes, rx_antennas)


def _check_kind(axes: Axes, sizes: Sizes, broadcast: bool | None, source: str) -> list[str]:
    """Refuse another kind of channel than was asked for, or return a warning."""
    transmitters = length_of("tx", sizes)
    if broadcast and transmitters > 1:
        raise ValueError(f"{source} gives {transmitters} transmitters, not one; drop --broadcast")
    if broadcast is False and is_broadcast(axes):
        raise ValueError(
            f"{source} names no tx, so this is a broadcast channel, "
            "but an interference channel is needed"
        )
    if broadcast is False and transmitters == 1 < length_of("rx", sizes):
        return [f"{source} gives one transmitter, so this is solved as a broadcast channel"]
    return []


def _check_finite(h: np.ndarray, names: list[str], source: str, users: np.ndarray) -> None:
    """`users` are the file's numbers of those in h."""
    if not (finite := np.isfinite(h)).all():
        index = np.unravel_index(finite.argmin(), h.shape)
        places = dict(zip(LIBRARY_ORDER, index, strict=True)) | {"rx": users[index[1]]}
        place = ", ".join(f"{n} {i + 1}" for n, i in places.items() if n in (*names, "antenna"))
        fault = "NaN" if np.isnan(h[index]) else "infinite"
        raise ValueError(f"{source} is {fault} at {place} (counted from 1)")
