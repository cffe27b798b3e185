"""A sweep as a table for a paper: a row for each method, and a column for each point."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from igsopt.reports.captions import TRUSTS, averaged_quantity
from igsopt.reports.plots.looks import styles_of
from igsopt.reports.sweep_axis import AXIS_LABELS, with_axis
from igsopt.reports.tables.averages import RESULT_COLUMNS

_NO_VALUE = "\N{EN DASH}"
_MOST_DIGITS = 4


def cells(
    table: pd.DataFrame, labels: Mapping[str, str], about: str = "", against: Sequence[str] = ()
) -> tuple[pd.DataFrame, str]:
    """Return blocks of rows, each under a row that has only its heading, and a caption.

    The advantages over `proper` and `separate` come with any sweep, and are shown only `against`.
    """
    axis, table = with_axis(table.assign(method=table["method"].astype(str)))
    points = list(table[axis].unique())
    if pd.api.types.is_numeric_dtype(table[axis]):
        points.sort()
    names = {key: one["label"] for key, one in styles_of(table, labels).items()}

    def block(heading: str, text: Callable[[dict], str], column: str, skipped: str = "") -> list:
        known = table[table[column].notna() & (table["method"] != skipped)].to_dict("records")
        found = {(row["method"], row[axis]): text(row) for row in known}
        rows = [
            [label, *(found.get((method, point), _NO_VALUE) for point in points)]
            for method, label in names.items()
            if column == "mean" or any((method, point) in found for point in points)
        ]
        return [[heading, *[""] * len(points)], *rows]

    quantity, decimals = f"Average {averaged_quantity(table)}", _decimals(table, "ci95")
    if "mean_dbm" in table:
        rows = block(quantity.replace("(W)", "(dBm)"), lambda row: f"{row['mean_dbm']:.1f}", "mean")
    else:
        rows = block(quantity, lambda row: _number(row["mean"], decimals), "mean")
    header = [AXIS_LABELS.get(axis, axis), *(x if isinstance(x, str) else f"{x:g}" for x in points)]
    is_timed = "seconds" in table and axis != "seconds"
    has_time_column = is_timed and (axis in ("snr_db", "power_dbm") or len(points) == 1)
    if has_time_column:  # The level changes the time little, so its mean says enough.
        means = table.groupby("method")["seconds"].mean()
        header.append("Time (ms)")
        rows = [
            [*row, time] for row, time in zip(rows, ["", *map(_ms, means[[*names]])], strict=True)
        ]
    for rival in _rivals(table, against):
        column = f"over_{rival}"
        # Where the user has renamed the rival's curve, that is the one with no advantage.
        level = [name for name in names if not table[table["method"] == name][column].any()]
        itself = rival if rival in names else next(iter(level), rival)
        label = names.get(itself, rival).removesuffix(f", {TRUSTS}")
        heading = f"Advantage over {label}" + " (W)" * ("mean_dbm" in table)
        rows += block(heading, _advantage(table, column), column, itself)
    if "met" in table and (table["met"] < 1).any():
        rows += block(
            "Minimum rates met (% of draws)", lambda row: f"{100 * row['met']:.1f}", "met"
        )
    if is_timed and not has_time_column:
        rows += block("Time (ms)", lambda row: _ms(row["seconds"]), "seconds")
    padded = [row + [""] * (len(header) - len(row)) for row in rows]
    return pd.DataFrame(padded, columns=header), _caption(table, decimals, is_timed)


def _rivals(table: pd.DataFrame, against: Sequence[str]) -> list[str]:
    asked = [
        name.removeprefix("over_")
        for name in map(str, table.columns)
        if name.startswith("over_") and f"{name}_ci95" in table and name not in RESULT_COLUMNS
    ]
    for name in against:
        if f"over_{name}" not in table:
            raise ValueError(
                f"the table has no column over_{name}; give the sweep against={name!r}"
            )
    return list(dict.fromkeys([*against, *asked]))


def _advantage(table: pd.DataFrame, column: str) -> Callable[[dict], str]:
    decimals = _decimals(table, f"{column}_ci95")

    def text(row: dict) -> str:
        gain, interval = row[column], row[f"{column}_ci95"]
        shown = f"{gain:+.{decimals}f}".replace("-", "\N{MINUS SIGN}")
        return shown if math.isnan(interval) else f"{shown} ± {_rounded_up(interval, decimals)}"

    return text


def _caption(table: pd.DataFrame, decimals: int, is_timed: bool) -> str:
    sentences = []
    if "draws" in table and table["draws"].notna().any():
        counts = dict.fromkeys(f"{table['draws'].agg(end):,.0f}" for end in ("min", "max"))
        which = " on which all met the rates" if "met" in table and table["met"].min() < 1 else ""
        noun = "draw" if list(counts) == ["1"] else "draws"
        sentences.append(f"Means of {' to '.join(counts)} {noun}{which}.")
    if "ci95" in table and table["ci95"].notna().any():
        widest = _rounded_up(table["ci95"].max(), decimals)
        if "mean_dbm" in table:
            widest = f"{math.ceil(100 * (table['ci95'] / table['mean']).max())}%"
        sentences.append(f"Their 95% confidence intervals are within ±{widest}.")
    return " ".join(sentences + ["Times are for one draw, on one thread."] * is_timed)


def _decimals(table: pd.DataFrame, intervals: str) -> int:
    """Keep two digits of a typical interval, but no more than four of the largest mean."""
    sizes = {_MOST_DIGITS: table["mean"].astype(float).abs().max()}
    if intervals in table and (table[intervals] > 0).any():
        sizes[2] = table[intervals][table[intervals] > 0].median()
    fitting = [digits - 1 - math.floor(math.log10(x)) for digits, x in sizes.items() if x > 0]
    return max(min(fitting, default=0), 0)


def _number(value: Any, decimals: int) -> str:
    """A value far below the others still gets two digits."""
    return f"{value:#.2g}" if 0 < abs(value) < 10.0 ** (1 - decimals) else f"{value:.{decimals}f}"


def _rounded_up(interval: float, decimals: int) -> str:
    return f"{math.ceil(round(interval * 10**decimals, 9)) / 10**decimals:.{decimals}f}"


def _ms(seconds: float) -> str:
    """A time has two digits that repeat."""
    if not seconds > 0:
        return _NO_VALUE
    rounded = float(f"{1000 * seconds:.2g}")
    return f"{rounded:.{max(0, 1 - math.floor(math.log10(rounded)))}f}"
