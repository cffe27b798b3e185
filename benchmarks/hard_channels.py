"""Families of hard channels, and the properties that every design must have on them.

The tests use small samples of these, and `stress.py` a large one.
"""

import numpy as np

import igsopt
from igsopt.model.networks import Network, even_cells, network_class

FAMILIES = (
    "rayleigh",
    "spread",  # links differ by up to 60 dB
    "sparse",  # half of the cross links, or of a broadcast channel's coefficients, are zero
    "z",  # user k hears only users before it
    "identical",
    "parallel",  # users differ by 1e-8 to 1e-1
    "real",
    "single",  # single precision
    "tiny_share",  # 1e-4
    "zero_share",
    "zero_direct",
)


def hard_batch(
    family: str,
    size: tuple[int, int],
    broadcast: bool,
    snr_db: np.ndarray,
    seed: int,
    cells: int = 0,
    rx_antennas: int = 1,
) -> tuple[Network, np.ndarray]:
    """Return a network and shares with one draw for each SNR, which is the strongest link's.

    Without `cells` and `rx_antennas`, it is one of the paper's two.
    """
    users, antennas = size
    rng, draws = np.random.default_rng(seed), len(snr_db)
    transmitters = cells or (1 if broadcast else users)
    shape, serving = (
        (draws, users, transmitters, rx_antennas, antennas),
        even_cells(users, transmitters),
    )
    h = (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)
    profile, links = np.ones((draws, users)), (*shape[:3], 1, 1)
    beyond_own = (np.arange(transmitters) - serving[:, None])[..., None, None]
    if family == "spread":
        h *= 10 ** rng.uniform(-3, 0, links)
    elif family == "sparse" and broadcast:
        h *= rng.random(shape) < 0.5
    elif family == "sparse":
        h *= (beyond_own == 0) | (rng.random(links) < 0.5)
    elif family == "z":
        h *= np.tri(users, antennas)[:, None, None] if broadcast else beyond_own <= 0
    elif family in ("identical", "parallel"):
        h = h[:, :1] + h * 10 ** rng.uniform(-8, -1, (draws, 1, 1, 1, 1)) * (family == "parallel")
    elif family == "real":
        h = h.real * np.sqrt(2)
    elif family == "zero_direct":
        h[:, 0, 0] = 0
    elif family in ("tiny_share", "zero_share") and users > 1:
        profile[:, 0] = 1e-4 * (users - 1) * (family == "tiny_share")
    h = h * 10 ** (snr_db / 20)[:, None, None, None, None]
    h = h.astype(np.complex64) if family == "single" else h
    if cells or rx_antennas > 1:
        return Network(h, serving), profile
    return network_class(broadcast)(h[:, :, 0, 0] if broadcast else h[:, :, :, 0]), profile


def violations(design: igsopt.Design) -> dict[str, np.ndarray]:
    """Return, for each property, which draws break it. It looks only at the returned matrices."""
    network, covariance, pseudo = design.network, design.covariance, design.pseudo_covariance
    augmented = np.block([[covariance, pseudo], [pseudo.conj(), covariance.conj()]])
    budgets = network.budgets[network.serving]
    power = np.trace(covariance, axis1=-2, axis2=-1).real / budgets
    spent = (power @ np.eye(network.transmitters)[network.serving]).max(axis=-1)
    lowest = np.linalg.eigvalsh(augmented)[..., 0] / budgets
    # A matrix entry is rounded to 1e-16 of its size, and the SNR magnifies that.
    rounding = 1e-12 + 1e-14 * (np.abs(network.unit_links()) ** 2).sum(axis=(-4, -3, -2, -1))
    error = np.abs(igsopt.rates(network, covariance, pseudo) - design.rates).max(axis=-1)
    return {
        "finite": ~np.isfinite(design.value + design.bound + design.gap),
        "valid pair": ~(lowest.min(axis=-1) >= -1e-12),
        "within budget": ~(spent <= 1 + 1e-12),
        "rates of the matrices": ~(error <= rounding),
        "value <= bound": ~(design.value <= design.bound),
    }


def broken_orderings(designs: dict[str, igsopt.Design]) -> dict[str, np.ndarray]:
    """Hold each method's value against the others' values and bounds."""
    value = {name: design.value for name, design in designs.items()}
    broken = {
        f"{high} >= {low}": value[high] < value[low] - slack
        for high, low, slack in (
            ("separate", "proper", 0),
            ("separate-socp", "proper", 0),
            ("joint", "separate", 0),
            ("joint", "proper", 0),
            ("optimal", "joint", 0),
            ("refined", "separate", 1e-9),
        )
        if {high, low} <= value.keys()
    }
    for bounding, reached in (
        ("separate", "refined"),
        ("separate", "separate-socp"),
        ("separate-socp", "separate"),
        ("joint-sdr", "joint"),
        ("optimal", "joint-sdr"),
        ("optimal", "refined"),
        ("joint-sdr", "optimal"),
        *(("proper", baseline) for baseline in ("mrt", "zf", "rzf", "wmmse")),
    ):
        if {bounding, reached} <= value.keys():
            broken[f"bound of {bounding} >= {reached}"] = designs[bounding].bound < value[reached]
    return broken
