"""The rates that users must get."""

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.objectives.base import Keyword

MIN_RATES = Keyword("The rates to reach; alone, with the least power", "rate", "1,1,2", True)
_LEAST, _MOST = 1e-9, 1000


def as_min_rates(given: ArrayLike, users: int) -> np.ndarray:
    """Return (..., K) rates in bit/s/Hz. One number stands for every user."""
    rates = as_numbers("min_rates", given, float)
    if rates.ndim == 0:
        rates = np.full(users, rates)
    if rates.shape[-1] != users:
        raise ValueError(
            f"min_rates: give one rate, or one for each of {users} users, "
            f"not the shape {rates.shape}"
        )
    wrong = rates[(rates != 0) & ((rates < _LEAST) | (rates > _MOST))]
    if wrong.size:
        raise ValueError(
            f"min_rates: a rate is 0, or from {_LEAST:g} to {_MOST} bit/s/Hz, not {wrong[0]:g}"
        )
    return rates
