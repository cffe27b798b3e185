"""What sets real transmitters and receivers apart from ideal ones."""

from typing import Any, NamedTuple

import numpy as np

from igsopt.model.checks import as_number, as_numbers

_LEAST_SITE = 1e-9


class Hardware(NamedTuple):
    """The same for all transmitters and receivers.

    Attributes:
        sites: the part of a transmitter's budget that each equal group of its antennas has.
        tx_evm: an antenna that sends the signal power p adds proper noise of tx_evm^2 p.
        rx_evm: an antenna that receives the total signal power s adds rx_evm^2 s.
    """

    sites: tuple[float, ...] = (1.0,)
    tx_evm: float = 0.0
    rx_evm: float = 0.0

    @property
    def has_sites(self) -> bool:
        return len(self.sites) > 1

    @property
    def distorts(self) -> bool:
        return self.tx_evm > 0 or self.rx_evm > 0

    @property
    def tells_antennas_apart(self) -> bool:
        """Whether turning a transmitter's antenna space would change the problem."""
        return self.has_sites or self.tx_evm > 0

    def by_site(self, values: np.ndarray) -> np.ndarray:
        """Sum a number for each antenna, (..., M), over each site, (..., sites)."""
        count = len(self.sites)
        return values.reshape(*values.shape[:-1], count, values.shape[-1] // count).sum(axis=-1)

    def by_antenna(self, values: np.ndarray, antennas: int) -> np.ndarray:
        """Repeat a number for each site, (..., sites), for its antennas, (..., M)."""
        return np.repeat(values, antennas // len(self.sites), axis=-1)

    def budget_use(self, antenna_powers: np.ndarray) -> np.ndarray:
        """Return the used part of each site's budget, (..., T, sites), at unit budgets."""
        return self.by_site(antenna_powers) / self.sites


IDEAL = Hardware()


def as_hardware(antennas: int, sites: Any = None, tx_evm: Any = 0.0, rx_evm: Any = 0.0) -> Hardware:
    """Check the keywords of a network."""
    return Hardware(
        _as_sites(antennas, sites), _as_evm("tx_evm", tx_evm), _as_evm("rx_evm", rx_evm)
    )


def _as_evm(name: str, value: Any) -> float:
    try:
        return as_number(name, value[()] if isinstance(value, np.ndarray) else value, 0, 1)
    except ValueError as error:
        raise ValueError(f"{error}; it is an amplitude ratio, so 0.05 is 5%") from None


def _as_sites(antennas: int, sites: Any) -> tuple[float, ...]:
    if sites is None:
        return IDEAL.sites
    parts = as_numbers("sites", sites, float)
    if parts.ndim == 0:
        count = parts.item()
        if count < 1 or count % 1 or antennas % count:
            raise ValueError(
                f"sites: {antennas} antennas do not divide into {count:g} equal groups"
            )
        parts = np.ones(int(count))
    if parts.ndim > 1 or not parts.size or (parts <= 0).any():
        raise ValueError(
            f"sites must be a count, or a positive part of the budget for each site, not {sites!r}"
        )
    if antennas % len(parts):
        raise ValueError(f"sites: {antennas} antennas do not divide into {len(parts)} equal groups")
    parts = parts / parts.max()
    if parts.min() < _LEAST_SITE:
        raise ValueError(f"sites: a part must be at least {_LEAST_SITE:g} of the largest")
    return tuple((parts / parts.sum()).tolist())
