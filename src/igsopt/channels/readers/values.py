"""Turn stored powers into amplitudes, and speak up about channels that lack something."""

import numpy as np

from igsopt.model.scaling import amplitude

VALUES = ("amplitude", "power", "power-db")


def as_amplitudes(h: np.ndarray, values: str | None) -> np.ndarray:
    """Return the coefficients that the complex array `h` stands for."""
    if values in (None, "amplitude"):
        return h
    if h.imag.any():
        raise ValueError(f"--values {values} is for real numbers, but these are complex")
    if values == "power-db":
        with np.errstate(over="ignore"):
            return amplitude(h.real).astype(complex)
    if (h.real < 0).any():
        raise ValueError("a power cannot be negative; for dB, write --values power-db")
    return np.sqrt(h.real).astype(complex)


def missing_phases(h: np.ndarray, values: str | None, way_to_join: str | None) -> str | None:
    """Return a warning if every coefficient is real. `way_to_join` has flags that fit the file."""
    if h.imag.any():
        return None
    warning = (
        "every coefficient is real: the phases are missing, and the improper gain depends on them"
    )
    if values is not None:
        return warning
    advice = [f"if the parts are stored apart, use {way_to_join}"] if way_to_join else []
    if (h.real >= 0).all():
        advice.append("for power gains add --values power, or in dB --values power-db")
    else:
        advice.append("for gains in dB add --values power-db")
    return f"{warning}. They were read as amplitudes; {'; '.join(advice)}"


def blocked_users(h: np.ndarray, paired: bool) -> str | None:
    """Return a warning if a user of h[draw, rx, tx, rx_antenna, antenna] can get no signal."""
    linked = np.asarray(h.any(axis=(3, 4)))
    served = linked.diagonal(0, 1, 2) if paired else np.asarray(linked.any(axis=2))
    count = int(np.any(~served, axis=1).sum())
    if not count:
        return None
    return (
        f"{count:,} of {len(h):,} draws {'has' if count == 1 else 'have'} a user with no channel, "
        "where the max-min rate is 0; they count in every mean. --select keeps only some users"
    )
