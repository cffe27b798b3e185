"""What makes real hardware noisier than ideal hardware.

Each field of `Impairments` is a keyword of every network, a flag, a config key that can be an axis,
and an array of saved designs. All other code sees only the `Distortion` that they cause together.
"""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from igsopt.model.checks import as_number
from igsopt.solvers.small_matrices import squared_magnitude


@dataclass(frozen=True)
class Distortion:
    """Proper noise whose covariance is linear in those of the signals.

    Attributes:
        paths: each is (..., K, T, N, M). Through each of them, antenna m sends noise of its
            own signal power.
        received: a receive antenna adds this share of the signal power that it hears.
    """

    paths: tuple[np.ndarray, ...] = ()
    received: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.paths) or self.received > 0

    @cached_property
    def leakage(self) -> np.ndarray:
        """(..., K, T, M), the noise at a single-antenna receiver per unit of power sent."""
        return np.sum([squared_magnitude(path[..., 0, :]) for path in self.paths], axis=0)

    def gains(self, sent: np.ndarray) -> np.ndarray:
        """Return the channels, (..., K, N, sources), of unit noises, for powers (..., T, M)."""
        amplitudes = np.sqrt(sent.clip(0))[..., None, :, None, :]
        each = np.concatenate([path * amplitudes for path in self.paths], axis=-1).swapaxes(-3, -2)
        return each.reshape(*each.shape[:-2], each.shape[-2] * each.shape[-1])


def _impairment(help: str, axis_label: str) -> Any:
    return field(default=0.0, metadata={"help": help, "axis_label": axis_label})


@dataclass(frozen=True)
class Impairments:
    """Amplitude ratios from 0 to 1, the same for all transmitters and receivers."""

    tx_evm: float = _impairment(
        "An antenna that sends the signal power p adds proper noise of tx_evm^2 p",
        axis_label="Error vector magnitude of the transmitters",
    )
    rx_evm: float = _impairment(
        "An antenna that receives the total signal power s adds rx_evm^2 s",
        axis_label="Error vector magnitude of the receivers",
    )

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _as_ratio(name, value))

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def distortion(self, links: np.ndarray) -> Distortion:
        """Return their effect on links (..., K, T, N, M) at unit power and noise."""
        paths = []
        if self.tx_evm:
            paths.append(self.tx_evm * links)
        return Distortion(tuple(paths), received=self.rx_evm**2)


def _as_ratio(name: str, value: Any) -> float:
    try:
        return as_number(name, value[()] if isinstance(value, np.ndarray) else value, 0, 1)
    except ValueError as error:
        raise ValueError(f"{error}; it is an amplitude ratio, so 0.05 is 5%") from None


IDEAL = Impairments()
IMPAIRMENTS = {item.name: item.metadata for item in fields(Impairments)}
