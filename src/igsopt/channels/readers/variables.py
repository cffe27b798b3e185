"""What a binary file holds, in the same form for every format."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Variable:
    """One named entry of a file. `array` is None if it cannot be a channel; `fault` says why.

    A cell array is stacked: `array` has the cell array's own axes (`cell_axes` of them) and then
    those of one cell, both without axes of length 1. `cell_shape` is one cell's shape as stored.
    """

    name: str
    summary: str
    array: np.ndarray | None = None
    fault: str = "save the coefficients as a numeric array of their own"
    cell_axes: int = 0
    cell_shape: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.name} ({self.summary})"


def array_variable(name: str, array: np.ndarray) -> Variable:
    kinds = {"c": "complex", "f": "real", "i": "real", "u": "real", "b": "logical"}
    kind = kinds.get(array.dtype.kind, "text" if array.dtype.kind in "SU" else "struct")
    if kind not in ("complex", "real"):
        return Variable(name, kind)
    summary = f"{shape_text(array.shape)} {kind}"
    return Variable(name, summary, array) if array.size else Variable(name, "empty")


def shape_text(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape)) or "scalar"
