"""Compare tables within what differs between processors. docs/results.md gives each reason."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.reports.tables.files import read_csv

_KEYS = (
    "method",
    "channel",
    "claim",
    "antennas",
    "users",
    "snr_db",
    "alpha_1",
    "rx",
    "tx",
    "antenna",
    "receiver",
)
# Measured times, prose about numbers that other tables hold, a count that any last digit changes,
# and samples of a design that is unique only up to a rotation.
_SKIPPED = (
    "seconds",
    "measured",
    "median_nodes",
    "signal_re",
    "signal_im",
    "interference_re",
    "interference_im",
)


def _tolerance(table: str, method: str | None, column: str) -> tuple[float, float]:
    """Return the absolute and the relative difference that a cell may have."""
    if column in (*_KEYS, "draws", "closed") or table == "channels":
        return 1e-7, 0
    if table == "approximation_ratio":
        if column in ("no_gain", "failed"):
            return 1, 0
        return (1e-4, 2e-3) if column in ("mean", "median") else (1e-3, 2e-2)
    if table == "rivals":  # A bound may stop anywhere within the tolerance.
        return (1e-2, 0) if column == "bound" else (2e-3, 2e-3)
    if table == "optimality" or method in ("joint", "joint-sdr", "optimal", "outer-bound"):
        return 2e-3, 2e-3
    if method in ("proper", "proper-time-sharing", "dpc") and "separate" not in column:
        return 1e-5, 0
    return 1e-3, 0


def differences(found: Path, expected: Path, only: Collection[str] | None = None) -> list[str]:
    """Return a line for each cell that differs between two folders' CSV files, or `only` some."""
    names = [{path.name for path in folder.glob("*.csv")} for folder in (found, expected)]
    if only is not None:
        names = [listed & set(only) for listed in names]
    lines = [f"{name}: only one side has it" for name in sorted(names[0] ^ names[1])]
    for name in sorted(names[0] & names[1]):
        new, old = read_csv(found / name), read_csv(expected / name)
        if list(new) != list(old) or len(new) != len(old):
            lines.append(f"{name}: {len(old)} rows of {list(old)} became {len(new)} of {list(new)}")
        if len(new) != len(old):
            continue
        shared = [str(column) for column in old if column in new and column not in _SKIPPED]
        for before, after in zip(old.to_dict("records"), new.to_dict("records"), strict=True):
            place = ", ".join(f"{key}={before[key]}" for key in _KEYS if key in before)
            for column in shared:
                limits = _tolerance(Path(name).stem, before.get("method"), column)
                if change := _change(before[column], after[column], *limits):
                    lines.append(f"{name} [{place}] {column}: {change}")
    return list(dict.fromkeys(lines)) if names[1] else ["there are no reference tables"]


def _change(before: Any, after: Any, absolute: float, relative: float) -> str | None:
    if isinstance(before, str) or isinstance(after, str):
        return None if before == after else f"{before!r} -> {after!r}"
    if np.isclose(after, before, rtol=relative, atol=absolute, equal_nan=True):
        return None
    allowed = absolute + relative * abs(before)
    return f"{before:.8g} -> {after:.8g}, moved by {after - before:+.2e}, allowed {allowed:.1e}"
