"""The numbers that a table is made from, whether they were just solved or come from shards."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from igsopt.model.objectives.base import Objective

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Outcomes:
    """What some stages reached on all draws of one network.

    Attributes:
        objective: the same for every draw.
        numbers: for each stage, arrays such as "value", (draws, levels, objectives, ...). With
            minimum rates, "met" is among them.
        statuses: what is proven of each stage, as in `Design`.
        trusting: the stages that took an estimate for the truth.
        seconds: for each stage that was timed, what a draw takes at each level.
    """

    objective: Objective
    numbers: dict[str, dict[str, np.ndarray]]
    statuses: dict[str, str]
    trusting: Collection[str] = ()
    seconds: dict[str, np.ndarray] = field(default_factory=dict)

    def where_met(self, stage: str, name: str) -> np.ndarray:
        """Return one of the arrays, with NaN where the design missed its minimum rates."""
        array = self.numbers[stage][name].copy()
        if "met" in self.numbers[stage]:
            array[~self.numbers[stage]["met"]] = np.nan
        return array


def with_met(names: Sequence[str], objective: Objective) -> list[str]:
    """Return the arrays that `Outcomes` need to give these."""
    return [*names] if objective.required_rates is None else [*names, "met"]


def with_trust(table: "pd.DataFrame", trusting: Collection[str]) -> "pd.DataFrame":
    """Add the column `trusts_estimate`, if any of a table's methods does."""
    trusts = table["method"].str.removesuffix("-time-sharing").isin(trusting)
    return table.assign(trusts_estimate=trusts) if trusts.any() else table
