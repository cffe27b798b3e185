"""Tables as CSV, Markdown, LaTeX and HTML. Text from a config stays text in each."""

import html
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from igsopt.files.atomic import write_text
from igsopt.reports.captions import split_math
from igsopt.reports.tables.latex_text import escape_latex

# What would end a cell or start markup, even inside a formula.
_MARKDOWN_MATH = {"|": r"\vert ", "<": r"\lt ", ">": r"\gt "}
_LATEX_MATH = {"&": r"\&", "%": r"\%", "#": r"\#"}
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

    header, *body = (f"| {' | '.join(map(escape, row))} |" for row in _rows(cells))
    return "\n".join([escape(caption), "", header, "|---" * cells.shape[1] + "|", *body, ""])


def as_latex(cells: pd.DataFrame, caption: str, math: bool = False) -> str:
    """Return a table* float that needs no package."""

    def escape(text: str) -> str:
        return _around_math(text, math, escape_latex, _LATEX_MATH)

    header, *body = (" & ".join(map(escape, row)) + r" \\" for row in _rows(cells))
    opening = [r"\begin{table*}", r"\centering\small", rf"\caption{{{escape(caption)}}}"]
    tabular = [rf"\begin{{tabular}}{{{'l' * cells.shape[1]}}}", r"\hline", header, r"\hline", *body]
    return "\n".join([*opening, *tabular, r"\hline", r"\end{tabular}", r"\end{table*}", ""])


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


def _rows(cells: pd.DataFrame) -> list[list[str]]:
    return [list(cells.columns), *cells.astype(str).to_numpy().tolist()]
