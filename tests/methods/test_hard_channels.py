"""Seeded property tests. `make stress` runs the same properties on many more draws."""

import tracemalloc
import warnings

import numpy as np
import pytest

import igsopt
from benchmarks.hard_channels import (
    FAMILIES,
    broken_orderings,
    hard_batch,
    real_problems,
    violations,
)
from igsopt.methods.api import solve_all
from igsopt.methods.case import Case
from igsopt.methods.catalog import METHODS, refusal
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.registry import as_objective
from tests.helpers import gaussian, random_network

pytestmark = pytest.mark.filterwarnings("error")
QUICK = Settings(effort=0.1, trials=100, max_nodes=2000)
SCHEDULED = ("proper-scheduled", "joint-scheduled")
both_networks = pytest.mark.parametrize("broadcast", [False, True], ids=["ic", "bc"])


def every_method(net, profile=None, but=()):
    """But for `optimal`, which has tests of its own."""
    names = [
        name for name in METHODS if not refusal(name, Case.of(net, Profile.checked(net.users)))
    ]
    names = [name for name in names if name not in ("optimal", *but)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "proper-scheduled: .* reached max_nodes")
        return solve_all(net, names, QUICK, profile=profile)


def assert_sound(designs):
    broken = broken_orderings(designs)
    for method, design in designs.items():
        broken |= {f"{method}: {name}": where for name, where in violations(design).items()}
    assert [name for name, where in broken.items() if where.any()] == []


@pytest.mark.slow
@both_networks
@pytest.mark.parametrize("size", [(2, 1), (3, 1), (3, 2), (3, 5)])
@pytest.mark.parametrize("family", FAMILIES)
def test_from_minus_20_to_40_db_every_draw_is_certified(family, size, broadcast):
    designs = every_method(*hard_batch(family, size, broadcast, np.linspace(-20, 40, 13), seed=0))
    assert_sound(designs)
    assert (designs["proper"].bound - designs["proper"].value).max() <= 1e-5
    assert designs["separate"].gap.max() <= 1e-5
    assert not designs["separate"].fallback.any()
    if family == "zero_direct":
        assert all((design.value == 0).all() for design in designs.values())
    if family == "zero_share":
        assert not any(design.covariance[..., 0, :, :].any() for design in designs.values())


@pytest.mark.slow
@both_networks
@pytest.mark.parametrize("size", [(2, 1), (3, 2)])
@pytest.mark.parametrize("family", ["rayleigh", "spread", "parallel", "tiny_share"])
def test_extreme_snrs_stay_feasible_with_true_bounds(family, size, broadcast):
    warnings.simplefilter("ignore", igsopt.AccuracyWarning)  # pytest restores the filters.
    assert_sound(
        every_method(*hard_batch(family, size, broadcast, np.array([-60, -40, 60, 80]), 0))
    )


@pytest.mark.slow
@pytest.mark.parametrize("size", [(4, 1), (5, 3)])
@pytest.mark.parametrize("family", FAMILIES)
def test_cells_are_certified_too(family, size):
    designs = every_method(*hard_batch(family, size, False, np.linspace(-20, 40, 7), 0, cells=2))
    assert_sound(designs)
    assert (designs["proper"].bound - designs["proper"].value).max() <= 1e-5
    assert designs["separate"].gap.max() <= 1e-5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "rx_antennas", "sum_rate"),
    [(0, 1, True), (1, 1, True), (2, 2, True), (1, 2, False), (2, 3, False), (3, 2, False)],
)
@pytest.mark.parametrize("family", FAMILIES)
def test_searches_with_receive_antennas_or_weights(family, cells, rx_antennas, sum_rate):
    snr_db = np.array([-60, -20, 10, 40, 80])
    net, shares = hard_batch(family, (3, 2), cells == 1, snr_db, 0, cells, rx_antennas)
    profile, weights = (None, shares) if sum_rate else (shares, None)
    case = Case.of(net, as_objective(net.users, {"weights": weights}))
    names = [name for name in METHODS if not refusal(name, case)]
    designs = solve_all(net, names, Settings(effort=0.1), profile=profile, weights=weights)
    assert_sound(designs)
    assert not designs["proper"].pseudo_covariance.any()
    assert (designs["proper"].bound >= designs["joint"].value).all()
    if family == "zero_share":
        assert not designs["joint"].covariance[:, 0].any()


@pytest.mark.slow
@pytest.mark.parametrize(("cells", "rx_antennas"), [(0, 1), (1, 1), (2, 2)])
@pytest.mark.parametrize("family", FAMILIES)
def test_real_transmitters_and_their_objectives(family, cells, rx_antennas):
    snr_db = np.linspace(-20, 40, 5)
    batch = hard_batch(family, (3, 2), cells == 1, snr_db, 0, cells, rx_antennas)
    for net, posed in real_problems(*batch).values():
        case = Case.of(net, as_objective(net.users, posed))
        names = [name for name in METHODS if not refusal(name, case) and name not in SCHEDULED]
        designs = solve_all(net, [name for name in names if name != "optimal"], QUICK, **posed)
        assert_sound(designs)
        assert designs["proper"].gap.max() <= 1e-5


def test_a_wide_gap_gets_a_warning():
    with pytest.warns(igsopt.AccuracyWarning, match="certified only to"):
        design = igsopt.solve(random_network(2, 2, 1, power=1e12))
    assert design.gap.max() > 1e-5


@pytest.mark.slow
@both_networks
@pytest.mark.parametrize("size", [(2, 1), (3, 2)])
def test_physical_units_change_nothing(size, broadcast):
    net = random_network(6, *size, broadcast)
    physical = every_method(type(net)(net.h * 1e-7, power=100.0, noise=1e-13))
    assert_sound(physical)
    for method, design in every_method(net).items():
        np.testing.assert_allclose(
            physical[method].value, design.value, atol=1e-3 if "joint" in method else 1e-5
        )


@pytest.mark.slow
@both_networks
@pytest.mark.parametrize("size", [(2, 1), (4, 2), (2, 5)])
@pytest.mark.parametrize(("draws", "but"), [(300, SCHEDULED), (20, ())])
def test_a_draw_gets_the_same_bits_alone_as_in_a_batch(size, broadcast, draws, but):
    net = random_network(draws, *size, broadcast, power=100.0)
    together = every_method(net, but=but)
    for draw in (0, draws // 2 - 1, draws - 1):
        for method, alone in every_method(type(net)(net.h[draw], 100.0), but=but).items():
            for name in ("precoder", "conjugate_precoder", "rates", "bound"):
                assert np.array_equal(
                    getattr(alone, name), getattr(together[method], name)[draw]
                ), (method, name)


@both_networks
def test_proper_ignores_labels_antenna_bases_and_receiver_phases(broadcast):
    rng, net = np.random.default_rng(0), random_network(20, 4, 3, broadcast)
    profile, order = rng.dirichlet(np.ones(4)), np.array([2, 0, 3, 1])
    h = net.h[:, :, None] if broadcast else net.h
    rotations = np.linalg.qr(gaussian(rng, h.shape[2], 3, 3)).Q
    h = np.einsum("dkjm,jmn->dkjn", h, rotations) * np.exp(6j * rng.random((4, 1, 1)))
    h = h[:, order, 0] if broadcast else h[:, order][:, :, order]
    moved = igsopt.solve(type(net)(h, 10.0), "proper", profile[order])
    np.testing.assert_allclose(moved.value, igsopt.solve(net, "proper", profile).value, atol=1e-6)


@both_networks
def test_one_user_gets_the_capacity(broadcast):
    net = random_network(4, 1, 3, broadcast)
    for design in every_method(net).values():
        np.testing.assert_allclose(
            design.value, np.log2(1 + 10 * (np.abs(net.h) ** 2).sum(-1).ravel())
        )


def test_no_cross_links_means_no_interference():
    net = igsopt.InterferenceChannel(np.diag([1.0, 3.0])[..., None], power=7.0)
    for design in every_method(net, but=["tdma"]).values():
        assert design.value == pytest.approx(6, abs=1e-5)


@both_networks
def test_an_empty_batch_gives_empty_arrays(broadcast):
    net = random_network(0, 2, 1, broadcast)
    for design in every_method(net).values():
        assert design.value.shape == design.bound.shape == (0,)
        slots = () if design.fractions is None else design.fractions.shape[1:]
        assert design.covariance.shape == (0, *slots, 2, 1, 1)
        assert design.rates.shape == (0, 2)
    assert igsopt.rates(net, *np.zeros((2, 0, 2, 1, 1))).shape == (0, 2)


@both_networks
def test_32_users_with_256_antennas(broadcast):
    design = igsopt.solve(random_network(1, 32, 256, broadcast, power=0.1))
    assert design.gap <= 1e-5
    assert 0 < design.value <= design.bound


@pytest.mark.slow
def test_working_memory_is_flat_in_draws():
    def working_memory(draws):
        net = random_network(draws, 4, 256)
        tracemalloc.start()
        design = igsopt.solve(net, "proper")
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert design.value.shape == (draws,)
        return peak - kept

    assert working_memory(1500) < 1.5 * working_memory(500)
