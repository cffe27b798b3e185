"""Read a CSV file with one row per channel coefficient."""

import math
import re
from collections.abc import Collection

import numpy as np

from igsopt.channels.readers.axes import LIBRARY_ORDER, Axes, axis_name
from igsopt.channels.readers.cells import column_numbers
from igsopt.channels.readers.delimited import Table, find_table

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
COLUMNS = (
    "draw (optional), rx, tx (not for broadcast), antenna, "
    "and then re and im, or magnitude and phase, or one complex column h"
)


def find_coefficients(text: str) -> Table | None:
    """Return the table, if the text has a header that names the indices."""
    return find_table(text, _is_header)


def refuse_header_without_indices(text: str) -> None:
    """Name the fault of a header that has the columns of the values, but too few of the others."""

    def has_values(cells: list[str]) -> bool:
        names = set(map(_column_name, cells[:100]))
        return len(cells) > 2 and any(names.issuperset(form) for form in _VALUE_FORMS)

    if table := find_table(text, has_values):
        known = [place for place, heading in enumerate(table.header) if _column_name(heading)]
        raise ValueError(f"line {table.header_line}: expected {COLUMNS}{_ignored(table, known)}")


def _ignored(table: Table, used: Collection[int]) -> str:
    """Return the end of a message that names the other columns, if there are any."""
    names = [repr(name) for place, name in enumerate(table.header) if name and place not in used]
    if not names:
        return ""
    return (
        f". Ignored: the column {', '.join(names[:6])}; if one is an index, rename it to draw, rx, "
        "tx, antenna or rx_antenna"
    )


def read_coefficients(table: Table, real_allowed: bool) -> tuple[np.ndarray, Axes]:
    """Return h in the library's order with only the axes that the file has, and their names."""
    positions = _find_columns(table)
    lines, columns = _read_columns(table, positions)
    values = _complex_values(columns, lines)
    unnamed = "h" in positions and not _column_name(table.header[positions["h"]])
    if unnamed and not values.imag.any() and not real_allowed:
        # A lone real column could be anything, such as a gain in dB.
        raise ValueError(f"line {table.header_line}: name the columns {COLUMNS}; or add --values")
    indices = {name: columns[name] for name in LIBRARY_ORDER if name in columns}
    own_numbering = _has_own_numbering(indices)
    if "rx_antenna" in indices and not np.ptp(indices["rx_antenna"]):
        del indices["rx_antenna"]
    try:
        return _arrange(values, indices, lines, own_numbering), tuple(indices)
    except ValueError as error:
        raise ValueError(f"{error}{_ignored(table, positions.values())}") from None


def _has_own_numbering(indices: dict[str, np.ndarray]) -> bool:
    """Tell cells from an interference channel that was cut off, whose tx and rx are the same."""
    receivers, transmitters = (len(np.unique(indices.get(name, 0))) for name in ("rx", "tx"))
    return 1 < transmitters < receivers or (transmitters != receivers and "rx_antenna" in indices)


def _column_name(heading: str) -> str | None:
    words = " ".join(re.findall(r"[^\W_]+|°|\ufffd", heading.casefold()))
    spelled = (name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, words))
    axis = axis_name(re.sub(r" (index|idx|id)$", "", words).replace(" ", "_"))
    return axis if axis in LIBRARY_ORDER else next(spelled, None)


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
    raise ValueError(f"{place}: found the columns {', '.join(table.header)}; expected {COLUMNS}")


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
            chunks[name].append(
                column_numbers(cells[position], kind, table.header[position], lines)
            )
    if not line_chunks:
        raise ValueError(f"no rows below the header on line {table.header_line}")
    return np.concatenate(line_chunks), {name: np.concatenate(chunks[name]) for name in chunks}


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


def _arrange(
    values: np.ndarray, indices: dict[str, np.ndarray], lines: np.ndarray, own_numbering: bool
) -> np.ndarray:
    """Sort the rows into an array. Nothing larger than the file is allocated on the way."""
    rows = len(values)
    for name, index in indices.items():
        _refuse((index < 0) | (index % 1 != 0), index, lines, name, "not an index from 0 or 1")
        _refuse(index > rows, index, lines, name, f"but the file has only {rows} rows")
    ranges = {}
    for name in indices:
        paired = name in ("rx", "tx") and not own_numbering
        group = {"rx", "tx"} & set(indices) if paired else {name}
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
