"""Random channels. Draw i depends on the seed and on i, and on nothing else that varies."""

import numpy as np


def draw_channels(
    draws: range,
    users: int,
    antennas: int,
    broadcast: bool,
    seed: int,
    k_factor: float = 0.0,
    correlation: float = 0.0,
    cross_gain_db: float = 0.0,
) -> np.ndarray:
    """Return h, (draws, K, K, M) or (draws, K, M) if `broadcast`. The defaults give CN(0, 1).

    Args:
        k_factor: the Rician ratio of line-of-sight to scattered power. Each link's line of sight
            meets a half-wavelength linear array at its own uniform angle and phase.
        correlation: the scattered parts of antennas m and n have the correlation rho^|m - n|.
        cross_gain_db: the mean power of an interfering link, relative to a direct one.
    """
    links = (users,) if broadcast else (users, users)
    scattered = np.empty((len(draws), *links, antennas), complex)
    angles = np.empty((len(draws), 2, *links, 1))
    for row, draw in enumerate(draws):
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))
        scattered[row] = rng.normal(size=(*links, 2 * antennas)).view(complex) * np.sqrt(0.5)
        angles[row] = rng.uniform(0, 2 * np.pi, angles.shape[1:])

    for antenna in range(1, antennas):
        fresh = np.sqrt(1 - correlation**2) * scattered[..., antenna]
        scattered[..., antenna] = correlation * scattered[..., antenna - 1] + fresh
    sight = np.exp(1j * (angles[:, 0] + np.pi * np.sin(angles[:, 1]) * np.arange(antennas)))
    h = np.sqrt(k_factor / (1 + k_factor)) * sight + np.sqrt(1 / (1 + k_factor)) * scattered
    if broadcast:
        return h
    return h * np.where(np.eye(users), 1, 10 ** (cross_gain_db / 20))[..., None]
