"""All subsets of a few items."""

import numpy as np


def all_subsets(items: int) -> np.ndarray:
    """Return (2^items, items). Set s holds item j if bit j of s is set, so the first is empty."""
    return (np.arange(2**items)[:, None] >> np.arange(items)) % 2 > 0
