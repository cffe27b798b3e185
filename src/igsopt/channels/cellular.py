"""Path loss in a small cellular network, with users placed at random.

The loss at the distance d is 128.1 + 37.6 log10(d / km) dB: 3GPP TR 36.814's macro cell at 2 GHz.
"""

from functools import cache

import numpy as np

NEAREST_M = 35.0


def path_gain_db(distance_m: np.ndarray | float) -> np.ndarray:
    """Return minus the path loss."""
    return -128.1 - 37.6 * np.log10(np.divide(distance_m, 1000))


def draw_gains_db(
    rng: np.random.Generator, serving: np.ndarray, cells: int, radius_m: float, shadowing_db: float
) -> np.ndarray:
    """Return each link's mean power, (K, T). Users are uniform on a ring around their own site."""
    sites = np.sqrt(3) * radius_m * _hexagonal_grid(cells)
    distance = np.sqrt(rng.uniform(NEAREST_M**2, radius_m**2, len(serving)))
    places = sites[serving] + distance * np.exp(2j * np.pi * rng.random(len(serving)))
    shadowing = shadowing_db * rng.normal(size=(len(serving), cells))
    return path_gain_db(np.abs(places[:, None] - sites)) + shadowing


@cache
def _hexagonal_grid(count: int) -> np.ndarray:
    """Return the points nearest to 0, as complex numbers with a spacing of 1."""
    steps = np.arange(-12, 13)
    points = (steps + steps[:, None] * np.exp(1j * np.pi / 3)).ravel()
    turn = np.angle(points).round(6) % (2 * np.pi)
    return points[np.lexsort((turn, np.abs(points).round(6)))[:count]]
