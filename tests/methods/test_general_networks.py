"""Receive antennas, cells and sum rates, against closed forms and independent programs."""

import numpy as np
import pytest

import igsopt
from benchmarks.power_search import exhaustive_sum_rate
from benchmarks.wmmse import wmmse_sum_rate
from igsopt import Network, draw_channels, solve
from tests.helpers import gaussian, random_network, z_channel

SERVING = [0, 1, 0, 1]


def cells(draws, rx_antennas, antennas, seed=0):
    h = gaussian(np.random.default_rng(seed), draws, 4, 2, rx_antennas, antennas)
    return Network(h, SERVING, power=[4.0, 9.0], noise=[1.0, 0.5, 2.0, 1.0])


def augmented_rates(net, covariance, pseudo):
    """log det of the covariance of [y; conj(y)], for one draw."""
    result = []
    for k in range(net.users):
        heard = []
        for j, t in enumerate(net.serving):
            h = net.h[0, k, t]
            link = np.block([[h, 0 * h], [0 * h, h.conj()]])
            sent = np.block([[covariance[j], pseudo[j]], [pseudo[j].conj(), covariance[j].conj()]])
            heard.append(link @ sent @ link.conj().T)
        total = net.noise[k] * np.eye(2 * net.rx_antennas) + sum(heard)
        result.append(np.log2(np.linalg.det(total) / np.linalg.det(total - heard[k])).real / 2)
    return result


@pytest.mark.parametrize("weights", [None, [1, 2, 0, 1]], ids=["max-min", "sum"])
@pytest.mark.parametrize(("rx_antennas", "antennas"), [(1, 2), (2, 2), (3, 2), (2, 9)])
def test_rates_match_the_augmented_formula_and_the_link(rx_antennas, antennas, weights):
    net = cells(1, rx_antennas, antennas)
    design = solve(net, "joint", weights=weights, effort=0.3)
    assert design.precoder.shape == (1, 4, antennas, min(rx_antennas, antennas))
    matrices = design.covariance, design.pseudo_covariance
    expected = [augmented_rates(net, *(matrix[0] for matrix in matrices))]
    np.testing.assert_allclose(design.rates, expected, atol=1e-9)
    np.testing.assert_allclose(igsopt.rates(net, *matrices), expected, atol=1e-9)
    np.testing.assert_allclose(igsopt.simulate_link(design, 40_000).rates, expected, atol=0.06)
    if weights:
        assert design.value == pytest.approx(design.rates @ weights)


def water_filling_capacity(h, power):
    strength, low, high = np.linalg.svd(h, compute_uv=False) ** 2, 0, 1e6
    for _ in range(80):
        level = (low + high) / 2
        low, high = (level, high) if (level - 1 / strength).clip(0).sum() < power else (low, level)
    return np.log2(level * strength).clip(0).sum()


@pytest.mark.parametrize("method", ["proper", "joint"])
@pytest.mark.parametrize("power", [0.1, 100.0])
def test_links_that_do_not_interfere_reach_water_filling(method, power):
    h = gaussian(np.random.default_rng(0), 2, 2, 3, 4) * np.eye(2)[..., None, None]
    capacities = [water_filling_capacity(h[k, k], power) for k in range(2)]
    alone = solve(Network(h[:1, :1], power=power), method)
    assert (alone.value, alone.bound) == pytest.approx([capacities[0]] * 2)
    assert not alone.pseudo_covariance.any()
    # Two users go through the search.
    both = solve(Network(h, power=power), method, weights=[1, 1])
    np.testing.assert_allclose(both.rates, capacities, rtol=1e-6)


@pytest.mark.parametrize("broadcast", [False, True])
def test_the_papers_networks_are_special_cases(broadcast):
    net = random_network(5, 3, 2, broadcast)
    general = Network(net.h.reshape(5, 3, -1, 1, 2), power=10.0)
    for method in ("proper", "separate", "refined", "joint"):
        assert np.array_equal(solve(general, method).precoder[..., 0], solve(net, method).precoder)


@pytest.mark.parametrize("antennas", [1, 3, 8])
def test_both_engines_certify_cells(antennas):
    net, profile = cells(3, 1, antennas), [1, 2, 3, 1]
    ours, other = (solve(net, "proper", profile, engine) for engine in ("batched", "cvxpy"))
    assert ours.status == other.status == "certified"
    np.testing.assert_allclose([ours.value, ours.bound], [other.bound, other.value], atol=1e-5)


def test_four_links_whose_best_sum_rate_switches_two_off():
    gains = [
        [0.4310, 0.0002, 0.2605, 0.0039],
        [0.0002, 0.3018, 0.0008, 0.0054],
        [0.0129, 0.0005, 0.4266, 0.1007],
        [0.0011, 0.0031, 0.0099, 0.0634],
    ]
    net = igsopt.InterferenceChannel(np.sqrt(gains).T[..., None], [0.7, 0.8, 0.9, 1], 1e-4)
    design = solve(net, "proper", weights=np.array([1, 1, 2, 2]) / 6)
    assert design.value == pytest.approx(4.65599, abs=1e-5)
    np.testing.assert_allclose(design.covariance.real.ravel(), [0, 0.1215, 0.9, 0], atol=2e-4)
    assert design.status == "local optimum"


@pytest.mark.parametrize(
    ("cross", "point"),
    [(2, (1.729716, 2.471257)), (2, (2.421602, 0.969286)), (0.5, (2.421602, 1.843832))],
)
def test_the_z_channels_boundary(cross, point):
    """The points are from Lameiro, Santamaria and Schreier, arXiv:1605.04201."""
    assert solve(z_channel(cross), "joint", point).value == pytest.approx(sum(point), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("cross_gain_db", [0, -20])
@pytest.mark.parametrize("users", [2, 3, 4])
def test_proper_matches_an_exhaustive_search_over_powers(users, cross_gain_db):
    h = draw_channels(20, users, 1, cross_gain_db=cross_gain_db)
    h *= np.logspace(0, 2, 20)[:, None, None, None]
    weights = np.random.default_rng(0).uniform(0.2, 1, (20, users))
    searched = [
        exhaustive_sum_rate(*pair) for pair in zip(np.abs(h[..., 0]) ** 2, weights, strict=True)
    ]
    ours = solve(igsopt.InterferenceChannel(h), "proper", weights=weights)
    np.testing.assert_allclose(ours.value, searched, atol=0.01)


@pytest.mark.parametrize("method", ["proper", "joint"])
def test_the_sum_rate_keeps_up_with_wmmse(method):
    net = cells(6, 2, 2)
    peer = wmmse_sum_rate(net.unit_links(), net.serving, proper=method == "proper")
    assert solve(net, method, weights=np.ones(4)).value.mean() >= peer.mean()


def test_weights_are_taken_as_given_and_a_draw_is_the_same_alone():
    net, weights = cells(40, 2, 2), np.array([1, 2, 0, 4])
    design = solve(net, weights=weights)
    alone = solve(Network(net.h[17], SERVING, net.power, net.noise), "joint", weights=2 * weights)
    assert np.array_equal(alone.precoder, design.precoder[17])
    assert alone.value == 2 * design.value[17]
    assert design.profile is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda h: Network(h), "4 users and 2 transmitters need serving"),
        (lambda h: Network(h, [1, 1, 2, 2]), "holds 2, but here transmitters count from 0 to 1"),
        (lambda h: Network(h, [0, 0.5, 1, 1]), "holds 0.5"),
        (lambda h: Network(h, [0, 1]), "each of 4 users"),
        (lambda h: Network(h, SERVING, power=[1] * 4), "each of 2 transmitters"),
        (lambda h: Network(h[0]), r"\(\.\.\., K, T, N, M\)"),
        (lambda h: Network(np.ones((1, 1, 17, 1))), "17 receive antennas"),
        (lambda h: solve(Network(np.ones((40, 1, 16, 64))), "proper"), "limit of 20,000 unknowns"),
        (
            lambda h: solve(Network(h, SERVING), "separate"),
            "single-antenna.*use proper, joint, mrt",
        ),
        (
            lambda h: solve(z_channel(1), "optimal", weights=[1, 1]),
            "not weights.*proper, joint, mrt",
        ),
        (lambda h: solve(z_channel(1), "joint", [1, 1], weights=[1, 1]), "not both"),
        (lambda h: solve(z_channel(1), weights=[0, 0]), "not all zero"),
        (lambda h: solve(z_channel(1), weights=[1, -1]), "not negative"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(np.ones((4, 2, 2, 2)))


def test_more_effort_adds_starts_of_every_kind():
    net = igsopt.InterferenceChannel(draw_channels(40, 3, 2), power=100)
    usual, more = (solve(net, weights=[1, 1, 1], effort=effort).value for effort in (1, 10))
    assert (more >= 0.999 * usual).all()
