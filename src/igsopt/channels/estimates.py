"""Where the estimate of a file's channels is stored."""

from pathlib import Path

_SUFFIXES = (".mat", ".npy", ".npz", ".h5", ".hdf5", ".csv", ".tsv", ".txt", ".dat")


def locate_estimate(
    given: str, file: Path, variable: str | None, folder: Path = Path()
) -> tuple[Path, str | None]:
    """Return the file and the variable. `given` names another file, or a variable of `file`."""
    if Path(given).suffix.lower() in _SUFFIXES:
        return folder / Path(given).expanduser(), variable
    return file, given
