"""Read a channel file of any format into the library's axis order."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from igsopt.channels.readers.axes import (
    LIBRARY_ORDER,
    axis_names,
    is_broadcast,
    parse_axes,
    to_library_order,
)
from igsopt.channels.readers.coefficients import read_coefficients
from igsopt.channels.readers.layouts import Request, choose_axes, choose_variable
from igsopt.channels.readers.matlab import read_matlab
from igsopt.channels.readers.numpy_files import read_numpy
from igsopt.files.errors import reading
from igsopt.model.networks import describe_sizes

_BINARY_READERS = {".mat": read_matlab, ".npy": read_numpy, ".npz": read_numpy}
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True, eq=False)
class ChannelFile:
    """The channels in a file: `h` is (draws, K, K, M), or (draws, K, M) if `broadcast`."""

    h: np.ndarray
    broadcast: bool

    def describe(self) -> str:
        """Say how the file was read, such as "1000 draws, 3 users, 2 antennas"."""
        return describe_sizes(self.h.shape[0], self.h.shape[1], self.h.shape[-1])


def load_channels(
    path: str | PathLike[str],
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    *,
    conjugate: bool = False,
) -> np.ndarray:
    """Read a .mat, .npy, .npz or .csv file.

    Args:
        path: The file.
        variable: The array to take from a .mat or .npz file that holds several.
        axes: The stored axes in order, such as "rx,tx,antenna,draw". Without tx the channel is
            a broadcast channel. NumPy files default to the library's order.
        conjugate: Conjugate the coefficients, for files that follow y = h^H x.

    Returns:
        Complex h[draw, rx, tx, antenna], or h[draw, rx, antenna] for a broadcast channel. The
        draw axis is absent if the file has none.

    Raises:
        ValueError: The file is missing or faulty, or can be read in more than one way.

    >>> np.save("h.npy", np.full((2, 3, 100), 1j))
    >>> load_channels("h.npy", axes="antenna,rx,draw").shape
    (100, 3, 2)
    """
    return _read(path, variable, axes, conjugate, broadcast=None, prefer_interference=False)[0]


def read_channel_file(
    path: str | PathLike[str],
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    *,
    conjugate: bool = False,
    broadcast: bool | None = None,
) -> ChannelFile:
    """Read a file as `load_channels` does, but always with one draw axis and a known kind.

    `broadcast` demands a broadcast (True) or an interference channel (False). With None, the
    file or `axes` decide where they can, and otherwise it is an interference channel.
    """
    h, names = _read(path, variable, axes, conjugate, broadcast, prefer_interference=True)
    return ChannelFile(h if "draw" in names else h[np.newaxis], "tx" not in names)


def _read(
    path: str | PathLike[str],
    variable: str | None,
    axes: str | Sequence[str] | None,
    conjugate: bool,
    broadcast: bool | None,
    prefer_interference: bool,
) -> tuple[np.ndarray, list[str]]:
    """Return the array in the library's order, and the names of its axes."""
    file = Path(path).expanduser()
    suffix = file.suffix.lower()
    with reading(file):
        if suffix in _TEXT_SUFFIXES:
            if variable is not None or axes is not None:
                raise ValueError("a CSV file names its own columns; drop --variable and --axes")
            array, stored = read_coefficients(file)
            _check_kind(is_broadcast(stored), broadcast, "the header")
            source = "the table"
        elif suffix in _BINARY_READERS:
            named = None if axes is None else parse_axes(axes)
            if named is not None:
                _check_kind(is_broadcast(named), broadcast, f"--axes {','.join(named)}")
            request = Request(variable, named, broadcast, suffix != ".mat", prefer_interference)
            chosen = choose_variable(_BINARY_READERS[suffix](file, variable), request)
            stored = choose_axes(chosen, request)
            array, source = np.asarray(chosen.array), chosen.name
        else:
            raise ValueError("unknown type of file; use .mat, .npy, .npz or .csv")

        h = np.ascontiguousarray(to_library_order(array, stored), dtype=np.complex128)
        names = [name for name in LIBRARY_ORDER if name in [*axis_names(stored), "antenna"]]
        _check_finite(h, names, source)
    return (h.conj() if conjugate else h), names


def _check_kind(found_broadcast: bool, broadcast: bool | None, source: str) -> None:
    if broadcast and not found_broadcast:
        raise ValueError(f"{source} names tx, so this is an interference channel; drop --broadcast")
    if broadcast is False and found_broadcast:
        raise ValueError(
            f"{source} names no tx, so this is a broadcast channel, "
            "but an interference channel is needed"
        )


def _check_finite(h: np.ndarray, names: list[str], source: str) -> None:
    if not (finite := np.isfinite(h)).all():
        index = np.unravel_index(finite.argmin(), h.shape)
        place = ", ".join(f"{name} {i + 1}" for name, i in zip(names, index, strict=True))
        fault = "NaN" if np.isnan(h[index]) else "infinite"
        raise ValueError(f"{source} is {fault} at {place} (counted from 1)")
