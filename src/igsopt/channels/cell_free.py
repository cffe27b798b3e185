"""Path loss in a cell-free network, with sites and users placed at random in a square.

The loss at the distance d is 30.5 + 36.7 log10(d / m) dB, with the sites 10 m above the users.
"""

import numpy as np

HEIGHT_M = 10.0


def path_gain_db(ground_m: np.ndarray | float) -> np.ndarray:
    """Return minus the path loss, for a distance along the ground."""
    return -30.5 - 36.7 * np.log10(np.hypot(ground_m, HEIGHT_M))


def draw_gains_db(
    rng: np.random.Generator, users: int, sites: int, area_m: float, shadowing_db: float
) -> np.ndarray:
    """Return the mean power from each site to each user, (K, sites)."""
    places = area_m * rng.random((users + sites, 2))
    distance = np.linalg.norm(places[:users, None] - places[users:], axis=-1)
    return path_gain_db(distance) + shadowing_db * rng.normal(size=distance.shape)
