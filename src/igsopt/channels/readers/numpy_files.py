"""Read .npy and .npz files, without ever unpickling."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from igsopt.channels.readers.variables import Variable, array_variable
from igsopt.files.errors import decoding


@contextmanager
def numpy_variables(path: Path, wanted: str | None) -> Iterator[list[Variable]]:
    """Yield the arrays in the file. The one array of a .npy file goes by any `wanted` name."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            yield [_variable(wanted or "the array", lambda: path.open("rb"), path.stat().st_size)]
            return
        with decoding("NumPy"):
            archive = zipfile.ZipFile(file)
        arrays = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
        yield [
            _variable(entry.filename[:-4], partial(archive.open, entry), entry.file_size)
            for entry in arrays
        ]


def _variable(name: str, open_array: Callable[[], IO[bytes]], stored_bytes: int) -> Variable:
    def load() -> np.ndarray:
        with decoding("NumPy"), open_array() as file:
            return npy.read_array(file, allow_pickle=False)

    with decoding("NumPy"), open_array() as file:
        first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if dtype.hasobject:
        fault = "pickled data can run code and is never loaded; save a numeric array"
        return Variable(name, "pickled", fault=fault)
    array = array_variable(name, shape, dtype, load, held=stored_bytes)
    return replace(array, keeps_every_axis=True)
