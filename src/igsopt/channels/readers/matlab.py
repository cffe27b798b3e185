"""Read MAT-files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.channels.readers.variables import Variable, array_variable, shape_text
from igsopt.files.errors import decoding

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NUMERIC_CLASSES = ("double", "single", "int", "uint")


def read_matlab(path: Path, wanted: str | None = None) -> list[Variable]:
    """Return the variables in the file: `wanted` alone if it is there, else all."""
    with path.open("rb") as file:
        start = file.read(520)
    if start.startswith((b"# Created by Octave", b"Octave-1-")):
        raise ValueError("this is Octave's own format; save it again with save('-v7', ...)")
    is_hdf5 = start.startswith(b"MATLAB 7.3") or _HDF5_SIGNATURE in (start[:8], start[512:])
    with decoding("MATLAB"):
        values = _load_hdf5(path, wanted) if is_hdf5 else _load_classic(path, wanted)
    return [_variable(name, value) for name, value in values.items()]


# Both loaders give an array for each variable (of objects for a cell array), or else its kind.


def _load_classic(path: Path, wanted: str | None) -> dict[str, np.ndarray | str]:
    from scipy.io import loadmat

    def load(names: list[str] | None, **options: bool) -> dict[str, Any]:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about MATLAB objects, which are no channels
            loaded = loadmat(file, variable_names=names, **options)
        return {name: value for name, value in loaded.items() if not name.startswith("__")}

    values = (load([wanted]) if wanted else None) or load(None)
    # Logicals and small whole numbers are both stored as bytes. mat_dtype tells them apart,
    # but it would drop the imaginary parts of the other variables.
    if as_bytes := [name for name in values if getattr(values[name], "dtype", None) == np.uint8]:
        values |= load(as_bytes, mat_dtype=True)
    return {
        name: value
        if type(value) is np.ndarray
        else "sparse"
        if hasattr(value, "nnz")
        else "object"
        for name, value in values.items()
    }


def _load_hdf5(path: Path, wanted: str | None) -> dict[str, np.ndarray | str]:
    import h5py

    def load(node: Any, *, inside_cell: bool = False) -> np.ndarray | str:
        kind = node.attrs.get("MATLAB_class", "")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        if not isinstance(node, h5py.Dataset):
            return "sparse" if "MATLAB_sparse" in node.attrs else kind or "struct"
        if node.attrs.get("MATLAB_empty"):  # the data is then the shape
            return "empty"
        if kind == "cell" and not inside_cell:
            cells = np.empty(node.shape, dtype=object)
            for index, reference in np.ndenumerate(node[()]):
                cells[index] = load(node.file[reference], inside_cell=True)
            return cells.T
        if kind and not kind.startswith(_NUMERIC_CLASSES):
            return "text" if kind == "char" else kind
        data = np.asarray(node[()])
        if data.dtype.names == ("real", "imag"):
            parts, data = data, data["real"].astype(complex)
            data.imag = parts["imag"]
        return data.T  # MATLAB stores columns first, so HDF5 lists its axes in reverse

    with h5py.File(path, "r", locking=False) as file:  # locks fail on many network drives
        names = [name for name in file if not name.startswith("#")]
        names = [name for name in names if name == wanted] or names
        return {name: load(file[name]) for name in names}


def _variable(name: str, value: np.ndarray | str) -> Variable:
    if isinstance(value, str):
        return Variable(name, value)
    return _stack_cells(name, value) if value.dtype == object else array_variable(name, value)


def _stack_cells(name: str, cells: np.ndarray) -> Variable:
    summary = f"{shape_text(cells.shape)} cell"
    if not cells.size:
        return Variable(name, "empty")

    def label(index: tuple[int, ...]) -> str:
        return f"{name}{{{','.join(str(position + 1) for position in index)}}}"

    first = cells.flat[0]
    for index, cell in np.ndenumerate(cells):
        if not isinstance(cell, np.ndarray) or cell.dtype.kind not in "iufc" or not cell.size:
            return Variable(name, summary, fault=f"{label(index)} is empty or not numeric")
        if cell.squeeze().shape != first.squeeze().shape:
            fault = (
                f"{label(index)} is {shape_text(cell.shape)}, "
                f"but {label((0,) * cells.ndim)} is {shape_text(first.shape)}"
            )
            return Variable(name, summary, fault=fault)
    outer = cells.squeeze().shape or (1,)
    stacked = np.stack([np.atleast_1d(cell.squeeze()) for cell in cells.flat])
    return Variable(
        name,
        f"{summary} of {shape_text(first.shape)}",
        stacked.reshape(outer + stacked.shape[1:]),
        cell_axes=len(outer),
        cell_shape=first.shape,
    )
