"""From a table to a figure."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from igsopt.methods.choice import check_labelled
from igsopt.reports.captions import Captions

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def plot(
    table: "pd.DataFrame",
    ax: "Axes | None" = None,
    labels: Mapping[str, str] | None = None,
    *,
    title: str | None = None,
    math: bool = False,
    styles: Mapping[str, Mapping[str, Any]] | None = None,
    band: bool | None = None,
) -> "Axes":
    """Draw a table from `sweep`, `region` or `cdf`, and return the Axes. rcParams do not change.

    Args:
        table: it may have rows of your own. For a sweep they need `method`, the axis and `mean`.
        ax: your own axes, which keep their style. By default a new pyplot figure, one IEEE column
            wide, whose `savefig` embeds its fonts.
        labels: the legend's text for some methods, such as {"joint": "Proposed"}.
        math: typeset $...$ in the labels and the title. By default $ is a dollar sign.
        styles: Matplotlib's line properties for some methods, such as {"zf": {"color": "C3"}}.
        band: whether a sweep's confidence intervals are shaded, or left out. By default they are
            shaded for up to three curves, and are thin bars for more.

    >>> from igsopt import InterferenceChannel, draw_channels, sweep
    >>> table = sweep(InterferenceChannel(draw_channels(10, 2, 1)), [0, 10], ["separate"])
    >>> ax = plot(table, labels={"separate": "Improper"})
    >>> ax.get_xlabel()
    'SNR (dB)'
    >>> ax.figure.savefig("maxmin.pdf")
    """
    from matplotlib.axes import Axes

    from igsopt.reports.plots.curves import choose_painter, draw, draw_on_axes
    from igsopt.reports.plots.own_styles import checked_styles
    from igsopt.reports.plots.style import ColumnFigure

    if band not in (None, True, False):
        raise ValueError(f"band must be True or False, not {band!r}")
    styles = checked_styles({} if styles is None else styles)
    captions = Captions(
        title, {} if labels is None else labels, math, {"styles": styles, "band": band}
    )
    choose_painter(table)
    captions.check()
    check_labelled(captions.labels, table["method"].unique())
    check_labelled(styles, table["method"].unique(), "style")
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(FigureClass=ColumnFigure, layout="constrained")
        return draw(figure, table, captions)
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be Matplotlib Axes, not {type(ax).__name__}")
    draw_on_axes(ax, table, captions)
    return ax
