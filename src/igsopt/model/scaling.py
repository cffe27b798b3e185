"""The only conversions between decibels, dBm, watts and the units of a `Problem`.

People give a level as an SNR in dB, or as a power and a noise in dBm. A level multiplies the power
of a network. In a `Problem`, each transmitter's power and each receiver's noise is 1.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.signals import Signals

_MOST_DB = 1000  # Only against overflow: the limit on a link's SNR comes first.


@dataclass(frozen=True)
class Levels:
    """Rising, distinct ratios of transmit power to noise in dB, and the noise if it was given."""

    snr_db: list[float]
    noise_dbm: float | None = None
    were_reordered: bool = field(default=False, compare=False)  # from how they were given

    @property
    def powers(self) -> list[float]:
        """What each level multiplies a network's power by."""
        if self.noise_dbm is None:
            return [10 ** (snr_db / 10) for snr_db in self.snr_db]
        return [watts(snr_db + self.noise_dbm) for snr_db in self.snr_db]

    @property
    def noise(self) -> float:
        """What all levels multiply its noise by."""
        return 1.0 if self.noise_dbm is None else watts(self.noise_dbm)


OWN_LEVEL = Levels([0.0])
"""It leaves a network at its own power and noise."""


def amplitude(gain_db: ArrayLike) -> np.ndarray:
    """Return the factor that changes a signal's power by so many dB."""
    return 10 ** (np.asarray(gain_db) / 20)


@np.errstate(divide="ignore", invalid="ignore")
def decibels(power: ArrayLike) -> np.ndarray:
    """Return ratios of powers in dB, with -inf for 0."""
    return 10 * np.log10(power)


def watts(dbm: float) -> float:
    """Return a power in dBm in watts."""
    return 10 ** (dbm / 10) / 1000


def dbm(power: ArrayLike) -> np.ndarray:
    """Return powers in watts in dBm."""
    return decibels(power) + 30


def unit_links(
    links: np.ndarray, budgets: np.ndarray, noise: np.ndarray, snr_db: ArrayLike = 0.0
) -> np.ndarray:
    """Fold the budgets, (T,), the noise, (K,), and levels, (...), into links (..., K, T, N, M)."""
    own = np.sqrt(budgets) / np.sqrt(noise)[:, None]
    return links * (own[..., None, None] * amplitude(snr_db)[..., None, None, None, None])


def to_unit_power(signals: Signals, budgets: np.ndarray, serving: np.ndarray) -> Signals:
    """Return what signals for these budgets, (..., T), are at budgets of 1."""
    return signals.amplified(1 / np.sqrt(budgets), serving)


def from_unit_power(signals: Signals, budgets: np.ndarray, serving: np.ndarray) -> Signals:
    """Undo `to_unit_power`."""
    return signals.amplified(np.sqrt(budgets), serving)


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
        number = watts(_as_decibels(name, number)[0])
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
        rising = _as_decibels(names[0], snr_db)
        return Levels(rising, None, rising != np.ravel(snr_db).tolist())
    if snr_db is not None or power_dbm is None or noise_dbm is None:
        raise ValueError("give either {}, or both {} and {}".format(*names))
    noise, *others = _as_decibels(names[2], noise_dbm)
    if others:
        raise ValueError(f"{names[2]} takes one number")
    rising = _as_decibels(names[1], power_dbm)
    were_reordered = rising != np.ravel(power_dbm).tolist()
    return Levels([round(power - noise, 9) for power in rising], noise, were_reordered)


def _as_decibels(name: str, values: ArrayLike) -> list[float]:
    array = as_numbers(name, values, float)
    if array.ndim > 1 or not array.size:
        raise ValueError(f"{name} must be a number or a list of numbers, not {values!r}")
    for value in array[np.abs(array) > _MOST_DB]:
        raise ValueError(f"{name} must be between -{_MOST_DB} and {_MOST_DB}, not {value:g}")
    return np.unique(array).tolist()
