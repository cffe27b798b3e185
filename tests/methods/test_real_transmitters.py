"""Sites, distortion and estimates, against a plain SOCP, closed forms and the link simulation."""

import numpy as np
import pytest

import igsopt
from benchmarks.socp import PlainSocp
from tests.helpers import gaussian

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
HARDWARE = [{"sites": 4}, {"sites": [20, 1]}, {"tx_evm": 0.1, "rx_evm": 0.2, "sites": 2}]


def cells(seed=0, draws=(), rx_antennas=1, **hardware):
    h = gaussian(np.random.default_rng(seed), *draws, 3, 2, rx_antennas, 4)
    return igsopt.Network(h, [0, 1, 1], power=[30.0, 8.0], noise=[1, 2, 0.5], **hardware)


@pytest.mark.parametrize("engine", ["batched", "cvxpy"])
@pytest.mark.parametrize("hardware", HARDWARE, ids=str)
def test_proper_is_the_optimum_of_a_plain_socp(hardware, engine):
    net = cells(**hardware)
    design = igsopt.solve(net, "proper", engine=engine)
    assert design.status == "certified"
    assert not design.fallback
    assert design.value == pytest.approx(PlainSocp(net).max_min(), abs=1e-4)


@pytest.mark.parametrize("hardware", HARDWARE, ids=str)
def test_the_kernel_agrees_with_duality(hardware, monkeypatch):
    net = cells(draws=[5], **hardware)
    by_duality = igsopt.solve(net, "proper")
    monkeypatch.setattr("igsopt.methods.proper.duality.newton._MAX_STEPS", 1)
    by_kernel = igsopt.solve(net, "proper")
    assert by_kernel.status == "certified"
    assert not by_kernel.fallback.any()
    np.testing.assert_allclose(by_kernel.value, by_duality.value, atol=1e-5)


@pytest.mark.parametrize("method", ["proper", "joint"])
def test_one_user_with_a_limit_on_each_antenna_adds_their_amplitudes(method):
    h = gaussian(np.random.default_rng(0), 1, 4)
    design = igsopt.solve(igsopt.BroadcastChannel(h, 8.0, sites=4), method)
    assert design.value == pytest.approx(np.log2(1 + 2 * np.abs(h).sum() ** 2), abs=1e-6)


def test_distortion_caps_the_rate_of_one_link():
    net = igsopt.InterferenceChannel([[[1.0]]], 1e6, tx_evm=0.06, rx_evm=0.08)
    assert igsopt.solve(net).value == pytest.approx(np.log2(1 + 1e6 / (1 + 1e4)), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("rx_antennas", [1, 2])
@pytest.mark.parametrize("method", ["proper", "joint"])
def test_distorted_rates_are_those_of_the_link_simulation(method, rx_antennas):
    net = cells(rx_antennas=rx_antennas, tx_evm=0.2, rx_evm=0.15, sites=2)
    design = igsopt.solve(net, method)
    simulated = igsopt.simulate_link(design, symbols=200_000).rates
    np.testing.assert_allclose(simulated, design.rates, atol=0.025)
    matrices = design.covariance, design.pseudo_covariance
    np.testing.assert_allclose(igsopt.rates(net, *matrices), design.rates, atol=1e-9)
    assert (igsopt.rates(cells(rx_antennas=rx_antennas), *matrices) > design.rates + 0.1).all()


@pytest.mark.parametrize("method", ["proper", "separate", "joint", "rzf"])
def test_methods_see_the_estimate_and_get_the_rates_of_the_truth(method):
    rng = np.random.default_rng(0)
    h = gaussian(rng, 10, 3, 3, 2)
    estimate = h + 0.3 * gaussian(rng, *h.shape)
    design = igsopt.solve(igsopt.InterferenceChannel(h, 10.0, estimate=estimate), method)
    believed = igsopt.solve(igsopt.InterferenceChannel(estimate, 10.0), method)
    np.testing.assert_allclose(design.covariance, believed.covariance, atol=1e-9)
    truth = igsopt.InterferenceChannel(h, 10.0)
    true_rates = igsopt.rates(truth, design.covariance, design.pseudo_covariance)
    np.testing.assert_allclose(design.rates, true_rates, atol=1e-9)
    assert design.status == "feasible"
    assert (design.bound >= igsopt.solve(truth, "joint").value).all()


@pytest.mark.parametrize(
    ("method", "real", "cause"),
    [
        ("separate", {"sites": 2}, "does not take sites"),
        ("optimal", {"tx_evm": 0.1}, "does not take distortion"),
        ("joint-scheduled", {"rx_evm": 0.1}, "does not take distortion"),
        ("proper-scheduled", {"sites": 2}, "here you can use proper, joint"),
        ("optimal", {"estimate": np.ones((2, 2))}, "proof needs the true channels"),
    ],
)
def test_a_method_whose_proof_does_not_cover_the_case_is_refused(method, real, cause):
    with pytest.raises(ValueError, match=cause):
        igsopt.solve(igsopt.BroadcastChannel(np.eye(2), **real), method)


@pytest.mark.parametrize("real", [{"sites": 2}, {"tx_evm": 0.1}, {"estimate": np.ones((2, 2))}])
def test_the_capacity_is_not_claimed_for_real_transmitters(real):
    net = igsopt.BroadcastChannel(np.eye(2), **real)
    with pytest.raises(ValueError, match="dpc_capacity does not take"):
        igsopt.dpc_capacity(net)
    assert "dpc" not in set(igsopt.region(net, ["proper"], profiles=3)["method"])


@pytest.mark.parametrize(
    "real",
    [
        *({"sites": value} for value in (0, 3, -1, 1e99, 1.5, [1, -1], [[1, 1]], [], "two")),
        *({"tx_evm": value} for value in (-0.1, 5, np.nan, [0.1, 0.1], "5%")),
        {"rx_evm": 1e300},
        {"estimate": np.ones((2, 3))},
        {"estimate": np.full((2, 4), np.inf)},
    ],
    ids=str,
)
def test_bad_values_are_named(real):
    with pytest.raises(ValueError, match=next(iter(real))):
        igsopt.BroadcastChannel(np.ones((2, 4)), **real)
