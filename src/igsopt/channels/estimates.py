"""Where the estimate of a file's channels is stored, and the variance of its error."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

BESIDE_CHANNELS: dict[str, dict[str, Any]] = {"estimate": {}, "error_variance": {"values": "power"}}
"""These arrays are read as the channels are, but for the arguments given here."""
_SUFFIXES = (".mat", ".npy", ".npz", ".h5", ".hdf5", ".csv", ".tsv", ".txt", ".dat")


def locate_array(
    given: str, file: Path, variable: str | None, folder: Path = Path()
) -> tuple[Path, str | None]:
    """Return the file and the variable. `given` names another file, or a variable of `file`."""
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


def check_fits(shape: Sequence[int], channels: Sequence[int]) -> None:
    """Refuse an array that has neither the channels' draws, nor one for all of them."""
    if shape[0] not in (1, channels[0]) or tuple(shape[1:]) != tuple(channels[1:]):
        raise ValueError(
            f"it has the shape {tuple(shape)}, but the channels have {tuple(channels)}"
        )
