"""Split delimited text into a header and rows, as spreadsheets and people write it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

_DELIMITERS = ",;\t| "
_MOST_TITLE_LINES = 200
_CHUNK_ROWS = 500  # small, so that the garbage collector never meets many live rows
COMMENT = re.compile(r"%|#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's #DIV/0!
# A row of units is skipped only if none of them, such as dB, would change the numbers.
_DEFAULT_UNIT = re.compile(r"[(\[]?(-*|index|lin|linear|rad|radians)[)\]]?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Text whose header is on line `header_line`, counted from 1."""

    text: str
    header: list[str]
    header_line: int
    delimiter: str

    def chunks(self) -> Iterator[tuple[list[int], list[list[str]]]]:
        """Yield line numbers and rows, at least as wide as the header, a few hundred at a time."""
        source = islice(io.StringIO(self.text), self.header_line, None)
        reader = csv.reader(source, delimiter=self.delimiter, skipinitialspace=True)
        width = len(self.header)
        lines: list[int] = []
        rows: list[list[str]] = []
        try:
            for row in reader:
                line = self.header_line + reader.line_num
                is_plain = len(row) == width and row[0].isdigit()
                if is_plain or self._is_data(row, line):
                    lines.append(line)
                    rows.append(row if is_plain else row + [""] * (width - len(row)))
                if len(rows) == _CHUNK_ROWS:
                    yield lines, rows
                    lines, rows = [], []
        except csv.Error as error:
            raise ValueError(f"line {self.header_line + reader.line_num}: {error}") from None
        if rows:
            yield lines, rows

    def _is_data(self, row: list[str], line: int) -> bool:
        cells = trimmed(row)
        if not cells or COMMENT.match(cells[0]) or cells == self.header:
            return False
        if len(cells) == 1 and re.match(r"[^\W\d_]", cells[0]):  # a note below the table
            return False
        if line == self.header_line + 1 and all(map(_DEFAULT_UNIT.fullmatch, cells)):
            return False
        if len(cells) > len(self.header):
            advice = "; with decimal commas, separate by semicolons" * (self.delimiter == ",")
            raise ValueError(
                f"line {line}: {len(cells)} values under {len(self.header)} column names{advice}"
            )
        return True


def find_table(text: str, is_header: Callable[[list[str]], bool]) -> Table | None:
    """Return the table under the line that `is_header` accepts with some delimiter."""
    start = text.split("\n", _MOST_TITLE_LINES)[:_MOST_TITLE_LINES]
    # Delimiters go in the outer loop: split at its spaces, a title could pass for the header.
    for delimiter in _DELIMITERS:
        found = None
        for number, line in enumerate(start, 1):
            line = line[:10_000].lstrip("#%")  # numpy.savetxt writes its header as a comment
            cells = trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            if is_header(cells):
                found = Table(text, cells, number, delimiter)
            elif found and any(re.fullmatch(r"\d[\d.,e+]*", cell) for cell in cells):
                break
        if found:
            return found
    return None


def trimmed(row: list[str]) -> list[str]:
    """Return the cells without spaces around them, and without empty ones at the end."""
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
