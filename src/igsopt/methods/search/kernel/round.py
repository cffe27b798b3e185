"""How far one climb goes. This module loads without Numba."""

from typing import NamedTuple


class Round(NamedTuple):
    """One run of BFGS from each start. A start keeps its curvature while the sharpness rises.

    Attributes:
        iterations: the most at each sharpness.
        tolerance: the least gain that a step must promise, times the sharpness.
        sharpness, last_sharpness: of the soft minimum, or of the penalty on a missed minimum rate.
            It rises fivefold at a time. A plain sum has neither, and keeps them at 1.
    """

    iterations: int
    tolerance: float
    sharpness: float = 1.0
    last_sharpness: float = 1.0
