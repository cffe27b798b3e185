"""Read a channel file of any format into the library's axis order."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from igsopt.channels.readers.axes import (
    LIBRARY_ORDER,
    Axes,
    axis_names,
    fit_axes,
    is_broadcast,
    parse_axes,
    to_library_order,
)
from igsopt.channels.readers.choice import choose_variable, imaginary_partner, variable_flag
from igsopt.channels.readers.formats import NUMPY_SUFFIXES, UNNAMED, open_file
from igsopt.channels.readers.layouts import Request, axes_flag, choose_axes, other_reading
from igsopt.channels.readers.values import VALUES, as_amplitudes, missing_phases
from igsopt.channels.readers.variables import Variable, check_expansion, long_axes
from igsopt.files.errors import reading
from igsopt.model.networks import (
    Network,
    as_serving,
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
    """

    h: np.ndarray
    has_draws: bool
    flags: str

    @property
    def broadcast(self) -> bool:
        return self.h.ndim == 3 or self.h.shape[2] == 1 < self.h.shape[1]

    def network(
        self,
        power: float = 1.0,
        noise: float = 1.0,
        serving: Sequence[float] | None = None,
        draws: slice = slice(None),
    ) -> Network:
        """Return the network of some draws. `serving` counts from 1, as the flag does."""
        transmitters = link_counts(self.h.shape)[0]
        cells = as_serving(serving, self.h.shape[1], transmitters, "--serving", first=1)
        return network_of_draws(self.h[draws], cells if serving else None, power=power, noise=noise)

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
) -> np.ndarray:
    """Read a .mat, .npy, .npz, .h5, .csv or .txt file. docs/channel-files.md has the forms.

    Args:
        variable: the array to take, such as "H", "net.H", "H{2}" or "train/channels", or the
            real and the imaginary part as "H_real,H_imag".
        axes: the stored axes in order, such as "rx,tx,antenna,draw". Without tx the channel is
            a broadcast channel. NumPy files default to the library's order.
        conjugate: conjugate the coefficients, for files that follow y = h^H x.
        values: what real numbers stand for: "amplitude" (the default), "power" or "power-db".

    Returns:
        Complex h[draw, rx, tx, antenna], or h[draw, rx, antenna] for a broadcast channel. With
        receive antennas, or a number of transmitters other than K or 1, it is
        h[draw, rx, tx, rx_antenna, antenna]. The draw axis is absent if the file has none.

    Raises:
        ValueError: the file is missing or faulty, or can be read in more than one way.

    >>> np.save("h.npy", np.full((2, 3, 100), 1j))
    >>> load_channels("h.npy", axes="antenna,rx,draw").shape
    (100, 3, 2)
    """
    file = read_channel_file(
        path, variable, axes, conjugate=conjugate, values=values, prefer_interference=False
    )
    return file.h if file.has_draws else file.h[0]


def read_channel_file(
    path: str | PathLike[str],
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    *,
    conjugate: bool = False,
    values: str | None = None,
    broadcast: bool | None = None,
    prefer_interference: bool = True,
) -> ChannelFile:
    """Read a file as `load_channels` does, but always with one draw axis and a known kind.

    `broadcast` demands a broadcast (True) or an interference channel (False). With None, the
    file or `axes` decide where they can, and otherwise `prefer_interference` does.
    """
    file = Path(path).expanduser()
    if values not in (None, *VALUES):
        raise ValueError(f"values must be one of {', '.join(VALUES)}, not {values!r}")
    with reading(file), open_file(file, variable, axes is not None, bool(values)) as opened:
        variables, header = opened
        named = header or (None if axes is None else parse_axes(axes))
        if named is not None:
            _check_kind(named, broadcast, "the header" if header else axes_flag(named))
        in_numpy = file.suffix.lower() in NUMPY_SUFFIXES
        request = Request(variable, named, broadcast, in_numpy, prefer_interference)
        chosen, doubts = choose_variable(variables, request)
        taken = choose_axes(chosen, request)
        sizes = fit_axes(chosen.shape, taken)
        check_expansion(chosen, file)
        assert chosen.load
        h = np.ascontiguousarray(to_library_order(chosen.load(), sizes), dtype=complex)
        h = as_amplitudes(h, values)
        _check_finite(h, axis_names(taken), chosen.name)

    ways_to_join = _ways_to_join(chosen, variables, taken)
    doubts += filter(
        None, [other_reading(chosen, request, sizes), missing_phases(h, values, ways_to_join)]
    )
    for doubt in doubts:
        warnings.warn(f"{file}: {doubt}", stacklevel=2 if prefer_interference else 3)
    flags = [] if chosen.name in UNNAMED or file.suffix == ".npy" else [variable_flag(chosen.name)]
    flags += [] if header else [axes_flag(taken)]
    flags += ["--conjugate"] * conjugate + [f"--values {values}"] * bool(values)
    h = _in_its_networks_axes(h.conj() if conjugate else h, taken)
    return ChannelFile(h, "draw" in taken, " ".join(flags))


def _in_its_networks_axes(h: np.ndarray, axes: Axes) -> np.ndarray:
    _, users, transmitters, _, _ = h.shape
    if "rx_antenna" in axes or transmitters not in (users, 1):
        return h
    return h[:, :, 0, 0] if is_broadcast(axes) or transmitters != users else h[:, :, :, 0]


def _ways_to_join(chosen: Variable, variables: list[Variable], axes: Axes) -> list[str]:
    """Return the flags that would find an imaginary part for a real array."""
    if chosen.kind != "real" or "part" in axes:
        return []
    if partner := imaginary_partner(chosen, variables):
        return [variable_flag(f"{chosen.name},{partner.name}")]
    if len(axes) == len(chosen.shape) and len(long_axes(chosen.shape)) > 2:
        for place in (place for place in (-1, 0) if chosen.shape[place] == 2):
            if axes[place] in ("antenna", "draw") and not is_broadcast(axes):
                renamed = list(axes)
                renamed[place] = "part"
                return [axes_flag(tuple(renamed))]
    return ["--axes with `part` for their axis"] if 2 in chosen.shape[2:] else []


def _check_kind(axes: Axes, broadcast: bool | None, source: str) -> None:
    if broadcast and not is_broadcast(axes):
        raise ValueError(f"{source} names tx, so this is an interference channel; drop --broadcast")
    if broadcast is False and is_broadcast(axes):
        raise ValueError(
            f"{source} names no tx, so this is a broadcast channel, "
            "but an interference channel is needed"
        )


def _check_finite(h: np.ndarray, names: list[str], source: str) -> None:
    if not (finite := np.isfinite(h)).all():
        index = np.unravel_index(finite.argmin(), h.shape)
        places = zip(LIBRARY_ORDER, index, strict=True)
        place = ", ".join(f"{name} {i + 1}" for name, i in places if name in (*names, "antenna"))
        fault = "NaN" if np.isnan(h[index]) else "infinite"
        raise ValueError(f"{source} is {fault} at {place} (counted from 1)")
