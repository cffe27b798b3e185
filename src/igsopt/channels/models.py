"""Random channels. Draw i depends on the seed and on i, and on nothing else that varies."""

from typing import Any

import numpy as np

from igsopt.model.checks import as_count, as_number
from igsopt.model.memory import check_memory
from igsopt.model.networks import MAX_ANTENNAS, MAX_DRAWS, MAX_USERS

_RANGES = {"k_factor": (0, 1_000_000), "correlation": (0, 1), "cross_gain_db": (-100, 100)}


def draw_channels(
    draws: int,
    users: int,
    antennas: int,
    seed: int = 0,
    *,
    network: str = "interference",
    model: str = "rayleigh",
    k_factor: float | None = None,
    correlation: float | None = None,
    cross_gain_db: float | None = None,
) -> np.ndarray:
    """Draw random channels with unit mean power on every direct link, as a config does.

    Args:
        network: "interference" gives h[draw, rx, tx, antenna], "broadcast" h[draw, rx, antenna].
        model: "rayleigh" for i.i.d. CN(0, 1) coefficients, or "rician" with a `k_factor`.
        k_factor: the ratio of line-of-sight to scattered power, linear. Each link's line of sight
            meets a half-wavelength linear array at its own uniform angle and phase.
        correlation: the scattered parts of antennas m and n have the correlation rho^|m - n|.
        cross_gain_db: the mean power of an interfering link, relative to a direct one.

    >>> draw_channels(1000, users=3, antennas=2, seed=0).shape
    (1000, 3, 3, 2)
    >>> draw_channels(5, 2, 4, network="broadcast", model="rician", k_factor=3).shape
    (5, 2, 4)
    """
    effects = {"k_factor": k_factor, "correlation": correlation, "cross_gain_db": cross_gain_db}
    given = {key: value for key, value in effects.items() if value is not None}
    arguments = model_arguments(network, seed, model, **given)
    draws = as_count("draws", draws, 0, MAX_DRAWS)
    users = as_count("users", users, 1, MAX_USERS)
    antennas = as_count("antennas", antennas, 1, MAX_ANTENNAS)
    links = users if arguments["broadcast"] else users * users
    check_memory(80 * draws * links * antennas, f"{draws:,} draws", "ask for fewer draws")
    return draw_from_model(range(draws), users, antennas, **arguments)


def model_arguments(
    network: str, seed: int, model: str = "rayleigh", **effects: float
) -> dict[str, Any]:
    """Check the keys of a model, and return them as the keywords of `draw_from_model`."""
    if network not in ("interference", "broadcast"):
        raise ValueError(f"network must be 'interference' or 'broadcast', not {network!r}")
    if model not in ("rayleigh", "rician"):
        raise ValueError(f"model must be 'rayleigh' or 'rician', not {model!r}")
    if (model == "rician") != ("k_factor" in effects):
        raise ValueError("k_factor: goes with model: rician")
    if network == "broadcast" and "cross_gain_db" in effects:
        raise ValueError("cross_gain_db: needs an interference channel")
    checked = {key: as_number(key, value, *_RANGES[key]) for key, value in effects.items()}
    seed = as_count("seed", seed, 0, 2**64 - 1)
    return checked | {"broadcast": network == "broadcast", "seed": seed}


def draw_from_model(
    draws: range,
    users: int,
    antennas: int,
    broadcast: bool,
    seed: int,
    k_factor: float = 0.0,
    correlation: float = 0.0,
    cross_gain_db: float = 0.0,
) -> np.ndarray:
    """Return these draws of `draw_channels`, (draws, K, K, M) or (draws, K, M) if `broadcast`."""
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
