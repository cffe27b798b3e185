"""Round results to the digits that mean something."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

RESOLUTION = 1e-6
"""In bit/s/Hz. The solvers aim at 3e-7, so later digits differ between processors."""


def round_rates(rates: ArrayLike, scale: float = 1.0, to_whole: Callable = np.rint) -> np.ndarray:
    """Round to `RESOLUTION`. An upper bound takes `np.ceil`.

    Among rates of a `scale` below 0.1, keep six digits of that scale.
    """
    leading_zeros = max(0, -math.floor(math.log10(scale)) - 1) if scale > 1e-200 else 0
    steps = 10.0 ** (6 + leading_zeros)
    return to_whole(np.asarray(rates) * steps) / steps + 0.0  # The sum turns -0 into 0.
