"""Signal levels as people give them: an SNR in dB, or a power and a noise in dBm."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers

_MOST_DB = 1000  # Only against overflow: the limit on a link's SNR comes first.


@dataclass(frozen=True)
class Levels:
    """Rising, distinct ratios of transmit power to noise in dB, and the noise if it was given."""

    snr_db: list[float]
    noise_dbm: float | None = None


def watts(dbm: float) -> float:
    """Return a power in dBm in watts."""
    return 10 ** (dbm / 10) / 1000


def dbm(power: ArrayLike) -> np.ndarray:
    """Return powers in watts in dBm."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return 10 * np.log10(power) + 30


def as_power(name: str, given: ArrayLike) -> np.ndarray:
    """Return linear powers. Text such as "27dBm" stands for watts."""
    if not isinstance(given, str):
        return as_numbers(name, given, float)
    text = given.strip().lower()
    try:
        number = float(text.removesuffix("dbm"))
    except ValueError:
        raise ValueError(f"{name} must be a number, or text like '27dBm', not {given!r}") from None
    if text.endswith("dbm"):
        number = watts(_decibels(name, number)[0])
    return as_numbers(name, number, float)


def check_dbm(name: str, given: object, levels_in_dbm: bool) -> None:
    """Refuse a power in dBm beside an SNR, whose powers are multiples of the noise."""
    if "dbm" in str(given).lower() and not levels_in_dbm:
        raise ValueError(f"{name}: in dBm, it needs the transmit power and the noise in dBm too")


def as_levels(
    snr_db: ArrayLike | None,
    power_dbm: ArrayLike | None,
    noise_dbm: ArrayLike | None,
    names: tuple[str, str, str] = ("snr_db", "power_dbm", "noise_dbm"),
) -> Levels:
    """Check one or more levels. `names` spells the three arguments as the user gave them."""
    if snr_db is not None and power_dbm is None and noise_dbm is None:
        return Levels(_decibels(names[0], snr_db))
    if snr_db is not None or power_dbm is None or noise_dbm is None:
        raise ValueError("give either {}, or both {} and {}".format(*names))
    noise, *others = _decibels(names[2], noise_dbm)
    if others:
        raise ValueError(f"{names[2]} takes one number")
    return Levels([round(power - noise, 9) for power in _decibels(names[1], power_dbm)], noise)


def _decibels(name: str, values: ArrayLike) -> list[float]:
    array = as_numbers(name, values, float)
    if array.ndim > 1 or not array.size:
        raise ValueError(f"{name} must be a number or a list of numbers, not {values!r}")
    for value in array[np.abs(array) > _MOST_DB]:
        raise ValueError(f"{name} must be between -{_MOST_DB} and {_MOST_DB}, not {value:g}")
    return np.unique(array).tolist()
