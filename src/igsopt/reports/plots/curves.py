"""Rate regions, distributions, and averages with their confidence bands."""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from igsopt.model.impairments import IMPAIRMENTS
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.scaling import dbm
from igsopt.reports.captions import Captions, averaged_quantity, statuses_of
from igsopt.reports.plots.looks import line_styles
from igsopt.reports.plots.style import COLUMN_INCHES, our_style
from igsopt.reports.plots.text import set_math, width_inches, wrap
from igsopt.reports.tables.averages import RESULT_COLUMNS

_X_LABELS = {
    "power_dbm": "Transmit power (dBm)",
    "snr_db": "SNR (dB)",
    "users": "Number of users",
    "antennas": "Number of transmit antennas",
    "rx_antennas": "Number of receive antennas",
    "cells": "Number of cells",
    "k_factor": "Rician K-factor",
    "correlation": "Correlation of neighbouring antennas",
    "cross_gain_db": "Gain of interfering links (dB)",
    "cell_radius_m": "Cell radius (m)",
    "area_m": "Side of the area (m)",
    "shadowing_db": "Shadowing (dB)",
    "power": "Budget of each transmitter",
    "sites": "Sites of a transmitter",
    **{name: one["axis_label"] for name, one in IMPAIRMENTS.items()},
    "csi_error": "Share of the channel's power that is unknown",
    "min_rates": "Minimum rate (bit/s/Hz)",
    "circuit_power": "Circuit power",
    "amplifier_efficiency": "Amplifier efficiency",
    "users_per_antenna": "Users per antenna of a transmitter, K / M",
}
_GAIN = "Gain over proper signals (%)"
_LINE_INCHES = 0.14
_COUNTS, _MOST_TICKS = ("users", "antennas", "rx_antennas", "cells", "sites"), 24

Styles = dict[str, dict[str, Any]]
Painter = Callable[[Axes, pd.DataFrame, Styles], list[Artist]]


def choose_painter(table: object) -> Painter:
    """Tell the kind of table by its columns."""
    columns = set(table.columns) if isinstance(table, pd.DataFrame) and len(table) else set()
    if {"method", "rate_1", "rate_2"} <= columns:
        return _paint_region
    if {"method", "rate", "probability"} <= columns:
        return _paint_distribution
    if {"method", "mean"} <= columns and columns - set(RESULT_COLUMNS):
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
    table = table.assign(method=table["method"].astype(str))
    statuses = statuses_of(table)
    styles = line_styles(list(statuses), captions.labels, statuses)
    handles = choose_painter(table)(axes, table, styles)
    if axes.get_yscale() == "linear" and "mean_dbm" not in table:
        axes.set_ylim(0, None, auto=None)
    if "met" in table and (table["met"] < 1).any():
        handles.append(Patch(visible=False, label=_of_met_draws(table)))
    return handles


def _of_met_draws(table: pd.DataFrame) -> str:
    fewest, most = int(table["draws"].min()), int(table["draws"].max())
    counts = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    return f"Only the {counts} draws on which all met the rates"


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


def _paint_distribution(axes: Axes, table: pd.DataFrame, styles: Styles) -> list[Artist]:
    handles: list[Artist] = []
    for order, (method, style) in enumerate(styles.items()):
        curve = table[table["method"] == method].sort_values(["rate", "probability"])
        step = ceil(len(curve) / 8)
        style.setdefault("markevery", slice(1 + order * step // len(styles), None, step))
        rates, below = [curve["rate"].iloc[0], *curve["rate"]], [0, *curve["probability"]]
        handles += axes.plot(rates, below, drawstyle="steps-post", **style)
    axes.set(xlabel="Rate of a user (bit/s/Hz)", ylabel="Cumulative probability", ylim=(0, 1))
    return handles


def _paint_averages(axes: Axes, table: pd.DataFrame, styles: Styles) -> list[Artist]:
    axis, table = _with_axis(table)
    table = table.assign(ci95=table.get("ci95", np.nan)).astype({"mean": float, "ci95": float})
    is_numeric = pd.api.types.is_numeric_dtype(table[axis])
    quantity = f"Average {averaged_quantity(table)}"
    shown: Callable[[Any], np.ndarray] = np.asarray
    if "mean_dbm" in table:
        quantity, shown = quantity.replace("(W)", "(dBm)"), dbm
    elif "objective" in table and table["objective"].isin(LeastPower.labels).any():
        axes.set_yscale("log" if (table["mean"] > 0).any() else "linear")
    handles: list[Artist] = []
    for method, style in styles.items():
        curve = table[table["method"] == method]
        if is_numeric:
            curve = curve.sort_values(axis, kind="stable")
        x, mean, width = curve[axis], curve["mean"], curve["ci95"]
        low, high = mean - width, mean + width
        if "mean_dbm" in table or axes.get_yscale() == "log":
            low = low.clip(lower=mean / 10)  # A band that reaches zero has no end here.
        axes.fill_between(x, shown(low), shown(high), color=style["color"], alpha=0.2, lw=0)
        style.setdefault("markevery", ceil(len(x) / 20))
        handles += axes.plot(x, shown(mean), **style)
    axes.set_xmargin(0.02)
    axes.set_xlabel(_X_LABELS.get(axis, axis), parse_math=False)
    if len(quantity) > 42:
        quantity = quantity.replace(" (", "\n(")
    axes.set_ylabel(_GAIN if axis == "users_per_antenna" else quantity, parse_math=False)
    if not is_numeric:
        set_math(axes.get_xticklabels(), math=False)
    elif axis in _COUNTS:
        _tick_counts(axes, np.unique(table[axis]))
    if table["ci95"].notna().any() and table[axis].nunique() > 1:
        handles.append(Patch(color="0.5", alpha=0.3, lw=0, label="95% confidence interval"))
    return handles


def _with_axis(table: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return the first column that holds no result. Rows that a user added must have it too."""
    axis = next(name for name in table.columns if name not in RESULT_COLUMNS)
    table = table.infer_objects()
    if {"snr_db", "power_dbm"} <= set(table.columns):
        noise_dbm = (table["power_dbm"] - table["snr_db"]).mean()
        axis = "power_dbm"
        table = table.assign(power_dbm=table["power_dbm"].fillna(table["snr_db"] + noise_dbm))
    lacking = table[table[axis].isna()]
    if len(lacking):
        raise ValueError(f"a row of the method {lacking['method'].iloc[0]} has no {axis}")
    return axis, table


def _tick_counts(axes: Axes, counts: np.ndarray) -> None:
    """Tick each count, unless their labels would run into each other."""
    if len(counts) == 1 or np.diff(counts).min() * _MOST_TICKS > np.ptp(counts):
        axes.set_xticks(counts)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
