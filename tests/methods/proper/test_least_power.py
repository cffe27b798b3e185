"""The certificate of the least power, at the limit of the rates and against poor points."""

import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pytest

import igsopt
from benchmarks.socp import PlainSocp
from igsopt.methods.proper import socp
from igsopt.methods.proper.duality import powers
from igsopt.methods.proper.max_min import solve_profile
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.problem import Problem
from tests.helpers import gaussian, random_network

pytestmark = pytest.mark.filterwarnings("error", "ignore:Solution may be inaccurate")


def test_rates_that_are_neither_met_nor_impossible_are_not_certified(monkeypatch):
    def with_a_loose_bound(*arguments):
        found = solve_profile(*arguments)
        return replace(found, bound=found.bound + 0.01)

    monkeypatch.setattr("igsopt.methods.proper.least_power.solve_profile", with_a_loose_bound)
    net = igsopt.BroadcastChannel([[1, 0.5]], 1.5, sites=2)  # Its capacity is 1.4263.
    with pytest.warns(igsopt.AccuracyWarning, match="neither met nor proven impossible"):
        design = igsopt.solve(net, "proper", min_rates=1.43)
    assert (design.status, design.met, design.impossible) == ("feasible", False, False)


@pytest.mark.parametrize("error", [0, 1e-6])
def test_near_the_limit_a_solvers_rounding_costs_next_to_no_power(monkeypatch, error):
    net = igsopt.InterferenceChannel(igsopt.draw_channels(100, 3, 2)[18], 10.0)
    rates = np.full(3, 0.9999 * igsopt.solve(net, "proper").value / 3)
    real = socp.least_power_socp

    def rounded(*arguments):
        beams, mu = real(*arguments)
        return beams + error * gaussian(np.random.default_rng(0), *beams.shape), mu

    monkeypatch.setattr(socp, "least_power_socp", rounded)
    if error:  # The planted error is too large for a certificate.
        warnings.simplefilter("ignore", igsopt.AccuracyWarning)
    design = igsopt.solve(net, "proper", min_rates=rates, engine="cvxpy")
    assert design.met
    assert design.value == pytest.approx(PlainSocp(net).least_power(rates), rel=1e-5 + 300 * error)


def test_at_80_db_the_least_power_is_that_of_zero_forcing():
    h = igsopt.draw_channels(10, 3, 4, network="broadcast")
    with pytest.warns(igsopt.AccuracyWarning):
        design = igsopt.solve(igsopt.BroadcastChannel(h, 1e8, sites=2), "proper", min_rates=24)
    beams = np.abs(np.linalg.pinv(h)) ** 2 * (2**24 - 1)
    fits = beams.reshape(10, 2, -1).sum(axis=2).max(axis=1) < 5e7
    assert fits.sum() >= 8
    assert design.met[fits].all()
    np.testing.assert_allclose(design.value[fits], beams.sum(axis=(1, 2))[fits], rtol=1e-6)


@pytest.mark.parametrize("demand", [0.5, 0.99])
def test_no_directions_and_no_prices_give_a_bound_above_the_least_power(demand):
    net, rng = random_network(1, 3, 2, power=1.0, noise=0.1), np.random.default_rng(0)
    most = igsopt.solve(net, "proper")
    rates = np.full((300, 3), demand * most.value / 3)
    least = PlainSocp(igsopt.InterferenceChannel(net.h[0], 1.0, 0.1)).least_power(rates[0])
    problem = Problem(net.unit_links().repeat(300, axis=0), net.serving, LeastPower(rates))
    spoiled = most.precoder + np.geomspace(1e-4, 1, 300)[:, None, None] * gaussian(rng, 300, 3, 2)
    mu = rng.lognormal(size=(300, 3)) * rng.integers(2, size=(300, 3))
    bounds = powers.power_bound(problem, spoiled, mu)
    assert 0.9 * least < np.nanmax(bounds) <= least * (1 + 1e-7)


def test_a_bound_above_the_value_is_shown_and_certifies_nothing(monkeypatch):
    real = powers.power_bound
    monkeypatch.setattr(powers, "power_bound", lambda *given: 2 * real(*given))
    with pytest.warns(igsopt.AccuracyWarning, match="certified only to 1 bit"):
        design = igsopt.solve(random_network(2, 2, 2), "proper", min_rates=0.5)
    assert design.status == "feasible"
    assert (design.bound > design.value).all()


def test_one_budget_needs_no_more_memory_than_its_channels_do():
    net = random_network(1, 128, 128, broadcast=True, power=100.0)
    tracemalloc.start()
    design = igsopt.solve(net, "proper", min_rates=0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (design.status, design.met) == ("certified", True)
    assert peak < 30 * net.h.nbytes
