"""Minimum rates and energy efficiency, against a plain SOCP, closed forms and brute force."""

import numpy as np
import pytest

import igsopt
from benchmarks.exhaustive import best_efficiency
from benchmarks.socp import PlainSocp
from tests.helpers import random_network
from tests.methods.test_real_transmitters import HARDWARE, cells

pytestmark = pytest.mark.filterwarnings("error", "ignore:Solution may be inaccurate")


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["batched", "cvxpy"])
@pytest.mark.parametrize("hardware", [{}, *HARDWARE], ids=str)
def test_the_least_power_and_its_limit_are_those_of_a_plain_socp(hardware, engine):
    net = cells(**hardware)
    most = igsopt.solve(net, "proper", profile=[1, 2, 1])
    rates = most.profile * most.value * np.array([[0.01], [0.5], [0.97], [1.02]])
    design = igsopt.solve(net, "proper", min_rates=rates, engine=engine)
    expected = [PlainSocp(net).least_power(one) for one in rates]
    assert design.status == "certified"
    assert design.met.tolist() == (~design.impossible).tolist() == [True, True, True, False]
    assert expected[3] == np.inf
    np.testing.assert_allclose(design.value[:3], expected[:3], rtol=1e-5)
    np.testing.assert_allclose(design.bound[:3], expected[:3], rtol=1e-5)
    assert (design.bound <= design.value).all()


@pytest.mark.slow
@pytest.mark.parametrize("budget", [10.0, 1e12])
def test_the_search_finds_the_certified_least_power_at_any_budget(budget):
    h = igsopt.draw_channels(20, 3, 3)
    certified = igsopt.solve(igsopt.InterferenceChannel(h, budget), "proper", min_rates=1)
    deaf_antenna = np.stack([h, 0 * h], axis=3)
    searched = igsopt.solve(igsopt.Network(deaf_antenna, power=budget), "proper", min_rates=1)
    assert searched.status == "local optimum"
    assert searched.met.all()
    np.testing.assert_allclose(searched.value, certified.value, rtol=1e-4)


def test_a_search_that_misses_the_rates_claims_nothing():
    design = igsopt.solve(random_network(3, 5, 2, power=1e4), "rzf", min_rates=5)
    assert not design.met.any()
    assert not design.impossible.any()


def test_zero_forcing_needs_the_power_of_its_closed_form():
    h = igsopt.draw_channels(10, 3, 5, network="broadcast")
    design = igsopt.solve(igsopt.BroadcastChannel(h, 1e3), "zf", min_rates=[1, 2, 3])
    needed = np.linalg.inv(h @ h.conj().mT).diagonal(0, 1, 2).real @ [1, 3, 7]
    assert design.met.all()
    np.testing.assert_allclose(design.value, needed, rtol=1e-5)


@pytest.mark.parametrize(
    ("cross", "proper", "improper"), [(1, 0.111904, 0.217856), (2, 0.028800, 0.060935)]
)
def test_underlay(cross, proper, improper):
    """The closed form of Lameiro, Santamaria and Schreier keeps user 1 proper; we need not."""
    net = igsopt.InterferenceChannel(np.array([[1, cross], [1, 1]])[..., None], 20.0)
    posed = {"weights": [0, 1], "min_rates": [0.7 * np.log2(21), 0]}
    designs = [igsopt.solve(net, method, **posed) for method in ("proper", "joint")]
    assert all(design.met and design.rates[0] >= posed["min_rates"][0] for design in designs)
    assert designs[0].value == pytest.approx(proper, abs=1e-6)
    assert designs[1].value >= improper - 1e-6


def test_improper_signals_meet_rates_that_proper_ones_provably_cannot():
    """With K = 5, M = 2 and any power, the limits are log2(5 / 3) and log2(5) / 2."""
    net = igsopt.BroadcastChannel(igsopt.draw_channels(1, 5, 2, network="broadcast")[0], 1e7)
    rates = np.array([0.73, 0.74, 1.15, 1.17])[:, None] * np.ones(5)
    proper, joint = (igsopt.solve(net, name, min_rates=rates) for name in ("proper", "joint"))
    assert proper.met.tolist() == (~proper.impossible).tolist() == [True, False, False, False]
    assert joint.met.tolist() == [True, True, True, False]
    assert not joint.impossible.any()  # A search proves nothing.


@pytest.mark.parametrize("users", [1, 2, 3, 4])
def test_efficiency_is_that_of_an_exhaustive_search(users):
    net = random_network(8, users, 1, power=100.0)
    design = igsopt.solve(net, "proper", circuit_power=2.0, amplifier_efficiency=0.5)
    best = [best_efficiency(np.abs(h[..., 0]) ** 2, 100, 1.0, 12) / 2 for h in net.h]
    assert (design.value >= 0.999 * np.array(best)).all()
    consumed = np.trace(design.covariance, axis1=2, axis2=3).real.sum(axis=1) / 0.5 + 2
    np.testing.assert_allclose(design.value, design.rates.sum(axis=1) / consumed)


def test_with_no_circuit_power_one_link_is_most_efficient_at_its_minimum_rate():
    net = igsopt.InterferenceChannel([[[1.0]]], 100.0)
    design = igsopt.solve(net, circuit_power=0, min_rates=2)
    assert design.value == pytest.approx(2 / 3, rel=1e-5)


def test_a_circuit_power_in_dbm_is_in_watts():
    design = igsopt.solve(igsopt.InterferenceChannel([[[1.0]]]), circuit_power="27 dBm")
    assert design.circuit_power == pytest.approx(0.501187)


@pytest.mark.parametrize(
    ("posed", "cause"),
    [
        *(({"min_rates": x}, "min_rates") for x in (0, -1, 1e9, [1, 1, 1], np.nan, "1")),
        *(({"circuit_power": x}, "circuit_power") for x in (0, -1, 1e99, "1 W", "1e9dBm")),
        ({"circuit_power": 1, "amplifier_efficiency": 35}, "35% is 0.35"),
        ({"amplifier_efficiency": 0.3}, "goes with circuit_power"),
        ({"profile": [1, 1], "min_rates": 1}, "not both profile and min_rates"),
        ({"weights": np.ones((3, 2)), "min_rates": np.ones((4, 2))}, "do not fit"),
    ],
    ids=str,
)
def test_bad_values_are_named(posed, cause):
    with pytest.raises(ValueError, match=cause):
        igsopt.solve(random_network(1, 2, 2), **posed)
