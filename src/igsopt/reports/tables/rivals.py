"""Several methods side by side on single channels."""

import math

import numpy as np
import pandas as pd

from igsopt.model.design import Design
from igsopt.model.solution import CERTIFIED
from igsopt.reports.captions import TRUSTS
from igsopt.reports.tables.digits import round_rates


def rivals_table(designs: dict[tuple[str, str], Design]) -> pd.DataFrame:
    """Return a row for the design of each (channel, method)."""
    rows = []
    for (channel, method), design in designs.items():
        value, bound = design.value.item(), design.bound.item()
        rounded = round_rates(value, value), round_rates(bound, value, np.ceil)
        rows.append([channel, method, *map(float, rounded), design.status])
    table = pd.DataFrame(rows, columns=["channel", "method", "value", "bound", "status"])
    trusts = [design.trusts_estimate for design in designs.values()]
    return table.assign(trusts_estimate=trusts) if any(trusts) else table


def cells(table: pd.DataFrame, labels: dict[str, str], about: str) -> tuple[pd.DataFrame, str]:
    channels = {labels.get(name, name): "does not apply" for name in table["channel"]}
    rows: dict[str, dict[str, str]] = {}
    for line in table.to_dict("records"):
        method, channel = line["method"], line["channel"]
        text = f"{line['value']:.3f}"
        if line["status"] == CERTIFIED:
            text += f" ({math.ceil(1000 * line['bound']) / 1000:.3f})"
        if line.get("trusts_estimate"):
            text += f", {TRUSTS}"
        row = rows.setdefault(method, {"Method": labels.get(method, method)} | channels)
        row[labels.get(channel, channel)] = text
    return pd.DataFrame(list(rows.values())), about
