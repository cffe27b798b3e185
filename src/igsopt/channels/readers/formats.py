"""Open a file of any format, and list what it holds."""

import gzip
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from igsopt.channels.readers import hdf5
from igsopt.channels.readers.axes import Axes
from igsopt.channels.readers.coefficients import (
    COLUMNS,
    find_coefficients,
    read_coefficients,
    refuse_header_without_indices,
)
from igsopt.channels.readers.matlab import matlab_variables
from igsopt.channels.readers.matrices import read_matrix
from igsopt.channels.readers.numpy_files import numpy_variables
from igsopt.channels.readers.octave import is_octave_text, octave_variables
from igsopt.channels.readers.variables import Variable, array_variable, check_expansion
from igsopt.files.errors import decoding
from igsopt.files.text import decode_text, looks_like_text, read_text

NUMPY_SUFFIXES = (".npy", ".npz")
# The names of the one array in a file that has no variables.
UNNAMED = ("the array", "the matrix", "the table")

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz")
_GZIP_MARKER, _GZIP_CHUNK_BYTES = b"\x1f\x8b", 4_000_000


@contextmanager
def open_file(
    file: Path, variable: str | None, has_axes: bool, has_values: bool
) -> Iterator[tuple[list[Variable], Axes | None]]:
    """Yield the file's variables, and its axes if the file names them itself."""
    with _open_by_format(file, variable, has_axes, has_values) as (variables, axes):
        # Appending to a file can repeat a name. The last one counts, as in Octave and NumPy.
        yield list({one.name: one for one in variables}.values()), axes


@contextmanager
def _open_by_format(
    file: Path, variable: str | None, has_axes: bool, has_values: bool
) -> Iterator[tuple[list[Variable], Axes | None]]:
    suffix = file.suffix.lower()
    with file.open("rb") as stream:
        start = stream.read(520)
    is_hdf5 = start.startswith(hdf5.MATLAB_MARKER) or hdf5.SIGNATURE in (start[:8], start[512:])
    if suffix in NUMPY_SUFFIXES:
        with numpy_variables(file, variable) as variables:
            yield variables, None
    elif suffix in (".h5", ".hdf5") or (suffix == ".mat" and is_hdf5):
        with hdf5.hdf5_variables(file) as variables:
            yield variables, None
    elif suffix in (".mat", *_TEXT_SUFFIXES) and start.startswith(_GZIP_MARKER):
        yield _text_variables(_unzipped_text(file), variable, has_axes, has_values)
    elif suffix == ".mat" and start.startswith(b"Octave-1-"):
        raise ValueError("this is Octave's own binary format; save it with save('-v7', ...)")
    elif suffix == ".mat" and (start.startswith(b"MATLAB") or not looks_like_text(start)):
        yield matlab_variables(file, variable), None
    elif suffix in (".mat", *_TEXT_SUFFIXES):
        yield _text_variables(read_text(file), variable, has_axes, has_values)
    elif suffix in (".pkl", ".pickle", ".pt", ".pth"):
        raise ValueError("pickled data can run code and is never loaded; save it with numpy.save")
    elif suffix in (".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers"):
        raise ValueError("this type of file is a workbook; save the sheet as CSV")
    else:
        raise ValueError("unknown type of file; use .mat, .npy, .npz, .h5, .csv or .txt")


def _unzipped_text(file: Path) -> str:
    """gzip states no size that can be trusted, so the text is measured before any is kept."""
    size = 0
    with gzip.open(file) as stream:
        while True:
            with decoding("gzip"):
                chunk = stream.read(_GZIP_CHUNK_BYTES)
            if not chunk:
                break
            size += len(chunk)
            check_expansion("the start of the text", size, file)
        stream.seek(0)
        data = stream.read()
    if not looks_like_text(data[:520]):
        raise ValueError("only text is read from gzip; unpack it, or save it with save('-v7', ...)")
    return decode_text(data)


def _text_variables(
    text: str, variable: str | None, has_axes: bool, has_values: bool
) -> tuple[list[Variable], Axes | None]:
    if is_octave_text(text):
        return octave_variables(text), None
    if table := find_coefficients(text):
        if variable is not None or has_axes:
            raise ValueError("a CSV file names its own columns; drop --variable and --axes")
        array, axes = read_coefficients(table, real_allowed=has_values)
        return [_in_memory("the table", array)], axes
    # Never guessed: it could as well be a list of coefficients that has lost its header.
    if not has_axes:
        refuse_header_without_indices(text)
        raise ValueError(
            "no header row found; for a matrix add --axes, such as rx,antenna or rx,tx, "
            "or 'rx,antenna*part' for rows of re, im, re, im. "
            f"For one coefficient a row, name the columns {COLUMNS}"
        )
    if variable is not None:
        raise ValueError("a text matrix has no variables; drop --variable")
    return [_in_memory("the matrix", read_matrix(text))], None


def _in_memory(name: str, array: np.ndarray) -> Variable:
    return array_variable(
        name, array.shape, (array if array.imag.any() else array.real).dtype, lambda: array
    )
