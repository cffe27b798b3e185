"""Rate regions, and average rates with their confidence bands."""

from collections.abc import Callable
from math import ceil
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from igsopt.reports.captions import Captions, averaged_quantity, statuses_of
from igsopt.reports.plots.looks import line_styles
from igsopt.reports.plots.style import COLUMN_INCHES, our_style
from igsopt.reports.plots.text import set_math, width_inches, wrap

_X_LABELS = {
    "power_dbm": "Transmit power (dBm)",
    "snr_db": "SNR (dB)",
    "users": "Number of users",
    "users_per_antenna": "Users per antenna of a transmitter, K / M",
}
_GAIN = "Gain over proper signals (%)"
_LINE_INCHES = 0.14

Styles = dict[str, dict[str, Any]]
Painter = Callable[[Axes, pd.DataFrame, Styles], list[Artist]]


def choose_painter(table: object) -> Painter:
    """Tell a region from averages by the table's columns."""
    columns = set(table.columns) if isinstance(table, pd.DataFrame) and len(table) else set()
    if {"method", "rate_1", "rate_2"} <= columns:
        return _paint_region
    if {"method", "mean", "ci95"} <= columns and columns & _X_LABELS.keys():
        return _paint_averages
    raise ValueError("plot needs a table from igsopt.sweep or igsopt.region, or from their CSV")


def draw_on_axes(axes: Axes, table: pd.DataFrame, captions: Captions) -> None:
    """Draw into the user's axes, in the user's style, and keep their curves in the legend."""
    handles = axes.get_legend_handles_labels()[0]
    theirs = len(handles)
    handles += _paint(axes, table, captions)
    legend = axes.legend(handles, [str(handle.get_label()) for handle in handles])
    set_math(legend.get_texts()[theirs:], captions.math)
    if captions.title:
        set_math([axes.set_title(captions.title)], captions.math)


def draw_curves(figure: Figure, table: pd.DataFrame, captions: Captions) -> Axes:
    """Fill an empty figure of one column, with the legend below, where it can cover no curve."""
    math = captions.math
    with our_style():
        axes = figure.subplots()
        handles = _paint(axes, table, captions)
        labels = [wrap(str(handle.get_label()), 2.8, 7.5, math) for handle in handles]
        narrow = all("\n" not in text and width_inches(text, 7.5, math) < 1.25 for text in labels)
        rows = ceil(len(labels) / 2) if narrow else sum(text.count("\n") + 1 for text in labels)
        below = axes.transAxes + ScaledTranslation(0, -0.36, figure.dpi_scale_trans)
        legend = axes.legend(
            handles,
            labels,
            ncols=2 if narrow else 1,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=blended_transform_factory(figure.transFigure, below),
        )
        set_math(legend.get_texts(), math)
        if captions.title:
            title = axes.set_title(wrap(captions.title, 2.7, 9, math))
            set_math([title], math)
            rows += title.get_text().count("\n") + 1
    figure.set_size_inches(COLUMN_INCHES, 2.6 + _LINE_INCHES * rows)
    return axes


def _paint(axes: Axes, table: pd.DataFrame, captions: Captions) -> list[Artist]:
    statuses = statuses_of(table)
    styles = line_styles(list(statuses), captions.labels, statuses)
    handles = choose_painter(table)(axes, table, styles)
    axes.set_ylim(0, None, auto=None)
    return handles


def _paint_region(axes: Axes, table: pd.DataFrame, styles: Styles) -> list[Artist]:
    handles: list[Artist] = []
    for order, (method, style) in enumerate(styles.items()):
        curve = table[table["method"] == method]
        # Staggered markers keep curves that coincide visible.
        spacing = (0.14 * (order + 0.5) / len(styles), 0.14)
        style.setdefault("markevery", spacing)
        handles += axes.plot(curve["rate_1"], curve["rate_2"], **style)
    axes.set(xlabel="Rate of user 1 (bit/s/Hz)", ylabel="Rate of user 2 (bit/s/Hz)")
    axes.set_xlim(0, None, auto=None)
    return handles


def _paint_averages(axes: Axes, table: pd.DataFrame, styles: Styles) -> list[Artist]:
    axis = next(name for name in _X_LABELS if name in table)
    handles: list[Artist] = []
    for method, style in styles.items():
        curve = table[table["method"] == method]
        x, mean, width = curve[axis], curve["mean"], curve["ci95"]
        axes.fill_between(x, mean - width, mean + width, color=style["color"], alpha=0.2, lw=0)
        style.setdefault("markevery", ceil(len(x) / 20))
        handles += axes.plot(x, mean, **style)
    axes.set(xlabel=_X_LABELS[axis], xmargin=0.02)
    quantity = f"Average {averaged_quantity(table)}"
    axes.set_ylabel(_GAIN if axis == "users_per_antenna" else quantity, parse_math=False)
    if axis == "users":
        axes.set_xticks(table[axis].unique())
    if table["ci95"].notna().any() and table[axis].nunique() > 1:
        handles.append(Patch(color="0.5", alpha=0.3, lw=0, label="95% confidence interval"))
    return handles
