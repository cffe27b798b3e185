"""`make check` and `make reference`: run the paper from nothing, and compare every table.

docs/results.md gives the reason for each tolerance.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from igsopt.reports.tables.files import read_csv
from tests.sandbox import ROOT, Sandbox

REFERENCE = ROOT / "workflow" / "reference"
KEYS = (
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
# Prose about numbers that other tables hold, and samples of a design that is unique only up to
# a rotation.
SKIPPED = ("measured", "signal_re", "signal_im", "interference_re", "interference_im")


def tolerance(table, method, column):
    """Return the absolute and the relative difference that a cell may have."""
    if column in (*KEYS, "draws") or table == "channels":
        return 1e-7, 0
    if table == "approximation_ratio":
        if column in ("no_gain", "failed"):
            return 1, 0
        return (1e-4, 2e-3) if column in ("mean", "median") else (1e-3, 2e-2)
    if method in ("joint", "joint-sdr"):
        return 2e-3, 2e-3
    if method in ("proper", "proper-time-sharing", "dpc") and "separate" not in column:
        return 1e-5, 0
    return 1e-3, 0


def differences(found, expected):
    """Return a line for each cell that differs between the CSV files of two folders."""
    names = [{path.name for path in folder.glob("*.csv")} for folder in (found, expected)]
    lines = [f"{name}: only one side has it" for name in sorted(names[0] ^ names[1])]
    for name in sorted(names[0] & names[1]):
        new, old = read_csv(found / name), read_csv(expected / name)
        if list(new) != list(old) or len(new) != len(old):
            lines.append(f"{name}: {len(old)} rows of {list(old)} became {len(new)} of {list(new)}")
            continue
        for before, after in zip(old.to_dict("records"), new.to_dict("records"), strict=True):
            place = ", ".join(f"{key}={before[key]}" for key in KEYS if key in before)
            for column in (column for column in before if column not in SKIPPED):
                limits = tolerance(Path(name).stem, before.get("method"), column)
                if change := describe_change(before[column], after[column], *limits):
                    lines.append(f"{name} [{place}] {column}: {change}")
    return list(dict.fromkeys(lines)) if names[1] else ["there are no reference tables"]


def describe_change(before, after, absolute, relative):
    if isinstance(before, str) or isinstance(after, str):
        return None if before == after else f"{before!r} -> {after!r}"
    if np.isclose(after, before, rtol=relative, atol=absolute, equal_nan=True):
        return None
    allowed = absolute + relative * abs(before)
    return f"{before:.8g} -> {after:.8g}, moved by {after - before:+.2e}, allowed {allowed:.1e}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", default="all")
    parser.add_argument("--update", action="store_true", help="replace the reference tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print("Running the whole paper in a scratch folder. This takes a few minutes.", flush=True)
        sandbox = Sandbox(folder, config=None)
        sandbox.run(cores=arguments.cores)
        lines = differences(sandbox.figures, REFERENCE)
        if arguments.update:
            for path in REFERENCE.glob("*.csv"):
                path.unlink()
            for path in sandbox.figures.glob("*.csv"):
                shutil.copy(path, REFERENCE)
    tables = len(list(REFERENCE.glob("*.csv")))
    outcome = "Updated" if arguments.update else "Compared"
    print(*lines, f"{outcome} {tables} tables: {len(lines)} cells moved.", sep="\n")
    sys.exit(bool(lines) and not arguments.update)


if __name__ == "__main__":
    main()
