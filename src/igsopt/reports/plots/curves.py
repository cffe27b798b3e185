"""Rate regions, distributions, and averages with their confidence bands."""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.scaling import dbm
from igsopt.reports.captions import Captions, averaged_quantity
from igsopt.reports.plots.looks import styles_of
from igsopt.reports.plots.own_styles import checked_styles
from igsopt.reports.plots.style import COLUMN_INCHES, our_style
from igsopt.reports.plots.text import set_math, width_inches, wrap
from igsopt.reports.sweep_axis import AXIS_LABELS, is_sweep, with_axis

_GAIN = "Gain over proper signals (%)"
_LINE_INCHES, _TWO_LABELS_INCHES = 0.14, 2.5
_MOST_BANDS = 3  # More of them blur together.
_INTERVAL = "95% confidence interval"
_COUNTS, _MOST_TICKS = ("users", "antennas", "rx_antennas", "cells", "sites"), 24

Styles = dict[str, dict[str, Any]]
Painter = Callable[[Axes, pd.DataFrame, Styles, Captions], list[Artist]]


def choose_painter(table: object) -> Painter:
    """Tell the kind of table by its columns."""
    columns = set(table.columns) if isinstance(table, pd.DataFrame) and len(table) else set()
    if {"method", "rate_1", "rate_2"} <= columns:
        return _paint_region
    if {"method", "probability"} <= columns and columns & {"rate", "value"}:
        return _paint_distribution
    if is_sweep(table):
        return _paint_averages
    raise ValueError("plot needs a table from igsopt.sweep, region or cdf, or from their CSV")


def draw_on_axes(axes: Axes, table: pd.DataFrame, captions: Captions) -> None:
    """Draw into the user's axes, in the user's style, and keep their curves in the legend."""
    handles = axes.get_legend_handles_labels()[0]
    theirs = len(handles)
    handles += _paint(axes, table, captions)
    legend = axes.legend(handles, [str(handle.get_label()) for handle in handles])
    set_math(legend.get_texts()[theirs:], captions.math)
    if captions.title:
        set_math([axes.set_title(captions.title)], captions.math)


def draw(figure: Figure, table: pd.DataFrame, captions: Captions) -> Axes:
    """Fill an empty figure of one column. By default the legend is below, and covers no curve."""
    math, place = captions.math, captions.plot.get("legend", "below")
    with our_style():
        axes = figure.subplots()
        handles, rows = _paint(axes, table, captions), 0
        labels = [wrap(str(handle.get_label()), 2.8, 7.5, math) for handle in handles]
        if place in ("below", True):
            rows = _legend_below(axes, handles, labels, math)
        elif place:
            set_math(axes.legend(handles, labels, loc=place).get_texts(), math)
        if captions.title:
            title = axes.set_title(wrap(captions.title, 2.7, 9, math))
            set_math([title], math)
            rows += title.get_text().count("\n") + 1
    figure.set_size_inches(COLUMN_INCHES, 2.6 + _LINE_INCHES * rows)
    return axes


def _legend_below(axes: Axes, handles: list[Artist], labels: list[str], math: bool) -> int:
    """Add the legend, and return its number of lines."""
    widths = [width_inches(text, 7.5, math) for text in labels]
    half = ceil(len(labels) / 2)
    fits_two = max(widths[:half]) + max(widths[half:], default=0) < _TWO_LABELS_INCHES
    fits_two = fits_two and not any("\n" in text for text in labels)
    below = axes.transAxes + ScaledTranslation(0, -0.36, axes.figure.dpi_scale_trans)
    legend = axes.legend(
        handles,
        labels,
        ncols=2 if fits_two else 1,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=blended_transform_factory(axes.figure.transSubfigure, below),
    )
    set_math(legend.get_texts(), math)
    return half if fits_two else sum(text.count("\n") + 1 for text in labels)


def _paint(axes: Axes, table: pd.DataFrame, captions: Captions) -> list[Artist]:
    table = table.assign(method=table["method"].astype(str))
    styles = styles_of(table, captions.labels)
    chosen = captions.plot
    for name, own in checked_styles(chosen.get("styles", {})).items():
        styles.get(name, {}).update(own)
    axes.set(**{key: chosen[key] for key in ("xscale", "yscale") if key in chosen})
    handles = choose_painter(table)(axes, table, styles, captions)
    if axes.get_yscale() == "linear" and "mean_dbm" not in table:
        axes.set_ylim(0, None, auto=None)
    axes.set(**{key: chosen[key] for key in ("xlim", "ylim") if key in chosen})
    for key, label in ("xlabel", axes.xaxis.label), ("ylabel", axes.yaxis.label):
        if key in chosen:
            label.set_text(wrap(chosen[key], 2.8 if key == "xlabel" else 2.1, 9, captions.math))
            set_math([label], captions.math)
    if "met" in table and (table["met"] < 1).any():
        handles.append(Patch(visible=False, label=_of_met_draws(table)))
    return handles


def _of_met_draws(table: pd.DataFrame) -> str:
    fewest, most = int(table["draws"].min()), int(table["draws"].max())
    counts = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    return f"Only the {counts} draws on which all met the rates"


def _paint_region(axes: Axes, table: pd.DataFrame, styles: Styles, _: Captions) -> list[Artist]:
    handles: list[Artist] = []
    for order, (method, style) in enumerate(styles.items()):
        curve = table[table["method"] == method]
        # Staggered markers keep curves that coincide visible.
        spacing = (0.14 * (order + 0.5) / len(styles), 0.14)
        style.setdefault("markevery", spacing)
        handles += axes.plot(curve["rate_1"], curve["rate_2"], **style)
    axes.set(xlabel="Rate of user 1 (bit/s/Hz)", ylabel="Rate of user 2 (bit/s/Hz)")
    if axes.get_xscale() == "linear":
        axes.set_xlim(0, None, auto=None)
    return handles


def _paint_distribution(
    axes: Axes, table: pd.DataFrame, styles: Styles, captions: Captions
) -> list[Artist]:
    column = "rate" if "rate" in table else "value"
    handles: list[Artist] = []
    for order, (method, style) in enumerate(styles.items()):
        curve = table[table["method"] == method].sort_values([column, "probability"])
        step = ceil(len(curve) / 8)
        style.setdefault("markevery", slice(1 + order * step // len(styles), None, step))
        samples, below = [curve[column].iloc[0], *curve[column]], [0, *curve["probability"]]
        style.setdefault("drawstyle", "steps-post")
        handles += axes.plot(samples, below, **style)
    axes.set(xlabel="Rate of a user (bit/s/Hz)", ylabel="Cumulative probability")
    axes.set_ylim(0 if axes.get_yscale() == "linear" else None, 1)
    if column == "value":
        quantity = averaged_quantity(table)
        axes.set_xlabel(quantity[0].upper() + quantity[1:], parse_math=False)
        if _is_a_power(table) and "xscale" not in captions.plot and (table[column] > 0).all():
            axes.set_xscale("log")
    elif "objective" in table:
        served = " and ".join(table["objective"].dropna().unique())
        handles.append(Patch(visible=False, label=f"Objective: {served}"))
    return handles


def _paint_averages(
    axes: Axes, table: pd.DataFrame, styles: Styles, captions: Captions
) -> list[Artist]:
    axis, table = with_axis(table)
    table = table.assign(ci95=table.get("ci95", np.nan)).astype({"mean": float, "ci95": float})
    is_numeric = pd.api.types.is_numeric_dtype(table[axis])
    quantity = f"Average {averaged_quantity(table)}"
    shown: Callable[[Any], np.ndarray] = np.asarray
    if "mean_dbm" in table:
        quantity, shown = quantity.replace("(W)", "(dBm)"), dbm
    elif _is_a_power(table) and "yscale" not in captions.plot:
        axes.set_yscale("log" if (table["mean"] > 0).any() else "linear")
    band = captions.plot.get("band")
    has_bars = band is None and len(styles) > _MOST_BANDS
    handles: list[Artist] = []
    for method, style in styles.items():
        curve = table[table["method"] == method]
        if is_numeric:
            curve = curve.sort_values(axis, kind="stable")
        x, mean, width = curve[axis], curve["mean"], curve["ci95"]
        low, high = mean - width, mean + width
        if "mean_dbm" in table or axes.get_yscale() == "log":
            low = low.clip(lower=mean / 10)  # A band that reaches zero has no end here.
        if has_bars:
            axes.vlines(x, shown(low), shown(high), color=style["color"], lw=0.6, zorder=1.5)
        elif band in (None, True):
            axes.fill_between(x, shown(low), shown(high), **_shading(style["color"]))
        style.setdefault("markevery", ceil(len(x) / 20))
        handles += axes.plot(x, shown(mean), **style)
    axes.set_xmargin(0.02)
    axes.set_xlabel(AXIS_LABELS.get(axis, axis), parse_math=False)
    if len(quantity) > 42:
        quantity = quantity.replace(" (", "\n(")
    axes.set_ylabel(_GAIN if axis == "users_per_antenna" else quantity, parse_math=False)
    if not is_numeric:
        set_math(axes.get_xticklabels(), math=False)
    elif axis in _COUNTS:
        _tick_counts(axes, np.unique(table[axis]))
    if has_bars and table["ci95"].notna().any():
        handles.append(Line2D([], [], color="0.3", ls="none", marker="|", ms=7, label=_INTERVAL))
    elif band in (None, True) and table["ci95"].notna().any() and table[axis].nunique() > 1:
        handles.append(Patch(label=_INTERVAL, **_shading("0.3")))
    return handles


def _shading(colour: Any) -> dict[str, Any]:
    """A pale colour, so that its line shows even in EPS, which has no transparency."""
    return {"color": tuple(0.6 + 0.4 * np.array(to_rgb(colour))), "alpha": 0.5, "lw": 0}


def _is_a_power(table: pd.DataFrame) -> bool:
    return "objective" in table and bool(table["objective"].isin(LeastPower.labels).any())


def _tick_counts(axes: Axes, counts: np.ndarray) -> None:
    """Tick each count, unless their labels would run into each other."""
    if len(counts) == 1 or np.diff(counts).min() * _MOST_TICKS > np.ptp(counts):
        axes.set_xticks(counts)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
