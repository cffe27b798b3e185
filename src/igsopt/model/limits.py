"""The sizes and levels that a network may have."""

import math
import warnings

import numpy as np

from igsopt.model.scaling import decibels

MAX_USERS = 256
MAX_ANTENNAS = 1024
MAX_RX_ANTENNAS = 16
MAX_DRAWS = 10_000_000
MAX_LINK_SNR_DB = 200
CHOOSING_USERS = (
    "; to take some of a file's users, add --select 1,2 (select=[0, 1] in load_channels), or in a "
    "config draw K at random with channels.users"
)
_FAINT_DB = -35


def check_size(
    users: int, antennas: int, draws: int, rx_antennas: int = 1, transmitters: int = 1
) -> None:
    """Refuse a size that no method is built for."""
    for count, least, most, name in (
        (users, 1, MAX_USERS, "users"),
        (antennas, 1, MAX_ANTENNAS, "antennas"),
        (rx_antennas, 1, MAX_RX_ANTENNAS, "receive antennas"),
        (transmitters, 1, MAX_USERS, "transmitters"),
        (draws, 0, MAX_DRAWS, "draws in one call"),
    ):
        if not least <= count <= most:
            advice = CHOOSING_USERS if name == "users" and count > most else ""
            raise ValueError(
                f"{count:,} {name} is outside the limit of {least} to {most:,}{advice}"
            )


def check_link_snr(strongest_link_db: float) -> None:
    """Refuse an SNR at which the noise is far below the rounding error."""
    if strongest_link_db > MAX_LINK_SNR_DB:
        raise ValueError(
            f"a link's SNR is above the limit of {MAX_LINK_SNR_DB} dB; power and noise are "
            "linear and share one unit"
        )


def typical_gain_db(links: np.ndarray) -> float:
    """Return the median over users and draws of a user's strongest link, for (D, K, T, N, M).

    One user next to a site can be 40 dB above all others, so the strongest link would hide a slip.
    """
    power = (np.abs(links) ** 2).mean(axis=(3, 4)).max(axis=2)
    reached = power[power > 0]
    return float(decibels(np.median(reached))) if reached.size else -math.inf


def warn_if_faint(typical_db: float) -> None:
    """Catch the usual slip of giving a received SNR for channels that include path loss."""
    if -math.inf < typical_db < _FAINT_DB:
        warnings.warn(
            f"the typical user's signal arrives {-typical_db:.0f} dB below the noise; if the "
            "channels include path loss, the SNR must be transmit power over noise, or give "
            "both in dBm",
            stacklevel=3,
        )
