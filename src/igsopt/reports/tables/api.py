"""From a sweep to a table for a paper."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from igsopt.methods.choice import check_labelled
from igsopt.reports.captions import Captions

if TYPE_CHECKING:
    import pandas as pd


def typeset(
    table: "pd.DataFrame",
    format: str = "latex",
    labels: Mapping[str, str] | None = None,
    *,
    title: str | None = None,
    math: bool = False,
    against: str | Sequence[str] = (),
    name: str | None = None,
) -> str:
    """Return a table from `sweep` as text, with a row for each method and a column for each point.

    Args:
        format: "latex", for a float that needs no package, or "markdown".
        labels, title, math: as for `plot`. The title replaces the caption.
        against: "proper" or "separate", to show the advantage over it. Any other advantage, and
            any times, are shown if the table has them.
        name: LaTeX can refer to the table as tab:NAME.

    >>> from igsopt import InterferenceChannel, sweep
    >>> table = sweep(InterferenceChannel([[[1.0]]]), [0, 10], ["mrt"])
    >>> print(typeset(table, "markdown").splitlines()[-1])
    | MRT | 1.000 | 3.459 |
    """
    from igsopt.reports.sweep_axis import is_sweep
    from igsopt.reports.tables.files import as_latex, as_markdown
    from igsopt.reports.tables.sweeps import cells

    if format not in ("latex", "markdown"):
        raise ValueError(f"format must be 'latex' or 'markdown', not {format!r}")
    if not is_sweep(table):
        raise ValueError("typeset needs a table from igsopt.sweep, or from its CSV")
    captions = Captions(title, {} if labels is None else labels, math)
    captions.check()
    check_labelled(captions.labels, table["method"].unique())
    rivals = [against] if isinstance(against, str) else against
    laid_out, caption = cells(table, captions.labels, against=rivals)
    if format == "markdown":
        return as_markdown(laid_out, title or caption, math)
    return as_latex(laid_out, title or caption, math, name)
