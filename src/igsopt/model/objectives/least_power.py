"""The least total power that gives every user its rate, within the budgets."""

from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.objectives.base import Alone, Objective, SmoothForm
from igsopt.model.objectives.minimum_rates import MIN_RATES, as_min_rates


class LeastPower(Objective):
    """The shares are the minimum rates."""

    name = noun = "least power"
    keywords: ClassVar = {"min_rates": MIN_RATES}
    required = ("min_rates",)
    labels = ("total power",)
    heading = "power"
    explanation = "The value is the total power, so less is better."
    counts_power = True
    unit, unit_in_watts = "linear", "W"
    higher_is_better = False

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        rates = as_min_rates(given["min_rates"], users)
        if not rates.any(axis=-1).all():
            raise ValueError("min_rates: if all are zero, the least power is to send nothing")
        return cls(rates)

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        return powers.sum(axis=-1)

    def smooth_form(self) -> SmoothForm:
        return SmoothForm(False, 0 * self.shares, self.shares, offset=1.0, base=0.0, costs=1.0)

    def bound(self, alone: Alone) -> np.ndarray:
        return alone.least_powers(self.shares).sum(axis=-1) * (1 - 1e-9)

    def is_hopeless(self, alone: Alone) -> np.ndarray:
        return self.is_out_of_reach(alone)

    def usual_power(self, alone: Alone) -> np.ndarray:
        return np.minimum(10 * alone.least_powers(self.shares) / alone.budgets, 1)

    @property
    def required_rates(self) -> np.ndarray:
        return self.shares
