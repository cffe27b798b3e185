"""Numbers in the cells of a text table, as people and programs write them."""

import math
import re
from collections.abc import Sequence

import numpy as np

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # from East Asian keyboards


def column_numbers(cells: Sequence[str], kind: type, heading: str, lines: list[int]) -> np.ndarray:
    """Return the finite floats or complex numbers of a column, whose cells are on `lines`."""
    try:
        numbers = np.array(list(map(kind, cells)))
    except ValueError:
        _check_decimal_marks(cells, heading, lines)
        numbers = np.array([typed_number(cell, kind) for cell in cells])
    if not (finite := np.isfinite(numbers)).all():
        row = int(finite.argmin())
        if cell := cells[row].strip():
            raise ValueError(f"line {lines[row]}: {heading} is {cell[:40]!r}, not a finite number")
        raise ValueError(f"line {lines[row]}: no value for {heading}; is the row cut off?")
    return numbers


def typed_number(cell: str, kind: type) -> complex:
    """Read a decimal comma, and complex numbers such as "1 - 2i" or "1+-2*I"; NaN on failure."""
    text = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    text = text.replace(",", ".").strip(" '")
    if kind is complex:
        text = text.replace("+ ", "+").replace(" +", "+").replace("- ", "-").replace(" -", "-")
        text = text.replace("+-", "-").replace("i", "j").replace("I", "j").replace("*j", "j")
    try:
        return kind(text)
    except ValueError:
        return math.nan


def _check_decimal_marks(cells: Sequence[str], heading: str, lines: list[int]) -> None:
    """Among numbers with both marks, one of them may separate thousands."""
    joined = "".join(cells)
    if "," in joined and "." in joined:
        for line, cell in zip(lines, cells, strict=True):
            if _GROUPED.fullmatch(cell.strip()):
                raise ValueError(
                    f"line {line}: {heading} is {cell!r} in a column with both commas and points; "
                    "use one decimal mark and no thousands separator"
                )
