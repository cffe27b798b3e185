"""Families of hard channels, and the properties that every design must have on them.

The tests use small samples of these, and `stress.py` a large one.
"""

import warnings
from typing import Any

import numpy as np

import igsopt
from igsopt.methods.bounds.capacity import capacity_refusal
from igsopt.methods.case import Case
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


def made_real(network: Network, **keywords: Any) -> Network:
    """Return the same channels with sites or distortion."""
    if type(network) is Network:
        keywords["serving"] = network.serving
    return type(network)(network.h, **keywords)


def real_problems(network: Network, shares: np.ndarray) -> dict[str, tuple[Network, dict]]:
    """Return networks and objectives that use all that real transmitters add."""
    real = made_real(network, sites=np.arange(network.antennas) + 1, tx_evm=0.05, rx_evm=0.02)
    errors = 0.1 * np.roll(network.h, 1, axis=0)
    estimated = made_real(network, estimate=network.h + errors)
    variance = np.mean(np.abs(errors) ** 2, axis=-1, keepdims=True)
    robust = made_real(network, estimate=network.h + errors, error_variance=variance)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        most = igsopt.solve(real, "proper", shares, effort=0.1)
    # From easy to beyond the best that proper signals reach.
    demand = np.resize([0.5, 0.01, 1.2, 0.95], len(shares))
    rates = np.maximum(most.rates.min(axis=1, where=shares > 0, initial=100) * demand, 1e-4)
    rates = rates[:, None] * (shares > 0)
    return {
        "hardware": (real, {"profile": shares}),
        "sum rate on hardware": (real, {"weights": shares}),
        "estimate": (estimated, {"profile": shares}),
        "channel errors": (robust, {"profile": shares}),
        "sum rate under errors": (robust, {"weights": shares}),
        "least power": (network, {"min_rates": rates}),
        "least power on hardware": (real, {"min_rates": rates}),
        "guarantees": (
            real,
            {"weights": shares, "min_rates": rates * (np.arange(network.users) > 0)},
        ),
        "efficiency": (network, {"weights": shares, "circuit_power": 0.1}),
        "efficiency with guarantees": (real, {"min_rates": rates, "circuit_power": 0.0}),
    }


def violations(design: igsopt.Design) -> dict[str, np.ndarray]:
    """Return, for each property, which draws break it. It looks only at the returned matrices."""
    network, covariance, pseudo = design.network, design.covariance, design.pseudo_covariance
    augmented = np.block([[covariance, pseudo], [pseudo.conj(), covariance.conj()]])
    budgets = network.budgets[network.serving]
    power = np.diagonal(covariance, 0, -2, -1).real / budgets[:, None]
    if design.fractions is not None:
        power = (power * design.fractions[..., None, None]).sum(axis=-3)
    sent = np.eye(network.transmitters)[network.serving].T @ power
    if design.common_precoder is not None:
        common = sum(np.abs(part) ** 2 for part in _common_precoders(design))
        sent += common / network.budgets[:, None]
    spent = network.budget_layout.use(sent).max(axis=(-2, -1))
    lowest = np.linalg.eigvalsh(augmented)[..., 0] / budgets
    # A matrix entry is rounded to 1e-16 of its size, and the SNR magnifies that.
    rounding = 1e-12 + 1e-14 * (np.abs(network.unit_links()) ** 2).sum(axis=(-4, -3, -2, -1))
    if design.fractions is not None:
        loudest = np.trace(covariance, axis1=-2, axis2=-1).real / budgets
        rounding *= np.maximum(loudest.max(axis=(-2, -1)), 1)
        lowest = (lowest / np.maximum(loudest, 1)).min(axis=-2)
    error = np.abs(rates_from_matrices(design) - design.rates).max(axis=-1)
    return {
        "finite": ~np.isfinite(design.value + design.bound + design.gap),
        "valid pair": ~(lowest.min(axis=-1) >= -1e-12),
        "within budget": ~(spent <= 1 + 1e-12),
        "rates of the matrices": ~(error <= rounding),
        "value within bound": design.met & ~(_sign(design) * (design.bound - design.value) >= 0),
        "met and impossible": design.met & design.impossible,
    }


def _sign(design: igsopt.Design) -> int:
    return 1 if design.objective.higher_is_better else -1


def rates_from_matrices(design: igsopt.Design) -> np.ndarray:
    """Return the rates, (draws, K), by `igsopt.rates` alone."""
    network, matrices = design.network, (design.covariance, design.pseudo_covariance)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "these signals spend")  # One slot may.
        if design.fractions is not None:
            slots = igsopt.rates(network, *(np.moveaxis(matrix, 1, 0) for matrix in matrices))
            return (design.fractions.T[..., None] * slots).sum(axis=0)
        if design.common_precoder is None:
            return igsopt.rates(network, *matrices)
        return _split_rates(design)


def _common_precoders(design: igsopt.Design) -> tuple[np.ndarray, np.ndarray]:
    assert design.common_precoder is not None and design.common_conjugate_precoder is not None
    return design.common_precoder, design.common_conjugate_precoder


def _split_rates(design: igsopt.Design) -> np.ndarray:
    """Give the common streams to further users, and use the chain rule.

    Returns the design's own rates if each cell's parts are not negative and fit its common stream.
    """
    network, (a, b) = design.network, _common_precoders(design)
    a, b, users = a[..., None], b[..., None], network.users
    own = design.covariance, design.pseudo_covariance
    common = a @ a.conj().mT + b @ b.conj().mT, a @ b.mT + b @ a.mT
    links = network.unit_links() / np.sqrt(network.budgets)[:, None, None]
    hardware = vars(network.impairments)
    senders = np.r_[network.serving, np.arange(network.transmitters)]
    private, decodable = np.empty((2, *design.rates.shape))
    for user, cell in enumerate(network.serving):
        # All streams go to this user's place, first as they are, and then two of them as one.
        here = Network(links[:, [user] * len(senders)], senders, **hardware)
        streams = [np.concatenate(pair, axis=1) for pair in zip(own, common, strict=True)]
        decodable[:, user] = igsopt.rates(here, *streams)[:, users + cell]
        for matrices in streams:
            matrices[:, user] += matrices[:, users + cell]
            matrices[:, users + cell] = 0
        private[:, user] = igsopt.rates(here, *streams)[:, user] - decodable[:, user]
    parts, same_cell = (design.rates - private).clip(0), network.serving == network.serving[:, None]
    listens = same_cell & design.objective.active[:, None]
    carried = np.where(listens, decodable[:, None], np.inf).min(axis=-1)
    return private + parts - (parts @ same_cell - carried).clip(0)


def _accuracy_of_proper(designs: dict[str, igsopt.Design]) -> np.ndarray | float:
    """Where a baseline happens to be optimal, an iteration ends its own accuracy below it."""
    if "proper" not in designs:
        return 0.0
    proper = designs["proper"]
    if proper.status != "local optimum":
        return np.abs(proper.bound - proper.value)
    is_priced = proper.network.rx_antennas == 1 and not proper.network.impairments
    return 1e-7 * np.abs(proper.value) if is_priced else 0.0


def broken_orderings(designs: dict[str, igsopt.Design]) -> dict[str, np.ndarray]:
    """Hold each method's value against the others' values and bounds."""
    if next(iter(designs.values())).network.estimate is not None:
        return {}  # On the true channels, any order is possible.
    value = {
        name: np.where(design.met, _sign(design) * design.value, -np.inf)
        for name, design in designs.items()
    }
    broken = {
        f"{high} >= {low}": value[high] < value[low] - slack
        for high, low, slack in (
            ("separate", "proper", 0),
            ("separate-socp", "proper", 0),
            ("joint", "separate", 0),
            ("joint", "proper", 0),
            ("optimal", "joint", 0),
            ("refined", "separate", 1e-9),
            ("proper-scheduled", "proper", 0),
            ("proper-scheduled", "tdma", 0),
            ("joint-scheduled", "proper-scheduled", 0),
            ("joint-scheduled", "joint", 0),
            ("proper-split", "proper", 0),
            ("joint-split", "proper-split", 0),
            ("joint-split", "joint", 0),
            ("wmmse", "rzf", 0),
            *(
                ("proper", name, _accuracy_of_proper(designs))
                for name in ("mrt", "zf", "rzf", "wmmse")
            ),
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
            design = designs[bounding]
            bound = np.where(design.impossible, -np.inf, _sign(design) * design.bound)
            broken[f"bound of {bounding} >= {reached}"] = bound < value[reached]
    first = next(iter(designs.values()))
    if not capacity_refusal(Case.of(first.network, first.objective)) and first.weights is not None:
        capacity = igsopt.dpc_capacity(first.network, weights=first.weights)
        broken |= {f"capacity >= {name}": capacity < value[name] for name in value}
    return broken
