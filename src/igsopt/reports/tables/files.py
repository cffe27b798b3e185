"""Tables as CSV, Markdown, LaTeX and HTML. Text from a config stays text in each."""

import html
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from igsopt.files.atomic import write_text
from igsopt.reports.captions import split_math
from igsopt.reports.tables.latex_text import escape_latex

# What would end a cell or start markup, even inside a formula.
_MARKDOWN_MATH = {"|": r"\vert ", "<": r"\lt ", ">": r"\gt "}
_LATEX_MATH = {"&": r"\&", "%": r"\%", "#": r"\#"}
_COLUMN_POINTS, _PAGE_POINTS = 252, 516  # in IEEEtran
_COMPACT = r"\centering\footnotesize\setlength{\tabcolsep}{4pt}\renewcommand{\arraystretch}{1.2}"
_LETTER_POINTS, _PADDING_POINTS = 4, 8  # in that setting
_PAGE_STYLE = (
    "body{font-family:sans-serif;margin:2em}table{border-collapse:collapse}"
    "td,th{border:1px solid #bbb;padding:.3em .7em;text-align:left}"
)


def write_csv(path: str | Path, table: pd.DataFrame) -> None:
    """Write up to eight significant digits. Each table has rounded its results already."""
    write_text(path, table.to_csv(index=False, float_format="%.8g", lineterminator="\n"))


def read_csv(path: str | Path) -> pd.DataFrame:
    """Read a table back. Names such as "NA" or "007" stay names."""
    names = dict.fromkeys(("method", "channel"), str)
    return pd.read_csv(path, keep_default_na=False, na_values=[""], dtype=names)


def as_markdown(cells: pd.DataFrame, caption: str, math: bool = False) -> str:
    """Return a caption and a pipe table."""

    def escape(text: str) -> str:
        plain = partial(re.sub, r"([\\`*_\[\]<>|$&~#])", r"\\\1")
        return _around_math(" ".join(text.split()), math, plain, _MARKDOWN_MATH)

    def line(row: list[str]) -> str:
        first = f"*{escape(row[0])}*" if has_blocks and _is_heading(row) else escape(row[0])
        return f"| {' | '.join([first, *map(escape, row[1:])])} |"

    has_blocks = _has_blocks(cells)
    header, *body = map(line, _rows(cells))
    rule = "|---" + ("|---:" if has_blocks else "|---") * (cells.shape[1] - 1) + "|"
    return "\n".join([escape(caption), "", header, rule, *body, ""])


def as_latex(cells: pd.DataFrame, caption: str, math: bool = False, name: str | None = None) -> str:
    """Return a float that needs no package. A table of blocks fits an IEEE column or page."""

    def escape(text: str) -> str:
        return _around_math(text, math, escape_latex, _LATEX_MATH)

    def line(row: list[str]) -> str:
        if has_blocks and _is_heading(row):
            return rf"\hline\multicolumn{{{len(row)}}}{{l}}{{\emph{{{escape(row[0])}}}}} \\"
        return " & ".join(map(escape, row)) + r" \\"

    has_blocks = _has_blocks(cells)
    kind = "table" if has_blocks and _points_wide(cells) <= _COLUMN_POINTS else "table*"
    lines = [
        rf"\begin{{{kind}}}",
        _COMPACT if has_blocks else r"\centering\small",
        rf"\caption{{{escape(caption)}}}",
    ]
    if name and has_blocks:
        lines[-1] += rf"\label{{tab:{re.sub(r'[^A-Za-z0-9_-]', '-', name)}}}"
    for place, part in enumerate(_page_wide_parts(cells) if has_blocks else [cells]):
        header, *body = map(line, _rows(part))
        columns = "l" + ("r" if has_blocks else "l") * (part.shape[1] - 1)
        lines += [r"\par\medskip"] if place else []
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header]
        lines += [*([] if has_blocks else [r"\hline"]), *body, r"\hline", r"\end{tabular}"]
    return "\n".join([*lines, rf"\end{{{kind}}}", ""])


def as_html(cells: pd.DataFrame, caption: str) -> str:
    """Return a whole page."""
    head = f'<!doctype html><meta charset="utf-8"><style>{_PAGE_STYLE}</style>'
    return f"{head}\n<p>{html.escape(caption)}</p>\n{cells.to_html(index=False, border=0)}\n"


def _around_math(
    text: str, math: bool, escape: Callable[[str], str], in_math: dict[str, str]
) -> str:
    def formula(part: str) -> str:
        return re.sub(r"\\.|.", lambda found: in_math.get(found[0], found[0]), part)

    parts = enumerate(split_math(text, math))
    return "".join(formula(part) if place % 2 else escape(part) for place, part in parts)


def _has_blocks(cells: pd.DataFrame) -> bool:
    """Tell whether the body starts with a heading. Such a table holds numbers."""
    return _is_heading(_rows(cells.head(1))[-1])


def _is_heading(row: list[str]) -> bool:
    return len(row) > 1 and not any(row[1:])


def _points_wide(cells: pd.DataFrame) -> float:
    """Guess the width in print. A heading spans all columns."""
    rows = [row for row in _rows(cells) if not _is_heading(row)]
    letters = sum(max(map(len, column)) for column in zip(*rows, strict=True))
    return _LETTER_POINTS * letters + _PADDING_POINTS * cells.shape[1]


def _page_wide_parts(cells: pd.DataFrame) -> list[pd.DataFrame]:
    """Divide the columns evenly into as few parts as fit, each with the first one."""
    others = np.arange(1, cells.shape[1])
    for count in range(1, len(others) + 1):
        parts = [cells.iloc[:, [0, *some]] for some in np.array_split(others, count)]
        if all(_points_wide(part) <= _PAGE_POINTS for part in parts):
            break
    return parts


def _rows(cells: pd.DataFrame) -> list[list[str]]:
    return [list(cells.columns), *cells.astype(str).to_numpy().tolist()]
