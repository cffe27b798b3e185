"""A budget limits the power of a set of antennas: a transmitter's, or one of its sites'."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from igsopt.model.checks import as_numbers

OVER_BUDGET = 1 + 1e-6
"""Beyond this share of a budget, rounding to single precision is no excuse."""
_LEAST_SITE = 1e-9


@dataclass(frozen=True)
class Budgets:
    """Each transmitter's antennas form equal groups, in order, with these `parts` of its power."""

    parts: tuple[float, ...] = (1.0,)

    @property
    def per_transmitter(self) -> int:
        return len(self.parts)

    @property
    def are_divided(self) -> bool:
        """Whether a transmitter has several sites."""
        return len(self.parts) > 1

    def totals(self, values: np.ndarray) -> np.ndarray:
        """Sum a number for each antenna, (..., M), over each group, (..., groups)."""
        groups = self.per_transmitter
        return values.reshape(*values.shape[:-1], groups, values.shape[-1] // groups).sum(axis=-1)

    def by_antenna(self, values: np.ndarray, antennas: int) -> np.ndarray:
        """Repeat a number for each group, (..., groups), for its antennas, (..., M)."""
        return np.repeat(values, antennas // self.per_transmitter, axis=-1)

    def use(self, antenna_powers: np.ndarray) -> np.ndarray:
        """Return the used share of each budget, (..., groups), if a transmitter has the power 1."""
        return self.totals(antenna_powers) / self.parts


UNDIVIDED = Budgets()


def as_budgets(antennas: int, sites: Any) -> Budgets:
    """Check the keyword `sites` of a network."""
    if sites is None:
        return UNDIVIDED
    parts = as_numbers("sites", sites, float)
    if parts.ndim == 0:
        count = parts.item()
        if count < 1 or count % 1 or antennas % count:
            raise ValueError(
                f"sites: {antennas} antennas do not divide into {count:g} equal groups"
            )
        parts = np.ones(int(count))
    if parts.ndim > 1 or not parts.size or (parts <= 0).any():
        raise ValueError(
            f"sites must be a count, or a positive part of the budget for each site, not {sites!r}"
        )
    if antennas % len(parts):
        raise ValueError(f"sites: {antennas} antennas do not divide into {len(parts)} equal groups")
    parts = parts / parts.max()
    if parts.min() < _LEAST_SITE:
        raise ValueError(f"sites: a part must be at least {_LEAST_SITE:g} of the largest")
    return Budgets(tuple((parts / parts.sum()).tolist()))
