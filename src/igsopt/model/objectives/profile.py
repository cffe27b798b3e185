"""A rate profile, the paper's (P1): maximize R, with user k at the rate shares[k] * R."""

from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.objectives.base import NO_RATE, Alone, Keyword, Objective, SmoothForm
from igsopt.model.objectives.shares import as_shares, power_of_two_near


class Profile(Objective):
    """The shares sum to 1. At equal shares, R / K is the max-min rate."""

    name = "profile"
    noun = "a profile"
    keywords: ClassVar = {"profile": Keyword("Each user's share of the rate", "share", "1,3")}
    required = ("profile",)
    labels = ("max-min rate",)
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
        """Raise the users with the least rate / share to one level, as in water-filling."""
        shares = np.broadcast_to(self.shares, private.shape)
        levels = np.divide(private, shares, out=np.full(shares.shape, np.inf), where=shares > 0)
        order = np.argsort(levels, axis=-1)
        rates_so_far = np.take_along_axis(private, order, axis=-1).cumsum(axis=-1)
        shares_so_far = np.take_along_axis(shares, order, axis=-1).cumsum(axis=-1)
        reached = (common[..., None] + rates_so_far) / np.maximum(shares_so_far, 1e-300)
        return np.maximum(shares * reached.min(axis=-1, keepdims=True) - private, 0)

    def plotted(self, value: np.ndarray) -> np.ndarray:
        return value / self.shares.shape[-1]


def two_user_profiles(count: int) -> list[list[float]]:
    """Return `count` profiles whose alpha_1 goes evenly from 0 to 1."""
    return [[step / (count - 1), 1 - step / (count - 1)] for step in range(count)]
