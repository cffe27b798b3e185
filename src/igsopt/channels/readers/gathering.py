"""Find an entry of a file by its path, and gather many entries into one array."""

import math
import re
from dataclasses import replace

import numpy as np

from igsopt.channels.readers.variables import Variable, long_axes, shape_text

_INDEX = re.compile(r"[{(]([\d:, ]+)[})]")


def find(variables: list[Variable], wanted: str) -> Variable | None:
    """Return the entry at a path such as sim.ch.H, train/channels, H{2,1} or runs(3).H.

    A path with a colon, such as user{:}.H, gives the cell array of all that it matches.
    """
    plain = wanted.replace("/", ".").lstrip(".")
    for variable in sorted(variables, key=lambda one: (one.name != wanted, -len(one.name))):
        name = variable.name.replace("/", ".")
        if name == plain:
            return variable
        if not (variable.members and plain.startswith(name) and plain[len(name)] in ".{("):
            continue
        rest = plain[len(name) :]
        if not (index := _INDEX.match(rest)):
            return find(variable.members(), plain)
        lone_struct = variable.kind == "struct" and math.prod(variable.shape) == 1
        members = [variable] if lone_struct else variable.members()
        places, rest = _places(variable, re.findall(r"\d+|:", index[1])), rest[index.end() :]
        chosen = [members[place] for place in places.ravel()]
        found = [find([member], member.name + rest) for member in chosen]
        if not places.ndim or not any(found):
            return found[0] if found else None
        return _gathered(variable.name + index[0] + rest, places.shape, chosen, found)
    return None


def _places(variable: Variable, index: list[str]) -> np.ndarray:
    """Return the places among the members that an index gives. It counts from 1, as in MATLAB."""
    shape = variable.shape or (1,)
    places = np.arange(math.prod(shape)).reshape(shape)
    if len(index) == 1:
        places = places.ravel(order="F")
    chosen = tuple(slice(None) if part == ":" else int(part) - 1 for part in index)
    inside = (
        part == ":" or 0 < int(part) <= n for part, n in zip(index, places.shape, strict=True)
    )
    if len(index) != places.ndim or not all(inside):
        raise ValueError(f"{variable} has no element {','.join(index)}; indices count from 1")
    return np.asarray(places[chosen])


def _gathered(
    name: str, shape: tuple[int, ...], owners: list[Variable], found: list[Variable | None]
) -> Variable:
    cells = []
    for owner, entry in zip(owners, found, strict=True):
        if entry is None:
            raise ValueError(f"{name} matches nothing in {owner.name}")
        cells.append(stacked(entry) if entry.kind == "cell" else entry)
    return Variable(name, "cell", shape, members=lambda: cells)


def stacked(cells: Variable, pad: bool = False) -> Variable:
    """Join like cells into one array. With `pad`, smaller ones are filled up with zeros."""
    members = cells.members() if cells.members else []
    if not members:
        return Variable(cells.name, "empty")
    first, ragged = members[0], False
    for cell in members:
        if not cell.load:
            return replace(cells, fault=f"{cell.name} is empty or not numeric")
        if long_axes(cell.shape) != long_axes(first.shape):
            ragged = True
        if ragged and not pad:
            fault = (
                f"{cell.name} is {shape_text(cell.shape)}, but {first.name} is "
                f"{shape_text(first.shape)}. If only their antennas differ, name the axes, such as "
                "--axes rx,rx_antenna,antenna"
            )
            return replace(cells, fault=fault)
    inner = _largest([cell.stored_shape for cell in members]) if ragged else first.stored_shape
    shape = (long_axes(cells.shape) or (1,)) + (long_axes(inner) or (1,))

    def join(arrays: list[np.ndarray]) -> np.ndarray:
        if ragged:
            pairs = zip(arrays, members, strict=True)
            arrays = [_padded(array.reshape(cell.stored_shape), inner) for array, cell in pairs]
        return np.stack([array.ravel() for array in arrays]).reshape(shape)

    return Variable(
        cells.name,
        "complex" if any(cell.kind == "complex" for cell in members) else "real",
        shape,
        16 * math.prod(shape),
        lambda: join([cell.load() for cell in members if cell.load]),
        cells.members,
        outer_shape=cells.shape or (1,),
        cell_shape=inner,
        filled=(lambda: join([np.ones(cell.shape, bool) for cell in members])) if ragged else None,
    )


def with_equal_rows(variable: Variable, axis: int, rows: list[int]) -> Variable:
    """Fill up with zeros an axis on which user k has `rows[k]` entries, to the most of any user."""
    if variable.shape[axis : axis + 1] != (sum(rows),):
        raise ValueError(f"--rx-antennas adds up to {sum(rows)} rows, which {variable} has not")
    is_stored = (np.arange(max(rows)) < np.array(rows)[:, None]).ravel()
    shape = (*variable.shape[:axis], len(is_stored), *variable.shape[axis + 1 :])

    def spread(array: np.ndarray) -> np.ndarray:
        whole = np.zeros(shape, array.dtype)
        whole.swapaxes(0, axis)[is_stored] = array.swapaxes(0, axis)
        return whole

    load = variable.load
    assert load
    return replace(
        variable,
        shape=shape,
        size=16 * math.prod(shape),
        load=lambda: spread(load()),
        filled=lambda: spread(np.ones(variable.shape, bool)),
    )


def _largest(shapes: list[tuple[int, ...]]) -> tuple[int, ...]:
    count = max(map(len, shapes))
    extended = [shape + (1,) * (count - len(shape)) for shape in shapes]
    return tuple(np.max(extended, axis=0).tolist())


def _padded(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    array = array.reshape(array.shape + (1,) * (len(shape) - array.ndim))
    return np.pad(array, [(0, missing) for missing in np.subtract(shape, array.shape)])
