"""A weighted sum rate."""

from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.objectives.base import Keyword, Objective, SmoothForm
from igsopt.model.objectives.shares import as_shares, power_of_two_near

_LARGEST_WEIGHT = 1e300


class WeightedSum(Objective):
    """The shares are the weights."""

    name = noun = "weights"
    keywords: ClassVar = {"weights": Keyword("Maximize the weighted sum rate", "weight", "1,2,1")}
    required = ("weights",)
    labels = ("weighted sum rate", "sum rate")
    explanation = "The value is the weighted sum rate."

    @classmethod
    def posed(cls, users: int, **given: Any) -> Self:
        weights = as_shares("weights", "weight", given["weights"], users)
        if weights.max(initial=0) > _LARGEST_WEIGHT:
            raise ValueError(
                f"weights: above {_LARGEST_WEIGHT:g} the value overflows; only their ratios matter"
            )
        return cls(weights)

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        return (self.shares * rates).sum(axis=-1)

    def smooth_form(self) -> SmoothForm:
        return SmoothForm(False, self.shares / self.shares.sum(axis=-1, keepdims=True))

    def divided(self, common: np.ndarray, private: np.ndarray) -> np.ndarray:
        """The users with the largest weight take equal parts."""
        largest = self.shares == self.shares.max(axis=-1, keepdims=True)
        return common[..., None] * largest / largest.sum(axis=-1, keepdims=True)

    @property
    def label(self) -> str:
        return self.labels[1] if (self.shares == 1).all() else self.labels[0]

    def normalized(self) -> tuple[Self, np.ndarray]:
        unit = power_of_two_near(self.shares)
        return replace(self, shares=self.shares / unit), unit[..., 0]
