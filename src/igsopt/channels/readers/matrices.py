"""Read a matrix with no header, as `writematrix`, `csvwrite` and `numpy.savetxt` write it."""

import cmath
import csv
import re
import warnings

import numpy as np

from igsopt.channels.readers.cells import column_numbers, typed_number
from igsopt.channels.readers.delimited import COMMENT, trimmed

# The comma is late, because among the others it is a decimal mark.
_DELIMITERS = ";\t|, "
_NUMBER_START = re.compile(
    r"""[\s"'(\[|,;]*([-+.\d#\uff0b-\uff19]|(nan|inf|na)\b)""", re.IGNORECASE
)
_ERROR_CELL_FIRST = re.compile(r"^#([A-Z/0]+[!?]|N/A)[;\t| ]", re.MULTILINE)


def read_matrix(text: str) -> np.ndarray:
    """Return the complex matrix. Comments, and lines of words above or below it, are skipped."""
    if error := _ERROR_CELL_FIRST.search(text):
        skipped = f"a row that starts with {error[0][:-1]} was skipped as a comment"
        warnings.warn(f"{skipped}; if it is a row of the matrix, mend that cell", stacklevel=1)
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(_DELIMITERS + '"') and not COMMENT.match(line.strip(' "').split(",")[0])
    ]
    numeric = [place for place, (_, line) in enumerate(lines) if _NUMBER_START.match(line)]
    if not numeric:
        raise ValueError("no row of numbers found")
    sample = [lines[place][1] for place in numeric[:5]]
    delimiter = max(_DELIMITERS, key=lambda mark: max(_fit(_split(row, mark)) for row in sample))
    rows = {number: _split(line, delimiter) for number, line in lines}
    numbers = list(rows)
    # A line with a slip in its first cell is still a row, and gets its error below.
    width = len(rows[numbers[numeric[0]]])
    numeric += [p for p, n in enumerate(numbers) if len(rows[n]) == width and _fit(rows[n][1:])[0]]
    numbers = numbers[min(numeric) : max(numeric) + 1]
    for number in (number for number in numbers if len(rows[number]) != width):
        raise ValueError(
            f"line {number}: {len(rows[number])} values, where other rows have {width}; "
            "is the file cut off?"
        )
    cells = [rows[number] for number in numbers]
    _refuse_numbering(cells, numbers[0])
    flat = [cell for row in cells for cell in row]
    values = column_numbers(flat, complex, "an entry", np.repeat(numbers, width).tolist())
    return values.reshape(-1, width)


def _split(line: str, delimiter: str) -> list[str]:
    line = line.strip(" []" + "|" * (delimiter == "|"))
    if delimiter == " ":
        line = re.sub(r" +([-+]) +", r"\1", line)  # 1 + 2i, as MATLAB displays it
    try:
        return trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return [line]


def _fit(cells: list[str]) -> tuple[bool, bool, bool]:
    """Rank a way to split a row: all numbers, several of them, at least one."""
    are_numbers = [not cmath.isnan(typed_number(cell, complex)) for cell in cells]
    return bool(cells) and all(are_numbers), len(cells) > 1, any(are_numbers)


def _refuse_numbering(cells: list[list[str]], line: int) -> None:
    """pandas numbers the columns and the rows, and those numbers must not become coefficients."""
    if all(cell.lstrip("-").isdigit() for row in cells for cell in row):
        return
    for where, edge in ("row", cells[0]), ("column", [row[0] for row in cells]):
        counting = ([str(first + step) for step in range(len(edge))] for first in (0, 1))
        if len(edge) > 1 + (where == "column") and edge in counting:
            raise ValueError(
                f"line {line}: the first {where} counts {', '.join(edge[:3])}, as labels do; "
                "remove it, or if it is data, write it with decimals"
            )
