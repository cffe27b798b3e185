"""What a file holds, in the same form for every format. Nothing is loaded until it is asked for."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from igsopt.model.memory import check_memory

# A file may expand past this many bytes, or past this many times its size, but not past both.
_MOST_BYTES, _MOST_EXPANSION = 500_000_000, 100


@dataclass(frozen=True)
class Variable:
    """One entry of a file: an array, a struct or a cell array with members, or something else.

    Attributes:
        name: as --variable takes it, such as net.H or H{2}.
        kind: complex, real, struct, cell, or a word for anything else.
        size: the bytes that `load`, or `members`, would take.
        fault: why it is no channel, if it has no `load`.
        cell_axes, cell_shape: for stacked cells, how many axes of `shape` are the cell array's
            own, and the shape of one cell as stored.
    """

    name: str
    kind: str
    shape: tuple[int, ...] = ()
    size: int = 0
    load: Callable[[], np.ndarray] | None = None
    members: Callable[[], list["Variable"]] | None = None
    fault: str = "save the coefficients as a numeric array of their own"
    cell_axes: int = 0
    cell_shape: tuple[int, ...] = ()

    def __str__(self) -> str:
        summary = self.kind
        if self.cell_axes:
            outer = shape_text(self.shape[: self.cell_axes])
            summary = f"{outer} cells of {shape_text(self.cell_shape)} {self.kind}"
        elif self.load or self.kind == "cell":
            summary = f"{shape_text(self.shape)} {self.kind}"
        return f"{self.name} ({summary})"


def array_variable(
    name: str, shape: tuple[int, ...], dtype: np.dtype, load: Callable[[], np.ndarray]
) -> Variable:
    """Describe an array that is not loaded yet."""
    kinds = {"c": "complex", "f": "real", "i": "real", "u": "real", "b": "logical"}
    kind = kinds.get(dtype.kind, "text" if dtype.kind in "SU" else "record")
    if kind not in ("complex", "real"):
        return Variable(name, kind)
    count = math.prod(shape)
    return Variable(name, kind, shape, 16 * count, load) if count else Variable(name, "empty")


def container(
    name: str, kind: str, shape: tuple[int, ...], member: Callable[[str, tuple[int, ...]], Variable]
) -> Variable:
    """Describe an array of cells or of structs. `member` gets each one's name and index."""

    def members() -> list[Variable]:
        opening, closing = "{}" if kind == "cell" else "()"
        is_vector = max(shape, default=0) == math.prod(shape)
        found = []
        for place, index in enumerate(np.ndindex(shape)):
            label = place + 1 if is_vector else ",".join(str(i + 1) for i in index)
            found.append(member(f"{name}{opening}{label}{closing}", index))
        return found

    return Variable(name, kind, shape, members=cache(members))


def stacked(cells: Variable) -> Variable:
    """Join like cells: the cell array's axes, then one cell's, without those of length 1."""
    members = cells.members() if cells.members else []
    if not members:
        return Variable(cells.name, "empty")
    first, loads = members[0], []
    for cell in members:
        if not cell.load:
            return replace(cells, fault=f"{cell.name} is empty or not numeric")
        if long_axes(cell.shape) != long_axes(first.shape):
            sizes = shape_text(cell.shape), shape_text(first.shape)
            return replace(
                cells, fault=f"{cell.name} is {sizes[0]}, but {first.name} is {sizes[1]}"
            )
        loads.append(cell.load)
    outer = long_axes(cells.shape) or (1,)
    shape = outer + (long_axes(first.shape) or (1,))
    return Variable(
        cells.name,
        "complex" if any(cell.kind == "complex" for cell in members) else "real",
        shape,
        16 * math.prod(shape),
        lambda: np.stack([load().ravel() for load in loads]).reshape(shape),
        cells.members,
        cell_axes=len(outer),
        cell_shape=first.shape,
    )


def find(variables: list[Variable], wanted: str) -> Variable | None:
    """Return the entry at a path such as sim.ch.H, train/channels, H{2,1} or runs(3).H."""
    plain = wanted.replace("/", ".").lstrip(".")
    for variable in sorted(variables, key=lambda one: (one.name != wanted, -len(one.name))):
        name = variable.name.replace("/", ".")
        if name == plain:
            return variable
        if not (variable.members and plain.startswith(name) and plain[len(name)] in ".{("):
            continue
        rest = plain[len(name) :]
        if not (index := re.match(r"[{(]([\d, ]+)[})]", rest)):
            return find(variable.members(), plain)
        position, rest = _position(variable, re.findall(r"\d+", index[1])), rest[index.end() :]
        lone_struct = variable.kind == "struct" and math.prod(variable.shape) == 1
        member = variable if lone_struct else variable.members()[position]
        return find([member], member.name + rest)
    return None


def _position(variable: Variable, digits: list[str]) -> int:
    """Return the place among the members of an index that counts from 1, as MATLAB's does."""
    index, shape = [int(number) - 1 for number in digits], variable.shape or (1,)
    try:
        if len(index) == 1:
            index = list(map(int, np.unravel_index(index[0], shape, order="F")))
        return int(np.ravel_multi_index(index, shape))
    except ValueError:
        given = ",".join(digits)
        raise ValueError(f"{variable} has no element {given}; indices count from 1") from None


def check_expansion(variable: Variable, file: Path) -> None:
    """Refuse to load what a small compressed file would expand to, or what cannot fit."""
    stored = file.stat().st_size
    if variable.size > max(_MOST_BYTES, _MOST_EXPANSION * stored):
        raise ValueError(
            f"{variable} would expand to {variable.size / 1e6:,.0f} MB from a file of "
            f"{stored / 1e6:,.1f} MB; above {_MOST_BYTES / 1e6:.0f} MB, the limit is "
            f"{_MOST_EXPANSION} times the file's size. Save fewer draws, or save it uncompressed"
        )
    check_memory(2 * variable.size, str(variable), "save fewer draws in one file")


def long_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return the shape without its axes of length 1."""
    return tuple(length for length in shape if length != 1)


def shape_text(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape)) or "scalar"
