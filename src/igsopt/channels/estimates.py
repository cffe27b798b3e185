"""Where the estimate of a file's channels is stored, and the variance of its error."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

BESIDE_CHANNELS: dict[str, dict[str, Any]] = {"estimate": {}, "error_variance": {"values": "power"}}
"""These arrays are read as the channels are, but for the arguments given here."""
_SUFFIXES = (".mat", ".npy", ".npz", ".h5", ".hdf5", ".csv", ".tsv", ".txt", ".dat")


def locate_array(
    given: str, file: Path, variable: str | None, folder: Path = Path()
) -> tuple[Path, str | None]:
    """Return the file and the variable. `given` is a variable of `file`, FILE, or FILE:VARIABLE."""
    other, _, named = given.rpartition(":")
    if Path(other).suffix.lower() in _SUFFIXES:
        return folder / Path(other).expanduser(), named
    if Path(given).suffix.lower() in _SUFFIXES:
        return folder / Path(given).expanduser(), variable
    return file, given


@contextmanager
def reading_beside(name: str) -> Iterator[None]:
    """A variance is real and may be 0, which in channels would get a warning."""
    with warnings.catch_warnings():
        if name == "error_variance":
            warnings.filterwarnings("ignore", ".*(phases are missing|no channel)")
        yield


def check_fits(name: str, shape: Sequence[int], channels: Sequence[int]) -> None:
    """Refuse any shape but the channels'. Draws may share an array, and antennas a variance."""
    shared = {0, len(channels) - 1} if name == "error_variance" else {0}
    allowed = [(size, 1) if axis in shared else (size,) for axis, size in enumerate(channels)]
    if tuple(shape) not in product(*allowed):
        raise ValueError(
            f"it has the shape {tuple(shape)}, but the channels have {tuple(channels)}"
        )
