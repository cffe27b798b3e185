"""Every cell of Table I, Remark 3, and the sensitivity to the samples' variance."""

from collections.abc import Iterator
from math import hypot, sqrt
from typing import Any

import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, bits, judge
from igsopt.reports.published import APPROXIMATION_RATIO, PAPER_DRAWS

_PRINTED = 5e-4  # Table I has three decimals.
SENSITIVITY_VARIANT = "separate-doubled"


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    cells = _cells(table, "separate")
    for cell in cells:
        mean, spread = APPROXIMATION_RATIO[cell["antennas"], cell["users"]]
        place = f"at M = {cell['antennas']}, K = {cell['users']}"
        yield Claim(
            f"Table I: mean {place}",
            f"The mean ratio is {mean:.3f}.",
            "Within 10%, and within our 95% bootstrap-t interval widened by the paper's own "
            "sampling error; close within 10%. At most 1% of the draws may have no ratio.",
            f"{_with_interval(cell, 'mean')}, {cell['mean'] / mean - 1:+.1%} against the paper",
            judge(_mean_matches(cell), _mean_is_near(cell)),
        )
        side = cell["std_low"] if spread < cell["std"] else cell["std_high"]
        allowed = sqrt(1 + cell["draws"] / PAPER_DRAWS) * abs(side - cell["std"]) + _PRINTED
        inside = abs(cell["std"] - spread) <= allowed
        similar = _within(2, cell["std"], spread)
        yield Claim(
            f"Table I: standard deviation {place}",
            f"The standard deviation is {spread:.3f}.",
            "Within our 95% bootstrap interval, widened by a like error in the paper, and within "
            "a factor of 2; close if one of these holds within a factor of 4, as a few draws "
            "decide it.",
            _with_interval(cell, "std"),
            judge(inside and similar, similar or (inside and _within(4, cell["std"], spread))),
        )
    if pairs := [cell for cell in cells if cell["users"] == 2]:
        shortfall = max(cell["largest_shortfall"] for cell in pairs)
        yield Claim(
            "Remark 3: the SDR is tight for K = 2",
            "With two users the relaxation loses nothing.",
            "Every draw is within 1e-5 bit of its bound; close within 1e-3.",
            f"short by {bits(shortfall)}, in {sum(cell['draws'] for cell in pairs)} draws",
            at_most(shortfall, 1e-5, 1e-3),
        )
    if doubled := [cell for cell in _cells(table, SENSITIVITY_VARIANT) if cell["users"] > 2]:
        matched = sum(map(_mean_matches, doubled))
        as_printed = sum(_mean_matches(cell) for cell in cells if cell["users"] > 2)
        yield Claim(
            "Sensitivity, not the paper's algorithm: Table I with samples from CN(0, 2Z)",
            "The means of Table I for K > 2. That the paper doubled the variance is only a guess.",
            "Every mean meets the criterion of its own row; close if half do.",
            f"{matched} of {len(doubled)} means match, against {as_printed} with CN(0, Z)",
            judge(matched == len(doubled), 2 * matched >= len(doubled)),
        )


def _cells(table: pd.DataFrame, method: str) -> list[dict[Any, Any]]:
    rows = table[table["method"] == method].to_dict("records")
    return [row for row in rows if (row["antennas"], row["users"]) in APPROXIMATION_RATIO]


def _mean_matches(cell: dict[str, Any]) -> bool:
    mean, spread = APPROXIMATION_RATIO[cell["antennas"], cell["users"]]
    side = cell["mean_low"] if mean < cell["mean"] else cell["mean_high"]
    allowed = hypot(side - cell["mean"], 1.96 * spread / sqrt(PAPER_DRAWS)) + _PRINTED
    # Our own interval must not excuse a wild result.
    return _mean_is_near(cell) and abs(cell["mean"] - mean) <= allowed


def _mean_is_near(cell: dict[str, Any]) -> bool:
    mean, _ = APPROXIMATION_RATIO[cell["antennas"], cell["users"]]
    return abs(cell["mean"] / mean - 1) <= 0.1 and cell["failed"] <= 0.01 * cell["draws"]


def _within(factor: float, ours: float, printed: float) -> bool:
    return printed / factor <= ours <= factor * printed + _PRINTED


def _with_interval(cell: dict[str, Any], name: str) -> str:
    return f"{cell[name]:.3f} ({cell[f'{name}_low']:.3f} to {cell[f'{name}_high']:.3f})"
