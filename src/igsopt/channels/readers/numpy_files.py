"""Read .npy and .npz files, without ever unpickling."""

import zipfile
from pathlib import Path
from typing import IO

import numpy as np

from igsopt.channels.readers.variables import Variable, array_variable
from igsopt.files.errors import decoding


def read_numpy(path: Path, wanted: str | None = None) -> list[Variable]:
    """Return the arrays in the file: `wanted` alone if it is there, else all."""
    with path.open("rb") as file, decoding("NumPy"):
        is_archive = file.read(2) == b"PK"
        file.seek(0)
        if not is_archive:
            return [_read_array(wanted or "the array", file)]
        with zipfile.ZipFile(file) as archive:
            members = {name[:-4]: name for name in archive.namelist() if name.endswith(".npy")}
            names = [wanted] if wanted in members else list(members)
            return [_read_array(name, archive.open(members[name])) for name in names]


def _read_array(name: str, file: IO[bytes]) -> Variable:
    try:
        return array_variable(name, np.lib.format.read_array(file, allow_pickle=False))
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
        fault = "pickled data can run code and is never loaded; save a numeric array"
        return Variable(name, "pickled", fault=fault)
