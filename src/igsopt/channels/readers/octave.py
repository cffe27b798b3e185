"""Read Octave's default text format. No Python library does, short of running Octave."""

import math
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from igsopt.channels.readers.variables import (
    Variable,
    array_variable,
    check_held,
    container,
    shape_text,
)

_START = re.compile(
    r"^ *[#%] *name: *(\S+).*\n\s*[#%] *type: *(?:global )?([\w ]*\w).*", re.MULTILINE
)
_KEYWORD = re.compile(r"^ *[#%] *(\w+): *(\d+)", re.MULTILINE)
_NUMERIC = re.compile(r"(float |u?int\d+ )?(complex )?(diagonal )?(matrix|scalar)")
# Types that hold no other variable. One that does, and is not read as such, would shift the rest.
_SINGLE = re.compile(
    r"bool( matrix)?|(sq_)?string|null_(matrix|string|sq_string)|sparse (complex |bool )?matrix"
    r"|(\w+_)?range|permutation matrix|inline function|onCleanup"
)
_ELEMENT = "<cell-element>"
_KINDS = {"bool": "logical", "string": "text", "sq_string": "text", "sparse": "sparse"}

# A variable's name, type and text. Those inside a struct or a cell follow it as blocks.
Blocks = Iterator[tuple[str, str, str]]


def is_octave_text(text: str) -> bool:
    """Tell whether the text starts as Octave's `save` starts it."""
    return bool(_START.search(text[:2000]))


def octave_variables(text: str) -> list[Variable]:
    """Return the variables at the top of the file."""
    parts = _START.split(text)[1:]
    blocks = zip(parts[::3], parts[1::3], parts[2::3], strict=True)
    return _check_names([_parse(*block, blocks) for block in blocks], in_cell=False)


def _check_names(found: list[Variable], in_cell: bool) -> list[Variable]:
    """Octave gives one name to all that a cell holds, and to nothing else."""
    if any((variable.name == _ELEMENT) != in_cell for variable in found):
        raise ValueError("a cell array has more or fewer elements than it says; is it damaged?")
    return found


def _parse(name: str, kind: str, body: str, blocks: Blocks) -> Variable:
    header = body if kind == "function handle" else body[:400]
    sizes = {key: int(number) for key, number in _KEYWORD.findall(header)}
    data = re.sub(r"^ *[#%].*", "", body[:400], flags=re.MULTILINE) + body[400:]
    check_held(name, sizes.get("ndims", 0), len(data))
    shape: tuple[int, ...] = (sizes.get("rows", 1), sizes.get("columns", 1))
    if "ndims" in sizes:
        *lengths, data = f"{data} ;".split(maxsplit=sizes["ndims"])
        shape, data = tuple(map(int, re.findall(r"\d+", " ".join(lengths)))), data[:-1]

    def following(count: int, in_cell: bool = False) -> list[Variable]:
        found = [_parse(*block, blocks) for block in islice(blocks, min(count, sys.maxsize))]
        check_held(name, count, len(found))
        return _check_names(found, in_cell)

    if _NUMERIC.fullmatch(kind):
        dtype = np.dtype(complex if "complex" in kind else float)
        order = "F" if "ndims" in sizes else "C"
        held = len(data) * max(shape, default=1) if "diagonal" in kind else len(data)
        load = partial(_numbers, name, kind, data, shape, order)
        return array_variable(name, shape, dtype, load, held)
    if kind == "cell":
        cells = following(math.prod(shape), in_cell=True)
        at = partial(np.ravel_multi_index, dims=shape, order="F")
        return container(name, "cell", shape, lambda label, i: _renamed(label, cells[at(i)]))
    if kind == "lazy_index":  # What `find` returns: a matrix in a wrapper.
        return replace(following(1)[0], name=name)
    if kind == "function handle" and "rows" in sizes:  # A subfunction lists its parents.
        following(math.prod(shape), in_cell=True)
    if kind in ("scalar struct", "struct", "class", "function handle"):
        fields = following(sizes.get("length", 0))
        if kind == "scalar struct":
            return _struct(name, {field.name: field for field in fields})
        if kind == "struct":
            return _struct_array(name, shape, fields)
    elif not _SINGLE.fullmatch(kind):
        raise ValueError(
            f"{name} has Octave's type {kind!r}, which igsopt does not know; "
            "save the file with save('-v7', ...)"
        )
    return Variable(name, _KINDS.get(kind.split()[0], kind.replace("_", " ")))


def _struct_array(name: str, shape: tuple[int, ...], fields: list[Variable]) -> Variable:
    """Each field is a cell array, with a cell for each struct."""
    columns = {field.name: field.members() for field in fields if field.members}
    if not columns:
        fault = f"it states the size {shape_text(shape)}, but the file holds no field of it"
        return Variable(name, "struct", shape, fault=fault)

    def record(label: str, index: tuple[int, ...]) -> Variable:
        place = int(np.ravel_multi_index(index, shape))
        return _struct(label, {field: cells[place] for field, cells in columns.items()})

    structs = container(name, "struct", shape, record, held=min(map(len, columns.values())))
    if math.prod(shape) == 1 and structs.members:
        return _renamed(name, structs.members()[0])
    return structs


def _struct(name: str, fields: dict[str, Variable]) -> Variable:
    return Variable(
        name, "struct", members=lambda: [_renamed(f"{name}.{key}", fields[key]) for key in fields]
    )


def _renamed(name: str, variable: Variable) -> Variable:
    """A block knows only its own name, so the path is added on the way down."""
    if not (members := variable.members):
        return replace(variable, name=name)
    start = len(variable.name)
    return replace(
        variable, name=name, members=lambda: [_renamed(name + m.name[start:], m) for m in members()]
    )


def _numbers(name: str, kind: str, data: str, shape: tuple[int, ...], order: Any) -> np.ndarray:
    words = data.replace("NA", "NaN").translate(str.maketrans("(),;", "    ")).split()
    expected = min(shape) if "diagonal" in kind else math.prod(shape)
    try:
        numbers = np.array(words, float)
    except ValueError as error:
        raise ValueError(f"{name} is damaged ({error})") from None
    if len(numbers) != expected * (1 + ("complex" in kind)) or data.count("(") != data.count(")"):
        raise ValueError(f"{name} does not hold {expected} numbers; is the file cut off?")
    numbers = numbers.view(complex) if "complex" in kind else numbers
    if "diagonal" not in kind:
        return numbers.reshape(shape, order=order)
    matrix = np.zeros(shape, numbers.dtype)
    np.fill_diagonal(matrix, numbers)
    return matrix
