"""The proper weighted sum rate of single-antenna links, by exhaustive search over their powers."""

from itertools import product

import numpy as np

_LEVELS = np.concatenate([[0], np.geomspace(1e-4, 1, 13)])
_KEPT, _ZOOMS = 30, 14


def exhaustive_sum_rate(gains: np.ndarray, weights: np.ndarray) -> float:
    """Search a grid, then zoom on its best points. `gains` is (rx, tx), at unit power and noise."""
    users = len(gains)

    def value(powers: np.ndarray) -> np.ndarray:
        return (
            np.log2(1 + powers * gains.diagonal() / (1 + powers @ (gains * (1 - np.eye(users))).T))
            @ weights
        )

    grid = np.array(list(product(_LEVELS, repeat=users)))
    best, moves = (
        grid[np.argsort(value(grid))[-_KEPT:]],
        np.array(list(product((-1, 0, 1), repeat=users))),
    )
    for zoom in range(_ZOOMS):
        near = np.minimum(best[:, None] * np.exp(moves * 0.8 * 0.7**zoom), 1)
        best = near[np.arange(_KEPT), value(near).argmax(axis=1)]
    return float(value(best).max())
