"""Read HDF5 files through h5py: plain ones, and MATLAB's version 7.3."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.channels.readers.variables import (
    FREE_ENTRIES,
    Variable,
    array_variable,
    container,
)
from igsopt.files.errors import decoding

SIGNATURE = b"\x89HDF\r\n\x1a\n"
MATLAB_MARKER = b"MATLAB 7.3"

_NUMERIC_CLASSES = ("double", "single", "int", "uint")
_PART_NAMES = (("real", "imag"), ("re", "im"), ("r", "i"))


@contextmanager
def hdf5_variables(path: Path) -> Iterator[list[Variable]]:
    """Yield the entries at the top of the file."""
    with path.open("rb") as start:
        marked = start.read(len(MATLAB_MARKER)) == MATLAB_MARKER
    with decoding("HDF5 or MATLAB"):
        file = _open(path)
    with file:
        if any("OCTAVE_NEW_FORMAT" in node.attrs for _, node in _children(file)):
            raise ValueError("this is Octave's own HDF5 layout; save it with save('-v7', ...)")
        yield [_variable(name, node, marked) for name, node in _children(file)]


def _open(path: Path) -> Any:
    """A file that this process has open already opens again only with the same options."""
    import h5py

    for options in {}, {"swmr": True}:
        with suppress(OSError):
            return h5py.File(path, "r", **options)
    return h5py.File(path, "r", locking=False)  # Locks also fail on many network drives.


def _children(group: Any) -> list[tuple[str, Any]]:
    """List a group, without MATLAB's internals and links into other files."""
    import h5py

    with decoding("HDF5 or MATLAB"):
        names = [name for name in group if not name.startswith("#")]
        local = [n for n in names if not isinstance(group.get(n, getlink=True), h5py.ExternalLink)]
        return [(name, node) for name in local if (node := group.get(name)) is not None]


def _variable(name: str, node: Any, marked: bool) -> Variable:
    import h5py

    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else str(kind)
    marked = marked or bool(kind)
    if isinstance(node, h5py.Group):
        return (
            Variable(name, "sparse")
            if "MATLAB_sparse" in node.attrs
            else _group(name, node, marked)
        )
    if not isinstance(node, h5py.Dataset) or node.attrs.get("MATLAB_empty") or node.shape is None:
        return Variable(name, "empty")
    if kind == "cell":
        follow = _follower(node)
        shape, held = node.shape[::-1], _most_references(node)
        return container(name, "cell", shape, lambda n, i: _variable(n, follow(i), True), held)
    if kind and not kind.startswith(_NUMERIC_CLASSES):
        return Variable(name, "text" if kind == "char" else kind)
    fields = list(node.dtype.names or ())
    in_parts = tuple(field.lower() for field in fields) in _PART_NAMES

    def load() -> np.ndarray:
        with decoding("HDF5 or MATLAB"):
            data = np.asarray(node[()])
        if in_parts:
            parts, data = data, data[fields[0]].astype(complex)
            data.imag = parts[fields[1]]
        return data.T if marked else data

    # MATLAB stores columns first, so HDF5 lists its axes in reverse.
    shape = node.shape[::-1] if marked else node.shape
    array = array_variable(name, shape, np.dtype(complex) if in_parts else node.dtype, load)
    return replace(array, keeps_every_axis=not marked)


def _group(name: str, group: Any, marked: bool) -> Variable:
    import h5py

    children = _children(group)
    # Each field of an array of structs is a bare array of references.
    if children and all(
        getattr(node, "dtype", None) == h5py.ref_dtype
        and marked
        and "MATLAB_class" not in node.attrs
        for _, node in children
    ):
        fields = {field: _follower(node) for field, node in children}

        def record(label: str, index: tuple[int, ...]) -> Variable:
            inner = [_variable(f"{label}.{key}", at(index), True) for key, at in fields.items()]
            return Variable(label, "struct", members=lambda: inner)

        largest = max((node for _, node in children), key=lambda node: node.size)
        return container(name, "struct", largest.shape[::-1], record, _most_references(largest))

    def members() -> list[Variable]:
        prefix = name + ("." if marked else "/")
        return [_variable(prefix + field, node, marked) for field, node in children]

    return Variable(name, "struct" if marked else "group", members=members)


def _most_references(node: Any) -> int:
    """HDF5 stores any shape for free, but what a reference points to takes room in the file."""
    return FREE_ENTRIES + int(node.file.id.get_filesize())


def _follower(references: Any) -> Any:
    """Return a function from an index in MATLAB's order to what is referred to there."""
    table = cache(lambda: references[()].T)

    def follow(index: tuple[int, ...]) -> Any:
        with decoding("MATLAB"):
            return references.file[table()[index]]

    return follow
