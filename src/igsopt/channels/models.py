"""Random channels. Draw i depends on the seed and on i, and on nothing else that varies."""

from typing import Any

import numpy as np

from igsopt.channels import cell_free, cellular
from igsopt.model.budgets import as_budgets
from igsopt.model.checks import as_count, as_number
from igsopt.model.limits import MAX_ANTENNAS, MAX_DRAWS, MAX_RX_ANTENNAS, MAX_USERS
from igsopt.model.memory import check_memory
from igsopt.model.networks import even_cells
from igsopt.model.scaling import amplitude

_RANGES = {
    "k_factor": (0, 1_000_000),
    "correlation": (0, 1),
    "cross_gain_db": (-100, 100),
    "cell_radius_m": (50, 20_000),
    "shadowing_db": (0, 20),
    "csi_error": (0, 1),
    "area_m": (10, 100_000),
}
# The keys that only some models take.
_MODELS = {
    "rayleigh": ("cross_gain_db",),
    "rician": ("cross_gain_db", "k_factor"),
    "cellular": ("cell_radius_m", "shadowing_db"),
    "cell-free": ("area_m", "shadowing_db"),
}
_CELL_RADIUS_M, _AREA_M = 250.0, 1000.0


def draw_channels(
    draws: int,
    users: int,
    antennas: int,
    seed: int = 0,
    *,
    network: str = "interference",
    model: str = "rayleigh",
    rx_antennas: int = 1,
    cells: int | None = None,
    k_factor: float | None = None,
    correlation: float | None = None,
    cross_gain_db: float | None = None,
    cell_radius_m: float | None = None,
    shadowing_db: float | None = None,
    csi_error: float | None = None,
    sites: int | None = None,
    area_m: float | None = None,
    with_variance: bool = False,
) -> Any:
    """Draw random channels, as a config does.

    Args:
        network: "interference" gives h[draw, rx, tx, antenna], "broadcast" h[draw, rx, antenna].
        model: "rayleigh" for i.i.d. CN(0, 1) coefficients, "rician" with a `k_factor`, or
            "cellular" for Rayleigh fading times the path loss of users placed at random.
            "cell-free" is a broadcast channel in which each site has its own path loss.
        rx_antennas, cells: with more than one receive antenna, or with any `cells`, the result is
            h[draw, rx, tx, rx_antenna, antenna], for a `Network`. User k is in the cell
            k * cells // users.
        k_factor: the ratio of line-of-sight to scattered power, linear. Each link's line of sight
            meets half-wavelength linear arrays at its own uniform angles and phase.
        correlation: the scattered parts of transmit antennas m and n have the correlation
            rho^|m - n|.
        cross_gain_db: the mean power of a link to another cell's user, relative to an own user's.
        cell_radius_m, shadowing_db: of the cellular model; by default 250 and 0.
        sites, area_m, shadowing_db: of the cell-free model. The antennas are divided among the
            sites in order, as by a network's `sites`. The square's side is 1000 by default.
        csi_error: return the same h and an estimate of it, as a pair. The error is independent of
            the estimate, and has this part of each link's scattered power.
        with_variance: add the error's variance to that pair, for a network's `error_variance`.

    >>> draw_channels(1000, users=3, antennas=2, seed=0).shape
    (1000, 3, 3, 2)
    >>> draw_channels(5, 2, 4, network="broadcast", model="rician", k_factor=3).shape
    (5, 2, 4)
    >>> draw_channels(5, 6, 4, model="cellular", cells=3, rx_antennas=2).shape
    (5, 6, 3, 2, 4)
    """
    effects = k_factor, correlation, cross_gain_db, cell_radius_m, shadowing_db, csi_error, area_m
    given = {key: value for key, value in zip(_RANGES, effects, strict=True) if value is not None}
    draws = as_count("draws", draws, 0, MAX_DRAWS)
    users = as_count("users", users, 1, MAX_USERS)
    antennas = as_count("antennas", antennas, 1, MAX_ANTENNAS)
    arguments = model_arguments(network, seed, users, model, rx_antennas, cells, sites, **given)
    as_budgets(antennas, sites)
    if with_variance and csi_error is None:
        raise ValueError("with_variance: needs a csi_error")
    links = users * (1 if arguments["broadcast"] else cells or users) * rx_antennas
    check_memory(80 * draws * links * antennas, f"{draws:,} draws", "ask for fewer draws")
    arguments.pop("csi_error", None)
    h = draw_from_model(range(draws), users, antennas, **arguments)
    if csi_error is None:
        return h
    estimate, variance = draw_with_variance(
        range(draws), users, antennas, **arguments, csi_error=csi_error
    )
    return (h, estimate, variance) if with_variance else (h, estimate)


def model_arguments(
    network: str,
    seed: int,
    fewest_users: int,
    model: str = "rayleigh",
    rx_antennas: int = 1,
    cells: int | None = None,
    sites: int | None = None,
    **effects: float,
) -> dict[str, Any]:
    """Check the keys of a model, and return them as the keywords of `draw_from_model`."""
    if network not in ("interference", "broadcast"):
        raise ValueError(f"network must be 'interference' or 'broadcast', not {network!r}")
    if model not in _MODELS:
        raise ValueError(f"model must be {' or '.join(map(repr, _MODELS))}, not {model!r}")
    if model == "rician" and "k_factor" not in effects:
        raise ValueError("k_factor: goes with model: rician")
    if network == "broadcast" and "cross_gain_db" in effects:
        raise ValueError("cross_gain_db: needs an interference channel")
    if model == "cellular" and "cross_gain_db" in effects:
        raise ValueError("cross_gain_db: in the cellular model, the distances set it")
    for key in effects:
        taking = [name for name, keys in _MODELS.items() if key in keys]
        if taking and model not in taking:
            raise ValueError(f"{key}: goes with model: {' or '.join(taking)}")
    if (model == "cell-free") != (sites is not None):
        raise ValueError("sites: goes with model: cell-free, which needs their number")
    checked = {key: as_number(key, value, *_RANGES[key]) for key, value in effects.items()}
    if model == "cellular":
        checked.setdefault("cell_radius_m", _CELL_RADIUS_M)
    if model == "cell-free":
        if network != "broadcast":
            raise ValueError(
                "model: all sites of cell-free send together, so set network: broadcast"
            )
        checked.setdefault("area_m", _AREA_M)
        checked["sites"] = as_count("sites", sites, 1, MAX_ANTENNAS)
    if rx_antennas != 1:
        checked["rx_antennas"] = as_count("rx_antennas", rx_antennas, 1, MAX_RX_ANTENNAS)
    if cells is not None:
        checked["cells"] = as_count("cells", cells, 1, MAX_USERS)
        if network == "broadcast" and cells > 1:
            raise ValueError("cells: a broadcast channel has one; leave out network")
        if cells > fewest_users:
            raise ValueError(
                f"cells: {cells} cells need at least {cells} users, not {fewest_users}"
            )
    seed = as_count("seed", seed, 0, 2**64 - 1)
    return checked | {"broadcast": network == "broadcast", "seed": seed}


def largest_mean_gain_db(arguments: dict[str, Any]) -> float:
    """Return the mean power of the strongest link that `model_arguments` can give."""
    shadowing = 2 * arguments.get("shadowing_db", 0)
    if "cell_radius_m" in arguments:
        return float(cellular.path_gain_db(cellular.NEAREST_M)) + shadowing
    if "area_m" in arguments:
        return float(cell_free.path_gain_db(0)) + shadowing
    return max(0, arguments.get("cross_gain_db", 0))


def typical_mean_gain_db(arguments: dict[str, Any]) -> float:
    """Return the mean power of the median user's strongest link."""
    if "cell_radius_m" in arguments:
        median_distance = np.sqrt((cellular.NEAREST_M**2 + arguments["cell_radius_m"] ** 2) / 2)
        return float(cellular.path_gain_db(median_distance))
    if "area_m" in arguments:
        return float(cell_free.path_gain_db(arguments["area_m"] / 2 / np.sqrt(arguments["sites"])))
    return 0.0


def draw_from_model(*arguments: Any, **keywords: Any) -> np.ndarray:
    """Return the channels of `draw_with_variance` alone."""
    return draw_with_variance(*arguments, **keywords)[0]


def draw_with_variance(
    draws: range,
    users: int,
    antennas: int,
    broadcast: bool,
    seed: int,
    rx_antennas: int = 1,
    cells: int | None = None,
    k_factor: float = 0.0,
    correlation: float = 0.0,
    cross_gain_db: float = 0.0,
    cell_radius_m: float | None = None,
    shadowing_db: float = 0.0,
    csi_error: float = 0.0,
    sites: int = 1,
    area_m: float | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Return these draws of `draw_channels`, or with a `csi_error` their estimates.

    Also return the variance of the error, which broadcasts against them.
    """
    transmitters = cells or (1 if broadcast else users)
    links, serving = (users, transmitters), even_cells(users, transmitters)
    scattered = np.empty((len(draws), *links, rx_antennas, antennas), complex)
    angles = np.empty((len(draws), 3, *links, 1, 1))  # the phase, of departure, of arrival
    gains_db = np.empty((len(draws), *links, sites))
    gains_db[:] = np.where(np.eye(transmitters)[serving], 0.0, cross_gain_db)[..., None]
    for row, draw in enumerate(draws):
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))
        normal = rng.normal(size=(*links, rx_antennas, 2 * antennas))
        scattered[row] = normal.view(complex) * np.sqrt(0.5)
        angles[row] = rng.uniform(0, 2 * np.pi, angles.shape[1:])
        if cell_radius_m:
            drawn = cellular.draw_gains_db(rng, serving, transmitters, cell_radius_m, shadowing_db)
            gains_db[row, ..., 0] = drawn
        if area_m:
            gains_db[row, :, 0] = cell_free.draw_gains_db(rng, users, sites, area_m, shadowing_db)
        if csi_error:
            # The best linear estimate from a noisy pilot.
            pilot_noise = rng.normal(size=normal.shape).view(complex) * np.sqrt(0.5)
            scattered[row] *= 1 - csi_error
            scattered[row] += np.sqrt(csi_error * (1 - csi_error)) * pilot_noise

    for antenna in np.flatnonzero(np.arange(antennas) % (antennas // sites)):  # within each site
        fresh = np.sqrt(1 - correlation**2) * scattered[..., antenna]
        scattered[..., antenna] = correlation * scattered[..., antenna - 1] + fresh
    phase = angles[:, 0] + np.pi * np.sin(angles[:, 1]) * np.arange(antennas)
    sight = np.exp(1j * (phase + np.pi * np.sin(angles[:, 2]) * np.arange(rx_antennas)[:, None]))
    h = np.sqrt(k_factor / (1 + k_factor)) * sight + np.sqrt(1 / (1 + k_factor)) * scattered
    h *= amplitude(gains_db).repeat(antennas // sites, axis=-1)[..., None, :]
    variance = csi_error / (1 + k_factor) * amplitude(gains_db)[..., None, :] ** 2
    if sites > 1:
        variance = variance.repeat(antennas // sites, axis=-1)
    if rx_antennas > 1 or cells:
        return h, variance
    kept = np.s_[:, :, 0, 0] if broadcast else np.s_[:, :, :, 0]
    return h[kept], variance[kept]
