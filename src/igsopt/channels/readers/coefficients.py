"""Read a CSV file with one row per channel coefficient."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from igsopt.channels.readers.axes import LIBRARY_ORDER, Axes, axis_name
from igsopt.channels.readers.tables import Table, find_table
from igsopt.files.text import read_text

_SPELLINGS = {
    "re": r"(h )?(re|real)( part| h)?",
    "im": r"(h )?(im|imag|imaginary)( part| h)?",
    "magnitude": r"magnitude|mag|abs|amplitude",
    "phase": r"phase|angle",
    "phase_rad": r"(phase|angle) rad(ians?)?",
    "phase_deg": r"(phase|angle) (deg(rees?)?|°)",
    "h": r"h|value|coefficient|channel|complex",
}
_VALUE_FORMS = (
    ("re", "im"),
    ("magnitude", "phase"),
    ("magnitude", "phase_rad"),
    ("magnitude", "phase_deg"),
    ("h",),
)
_EXPECTED = (
    "draw (optional), rx, tx (not for broadcast), antenna, "
    "and then re and im, or magnitude and phase, or one complex column h"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # from East Asian keyboards


def read_coefficients(path: Path) -> tuple[np.ndarray, Axes]:
    """Return h[draw, rx, tx, antenna] with only the axes that the file has, and their names."""
    table = find_table(read_text(path), _is_header)
    if table is None:
        raise ValueError(f"no header row found; name the columns {_EXPECTED}")
    positions = _find_columns(table)
    lines, columns = _read_columns(table, positions)
    values = _complex_values(columns, lines)
    unnamed = "h" in positions and not _column_name(table.header[positions["h"]])
    if unnamed and not values.imag.any():
        # A lone real column could be anything, such as a gain in dB.
        raise ValueError(f"line {table.header_line}: name the columns {_EXPECTED}")
    indices = {name: columns[name] for name in LIBRARY_ORDER if name in columns}
    return _arrange(values, indices, lines), tuple(indices)


def _column_name(heading: str) -> str | None:
    words = " ".join(re.findall(r"[^\W_]+|°|\ufffd", heading.casefold()))
    spelled = (name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, words))
    return axis_name(re.sub(r" (index|idx|id)$", "", words)) or next(spelled, None)


def _is_header(cells: list[str]) -> bool:
    names = set(map(_column_name, cells[:100]))
    return "rx" in names and bool(names & {"tx", "antenna"})


def _find_columns(table: Table) -> dict[str, int]:
    """Return the position of each index column and value column. Others are ignored."""
    names = [_column_name(heading) for heading in table.header]
    place = f"line {table.header_line}"
    for name in filter(None, names):
        if names.count(name) > 1:
            raise ValueError(f"{place}: more than one column gives {name}")
    rest = [i for i, name in enumerate(names) if name not in LIBRARY_ORDER and table.header[i]]
    if len(rest) == 1 and names[rest[0]] is None:
        names[rest[0]] = "h"
    for form in _VALUE_FORMS:
        if set(form) <= set(names):
            return {name: names.index(name) for name in LIBRARY_ORDER + form if name in names}
    raise ValueError(f"{place}: found the columns {', '.join(table.header)}; expected {_EXPECTED}")


def _read_columns(
    table: Table, positions: dict[str, int]
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Return the line number of each row and the finite numbers in each column, all (rows,)."""
    line_chunks = []
    chunks: dict[str, list[np.ndarray]] = {name: [] for name in positions}
    for lines, rows in table.chunks():
        line_chunks.append(np.array(lines))
        cells = list(zip(*rows, strict=False))
        for name, position in positions.items():
            kind = complex if name == "h" else float
            chunks[name].append(_numbers(cells[position], kind, table.header[position], lines))
    if not line_chunks:
        raise ValueError(f"no rows below the header on line {table.header_line}")
    return np.concatenate(line_chunks), {name: np.concatenate(chunks[name]) for name in chunks}


def _numbers(cells: Sequence[str], kind: type, heading: str, lines: list[int]) -> np.ndarray:
    try:
        numbers = np.array(list(map(kind, cells)))
    except ValueError:
        _check_decimal_marks(cells, heading, lines)
        numbers = np.array([_typed_number(cell, kind) for cell in cells])
    if not (finite := np.isfinite(numbers)).all():
        row = int(finite.argmin())
        if cell := cells[row].strip():
            raise ValueError(f"line {lines[row]}: {heading} is {cell[:40]!r}, not a finite number")
        raise ValueError(f"line {lines[row]}: no value for {heading}; is the row cut off?")
    return numbers


def _typed_number(cell: str, kind: type) -> complex:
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


def _complex_values(columns: dict[str, np.ndarray], lines: np.ndarray) -> np.ndarray:
    if "h" in columns:
        return columns["h"]
    if "re" in columns:
        return columns["re"] + 1j * columns["im"]
    magnitude = columns["magnitude"]
    _refuse(magnitude < 0, magnitude, lines, "magnitude", "but it must be linear (not dB) and >= 0")
    if "phase_deg" in columns:
        return magnitude * np.exp(1j * np.deg2rad(columns["phase_deg"]))
    if "phase_rad" in columns:
        return magnitude * np.exp(1j * columns["phase_rad"])
    phase = columns["phase"]
    advice = "which is beyond 2 pi; name the column phase_deg or phase_rad to give its unit"
    _refuse(np.abs(phase) > 6.3, phase, lines, "phase", advice)  # 2 pi, rounded up
    return magnitude * np.exp(1j * phase)


def _refuse(bad: np.ndarray, column: np.ndarray, lines: np.ndarray, name: str, why: str) -> None:
    if bad.any():
        row = bad.argmax()
        raise ValueError(f"line {lines[row]}: {name} is {column[row]:.12g}, {why}")


def _arrange(values: np.ndarray, indices: dict[str, np.ndarray], lines: np.ndarray) -> np.ndarray:
    """Sort the rows into an array. Nothing larger than the file is allocated on the way."""
    rows = len(values)
    for name, index in indices.items():
        _refuse((index < 0) | (index % 1 != 0), index, lines, name, "not an index from 0 or 1")
        _refuse(index > rows, index, lines, name, f"but the file has only {rows} rows")
    ranges = {}
    for name in indices:
        # Receivers and transmitters are the same users, so they share one numbering.
        group = {"rx", "tx"} & set(indices) if name in ("rx", "tx") else {name}
        first = min(1, *(int(indices[member].min()) for member in group))
        ranges[name] = range(first, max(int(indices[member].max()) for member in group) + 1)

    found = np.array(list(indices.values()), dtype=np.int32)  # (axes, rows)
    order = np.lexsort(found[::-1])
    found = found[:, order]

    def label(index: np.ndarray) -> str:
        return ", ".join(f"{name} {value}" for name, value in zip(ranges, index, strict=True))

    if (repeated := (found[:, 1:] == found[:, :-1]).all(axis=0)).any():
        row = repeated.argmax()
        raise ValueError(
            f"line {lines[order[row + 1]]}: {label(found[:, row])} "
            f"is repeated from line {lines[order[row]]}"
        )
    shape = tuple(map(len, ranges.values()))
    if missing := math.prod(shape) - rows:
        spans = ", ".join(f"{name} {span[0]} to {span[-1]}" for name, span in ranges.items())
        raise ValueError(
            f"no row for {label(_first_missing(found, list(ranges.values())))} "
            f"({missing} missing from {spans}); is the file cut off?"
        )
    return values[order].reshape(shape)


def _first_missing(found: np.ndarray, ranges: list[range]) -> np.ndarray:
    """Return the first index, (axes,), that the sorted and distinct `found` (axes, rows) skips."""
    count = np.arange(found.shape[1] + 1)
    expected = np.empty((len(ranges), len(count)), dtype=int)
    for axis, span in reversed(list(enumerate(ranges))):
        count, offset = np.divmod(count, len(span))
        expected[axis] = span.start + offset
    differs = np.append((expected[:, :-1] != found).any(axis=0), True)
    return expected[:, differs.argmax()]
