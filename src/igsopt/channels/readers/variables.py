"""What a file holds, in the same form for every format. Nothing is loaded until it is asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from igsopt.model.memory import check_memory

# A file may expand past this many bytes, or past this many times its size, but not past both.
_MOST_BYTES, _MOST_EXPANSION = 500_000_000, 100
# Empty cells, and structs without fields, may take no room in a file. So many do no harm.
FREE_ENTRIES = 100_000


@dataclass(frozen=True)
class Variable:
    """One entry of a file: an array, a struct or a cell array with members, or something else.

    Attributes:
        name: as --variable takes it, such as net.H or H{2}.
        kind: complex, real, struct, cell, or a word for anything else.
        size: the bytes that `load`, or `members`, would take.
        held: the most entries that the file has room for, whatever `shape` states.
        keeps_every_axis: false where, as in MATLAB, trailing axes of length 1 may be gone.
        fault: why it is no channel, if it has no `load`.
        outer_shape, cell_shape: for stacked cells, the shapes of the cell array and of one cell,
            as stored. `shape` joins them without their axes of length 1.
        filled: if some users were padded with zeros, loads where `load` has stored numbers.
    """

    name: str
    kind: str
    shape: tuple[int, ...] = ()
    size: int = 0
    load: Callable[[], np.ndarray] | None = None
    members: Callable[[], list["Variable"]] | None = None
    held: float = math.inf
    keeps_every_axis: bool = False
    fault: str = "save the coefficients as a numeric array of their own"
    outer_shape: tuple[int, ...] = ()
    cell_shape: tuple[int, ...] = ()
    filled: Callable[[], np.ndarray] | None = None

    @property
    def cell_axes(self) -> int:
        """How many axes of `shape` are a cell array's own."""
        return max(len(long_axes(self.outer_shape)), 1) if self.outer_shape else 0

    @property
    def stored_shape(self) -> tuple[int, ...]:
        """`shape`, but with a cell's axes of length 1."""
        return self.shape[: self.cell_axes] + self.cell_shape if self.cell_axes else self.shape

    def __str__(self) -> str:
        summary = self.kind
        if self.cell_axes:
            outer = shape_text(self.shape[: self.cell_axes])
            summary = f"{outer} cells of {shape_text(self.cell_shape)} {self.kind}"
        elif self.load or self.kind == "cell":
            summary = f"{shape_text(self.shape)} {self.kind}"
        return f"{self.name} ({summary})"


def array_variable(
    name: str,
    shape: tuple[int, ...],
    dtype: np.dtype,
    load: Callable[[], np.ndarray],
    held: float = math.inf,
) -> Variable:
    """Describe an array that is not loaded yet."""
    kinds = {"c": "complex", "f": "real", "i": "real", "u": "real", "b": "logical"}
    kind = kinds.get(dtype.kind, "text" if dtype.kind in "SU" else "record")
    if kind not in ("complex", "real"):
        return Variable(name, kind)
    if not (count := math.prod(shape)):
        return Variable(name, "empty")
    return Variable(name, kind, shape, 16 * count, load, held=held)


def container(
    name: str,
    kind: str,
    shape: tuple[int, ...],
    member: Callable[[str, tuple[int, ...]], Variable],
    held: float = math.inf,
) -> Variable:
    """Describe an array of cells or of structs. `member` gets each one's name and index."""

    def members() -> list[Variable]:
        if 0 in shape:  # `ndindex` would still count through the other axes.
            return []
        check_held(name, math.prod(shape), held)
        opening, closing = "{}" if kind == "cell" else "()"
        is_vector = max(shape, default=0) == math.prod(shape)
        found = []
        for place, index in enumerate(np.ndindex(shape)):
            label = place + 1 if is_vector else ",".join(str(i + 1) for i in index)
            found.append(member(f"{name}{opening}{label}{closing}", index))
        return found

    return Variable(name, kind, shape, members=cache(members))


def check_held(name: str, stated: int, held: float) -> None:
    """Refuse a number of entries that the file has no room for."""
    if stated > held:
        raise ValueError(
            f"cut off or damaged: {name} states {stated:,} entries, more than the file holds"
        )


def check_loadable(variable: Variable, file: Path) -> None:
    """Refuse a variable that is not all there, or too large."""
    check_held(variable.name, math.prod(variable.shape), variable.held)
    check_expansion(str(variable), variable.size, file)


def check_expansion(what: str, size: int, file: Path) -> None:
    """Refuse to load what a small compressed file would expand to, or what cannot fit."""
    stored = file.stat().st_size
    if size > max(_MOST_BYTES, _MOST_EXPANSION * stored):
        raise ValueError(
            f"{what} would expand to {size / 1e6:,.0f} MB from a file of "
            f"{stored / 1e6:,.1f} MB; above {_MOST_BYTES / 1e6:.0f} MB, the limit is "
            f"{_MOST_EXPANSION} times the file's size. Save fewer draws, or save it uncompressed"
        )
    check_memory(2 * size, what, "save fewer draws in one file")


def long_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return the shape without its axes of length 1."""
    return tuple(length for length in shape if length != 1)


def shape_text(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape)) or "scalar"
