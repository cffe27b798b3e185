"""The distance from the optimum, which lies between the best design found and the proven bound."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from igsopt.reports.tables.digits import round_rates


def shortfall_rows(
    values: dict[str, np.ndarray],
    best: np.ndarray,
    bound: np.ndarray,
    nodes: np.ndarray,
    tolerance: float,
) -> Iterator[dict[str, Any]]:
    """Yield a row for each method. All arrays are (draws,), and a draw that is open counts too."""
    closed = int((bound - best <= tolerance).sum())
    best = np.max([best, *values.values()], axis=0)
    for name, value in values.items():
        row = {"method": name, "draws": len(value), "closed": closed, "tolerance": tolerance}
        for column, (samples, to_whole) in {
            "mean": (value, np.rint),
            "optimum_from": (best, np.floor),
            "optimum_to": (bound, np.ceil),
            "short_from": (best - value, np.floor),
            "short_to": (bound - value, np.ceil),
        }.items():
            row[column] = float(round_rates(samples.mean(), best.mean(), to_whole))
        row["worst"] = float(round_rates((bound - value).max(), best.mean(), np.ceil))
        yield row | {"median_nodes": np.median(nodes)}


def cells(table: pd.DataFrame, labels: dict[str, str], about: str) -> tuple[pd.DataFrame, str]:
    tolerance = table["tolerance"].iloc[0]
    caption = f"{about} A draw closed if its bound is within {tolerance:g} of its best design."
    return optimality_cells(table, labels), caption


def optimality_cells(table: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    """Return a row for each size and SNR, with a column for each method."""
    rows = []
    for _, group in table.groupby(["users", "antennas", "snr_db"], sort=False):
        first = group.iloc[0]
        row = {
            "K": str(first["users"]),
            "M": str(first["antennas"]),
            "SNR (dB)": f"{first['snr_db']:g}",
            "Closed": f"{first['closed']} of {first['draws']}",
            "Optimum": _interval(first["optimum_from"], first["optimum_to"]),
        }
        for _, line in group.iterrows():
            heading = labels.get(line["method"], f"{line['method']} ({line['status']})")
            heading = f"{heading} [{line['method']}]" if heading in row else heading
            row[heading] = _interval(line["short_from"], line["short_to"])
            if "worst" in line:  # Tables of earlier releases have no such column.
                row[heading] += f" ({_up(line['worst'])})"
        rows.append(row)
    return pd.DataFrame(rows)


def _interval(low: float, high: float) -> str:
    """Round outwards, so that the interval stays true."""
    return f"{math.floor(1000 * low) / 1000:.3f} to {_up(high)}"


def _up(number: float) -> str:
    return f"{math.ceil(1000 * number) / 1000:.3f}"
