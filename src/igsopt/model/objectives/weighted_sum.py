"""A weighted sum rate, with or without a minimum rate for each user."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.objectives.base import Keyword, Objective, SmoothForm
from igsopt.model.objectives.minimum_rates import MIN_RATES, as_min_rates
from igsopt.model.objectives.shares import as_shares, in_one_batch, power_of_two_near

_LARGEST_WEIGHT = 1e300


class WeightedSum(Objective):
    """The shares are the weights."""

    name = noun = "weights"
    keywords: ClassVar = {"weights": Keyword("Maximize the weighted sum rate", "weight", "1,2,1")}
    required: ClassVar[tuple[str, ...]] = ("weights",)
    labels: ClassVar[tuple[str, ...]] = ("weighted sum rate", "sum rate")
    explanation = "The value is the weighted sum rate."

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        weights = as_shares("weights", "weight", given["weights"], users)
        if weights.max(initial=0) > _LARGEST_WEIGHT:
            raise ValueError(
                f"weights: above {_LARGEST_WEIGHT:g} the value overflows; only their ratios matter"
            )
        return cls(weights)

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        return (self.shares * rates).sum(axis=-1)

    def smooth_form(self) -> SmoothForm:
        return SmoothForm(
            False, self.shares / self.shares.sum(axis=-1, keepdims=True), self.required_rates
        )

    @property
    def label(self) -> str:
        return self.labels[1] if (self.shares == 1).all() else self.labels[0]

    def normalized(self) -> tuple[Self, np.ndarray]:
        unit = power_of_two_near(self.shares)
        return replace(self, shares=self.shares / unit), unit[..., 0]


@dataclass(frozen=True, eq=False)
class GuaranteedSum(WeightedSum):
    """A user with a minimum rate is served even if its weight is zero."""

    min_rates: np.ndarray
    name = noun = "weights with min_rates"
    keywords: ClassVar = WeightedSum.keywords | {"min_rates": MIN_RATES}
    required: ClassVar = ("weights", "min_rates")

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        weights = WeightedSum.checked(users, **given).shares
        rates = as_min_rates(given["min_rates"], users)
        return cls(*in_one_batch(weights=weights, min_rates=rates))

    @property
    def required_rates(self) -> np.ndarray:
        return self.min_rates
