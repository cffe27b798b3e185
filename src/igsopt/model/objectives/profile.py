"""A rate profile, the paper's (P1): maximize R, with user k at the rate shares[k] * R."""

from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.objectives.base import NO_RATE, Alone, Keyword, Objective, SmoothForm
from igsopt.model.objectives.shares import as_shares, levelling_parts, power_of_two_near


class Profile(Objective):
    """The shares sum to 1. At equal shares, R / K is the max-min rate."""

    name = "profile"
    noun = "a profile"
    keywords: ClassVar = {"profile": Keyword("Each user's share of the rate", "share", "1,3")}
    required = ("profile",)
    labels = ("max-min rate", "rate R of a profile")
    heading = "value R"
    explanation = "User k gets at least its share of R."

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        shares = as_shares("profile", "share", given.get("profile", np.ones(users)), users)
        shares = shares / power_of_two_near(shares)  # so that the sum cannot overflow
        shares = shares / shares.sum(axis=-1, keepdims=True)
        if ((shares > 0) & (shares < 1e-12)).any():
            raise ValueError("profile has a share below 1e-12; use 0 to silence a user")
        return cls(shares)

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        unlimited = np.full(rates.shape, np.inf)
        return np.divide(rates, self.shares, out=unlimited, where=self.shares > 0).min(axis=-1)

    def is_hopeless(self, alone: Alone) -> np.ndarray:
        return self.bound(alone) <= NO_RATE

    def smooth_form(self) -> SmoothForm:
        return SmoothForm(True, self.shares / self.shares.sum(axis=-1, keepdims=True))

    def divided(self, common: np.ndarray, private: np.ndarray) -> np.ndarray:
        return levelling_parts(self.shares, common, private)

    @property
    def label(self) -> str:
        return self.labels[0] if self._is_equal else self.labels[1]

    def plotted(self, value: np.ndarray) -> np.ndarray:
        return value / self.shares.shape[-1] if self._is_equal else value

    @property
    def _is_equal(self) -> bool:
        return bool((self.shares == self.shares[..., :1]).all())


def two_user_profiles(count: int) -> list[list[float]]:
    """Return `count` profiles whose alpha_1 goes evenly from 0 to 1."""
    return [[step / (count - 1), 1 - step / (count - 1)] for step in range(count)]
