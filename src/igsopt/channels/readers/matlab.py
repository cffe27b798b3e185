"""Read MAT-files of versions 4 to 7 through SciPy.

We list the variables ourselves, because `whosmat` tells neither whether an array is complex nor
how large a struct is.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np

from igsopt.channels.readers.variables import (
    FREE_ENTRIES,
    Variable,
    array_variable,
    check_held,
    check_loadable,
    container,
)
from igsopt.files.errors import decoding

# From the MAT-file format: an element's type, an array's classes, and its flags.
_ARRAY, _COMPRESSED = 14, 15
_CLASSES = {1: "cell", 2: "struct", 4: "text", 5: "sparse"}
_SPARSE, _NUMERIC, _OPAQUE = 5, range(6, 16), 17
_COMPLEX, _LOGICAL = 0x800, 0x200
_SHORTEST_HEADER = 48  # bytes


def matlab_variables(path: Path, wanted: str | None) -> list[Variable]:
    """Return the variables in the file, which may be cut off behind the one that is `wanted`."""
    found = []
    with path.open("rb") as file, decoding("MATLAB"):
        if 0 in (header := file.read(128))[:4]:  # Version 4 has no header, and no compression.
            return [_loaded(name, value) for name, value in _load(path.read_bytes()).items()]
        order = {b"IM": "<", b"MI": ">"}[header[126:]]
        try:
            for name, *listing in _headers(file, order):
                found += [_listed(path, order, name, *listing)] if name else []
        except EOFError:
            if wanted not in [variable.name for variable in found]:
                raise
            cut_off = f"the file is cut off behind {wanted}, so a newer {wanted} may be lost"
            warnings.warn(f"{path}: {cut_off}", stacklevel=1)
    return found


def _headers(file: IO[bytes], order: str) -> Iterator[tuple[Any, ...]]:
    """Yield each variable's name, flags, shape, expanded size and place in the file."""
    end, place = file.seek(0, 2), file.seek(128)
    while place < end:
        kind, stored = struct.unpack(f"{order}II", tag := file.read(8))
        if (place := place + 8 + stored) > end:
            raise EOFError("a variable runs past the end")
        start = file.read(min(stored, 2048))
        start = zlib.decompressobj().decompress(start, 2048) if kind == _COMPRESSED else tag + start
        yield *_array_header(start, 0, order), range(place - stored - 8, place)
        file.seek(place)


def _array_header(data: bytes, offset: int, order: str) -> tuple[str, int, tuple[int, ...], int]:
    """Return the name, flags, shape and expanded size of the array at `offset`."""
    size, _, _, flags = struct.unpack_from(f"{order}4I", data, offset + 4)
    shape, (name, offset) = (), _element(data, offset + 24, order)
    if flags & 0xFF != _OPAQUE:
        shape = struct.unpack(f"{order}{len(name) // 4}i", name)
        name, _ = _element(data, offset, order)
    return name.decode("latin-1"), flags, shape, size


def _stated_entries(data: bytes, order: str) -> int:
    """Count the entries of an array and of all inside it. SciPy allocates them on trust."""
    count = offset = 0
    while offset + _SHORTEST_HEADER <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, offset)
        if kind != _ARRAY:
            _, offset = _element(data, offset, order)
            continue
        if size:
            _, flags, shape, _ = _array_header(data, offset, order)
            if flags & 0xFF != _SPARSE:
                count += abs(math.prod(shape))
        offset += 8  # The elements of an array follow its tag.
    return count


def _element(data: bytes, offset: int, order: str) -> tuple[bytes, int]:
    """Return the content of the element at `offset`, and where the next one starts."""
    kind, length = struct.unpack_from(f"{order}II", data, offset)
    if short := kind >> 16:
        return data[offset + 4 : offset + 4 + short], offset + 8
    return data[offset + 8 : offset + 8 + length], offset + 8 + -(-length // 8) * 8


def _listed(
    path: Path, order: str, name: str, flags: int, shape: tuple[int, ...], size: int, place: range
) -> Variable:
    def read(span: range) -> bytes:
        with path.open("rb") as file:
            file.seek(span.start)
            return file.read(len(span))

    def load() -> Any:
        # SciPy gets this variable alone, or it would expand a part of every other one.
        with decoding("MATLAB"):
            return _load(read(range(128)) + read(place))[name]

    def check_inner_sizes() -> None:
        data = read(place)
        with decoding("MATLAB"):
            if struct.unpack_from(f"{order}I", data) == (_COMPRESSED,):
                data = zlib.decompressobj().decompress(data[8:], size + 8)
            stated = _stated_entries(data, order)
        check_held(name, stated, FREE_ENTRIES + len(data))

    @cache
    def members() -> list[Variable]:
        check_loadable(variable, path)
        check_inner_sizes()
        opened = _loaded(name, load())
        return opened.members() if opened.members else []

    if flags & 0xFF in _NUMERIC:
        dtype = np.dtype(bool if flags & _LOGICAL else complex if flags & _COMPLEX else float)
        return array_variable(name, shape, dtype, load, held=size)
    variable = Variable(name, _CLASSES.get(flags & 0xFF, "object"), shape, size)
    return replace(variable, members=members) if variable.kind in ("cell", "struct") else variable


def _load(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about MATLAB objects, which are no channels
        loaded = loadmat(io.BytesIO(data))
    return {name: value for name, value in loaded.items() if not name.startswith("__")}


def _loaded(name: str, value: Any) -> Variable:
    if type(value) is not np.ndarray:
        return Variable(name, "sparse" if hasattr(value, "nnz") else "object")
    if fields := value.dtype.names:

        def record(label: str, index: tuple[int, ...]) -> Variable:
            inner = [_loaded(f"{label}.{field}", value[index][field]) for field in fields]
            return Variable(label, "struct", members=lambda: inner)

        if value.size == 1:
            return record(name, (0,) * value.ndim)
        return container(name, "struct", value.shape, record)
    if value.dtype == object:
        return container(name, "cell", value.shape, lambda label, i: _loaded(label, value[i]))
    return array_variable(name, value.shape, value.dtype, lambda: value)
