"""Designs for the error of an estimate."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import igsopt
from benchmarks.channel_errors import compare
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points, signals_of
from igsopt.methods.search.rounds import run_round
from tests.helpers import gaussian
from tests.model.test_channel_errors import problem_of

pytestmark = pytest.mark.filterwarnings("error")
ROBUST = ["proper", "joint", "proper-split", "joint-split", "rzf", "wmmse", "zf", "mrt"]


def downlink(draws=30, users=3, antennas=4, error=0.2, power=1000, **keywords):
    h, estimate = igsopt.draw_channels(draws, users, antennas, network="broadcast", csi_error=error)
    return igsopt.BroadcastChannel(
        h, power, estimate=estimate, **{"error_variance": error} | keywords
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["proper", "proper-split", "joint"])
@pytest.mark.parametrize("max_min", [True, False], ids=["max-min", "sum"])
@pytest.mark.parametrize("level", [(0.01, 20), (0.1, 30), (0.3, 10)], ids=str)
def test_we_keep_up_with_a_sample_average_design(method, max_min, level):
    assert compare(method, (True, 2, 2), level, max_min, draws=12).share >= 0.97


@pytest.mark.slow
@pytest.mark.parametrize(
    "hardware", [{}, {"sites": [1, 2], "tx_evm": 0.05, "rx_evm": 0.02}], ids=["ideal", "real"]
)
@pytest.mark.parametrize("method", ROBUST[:-1])
def test_knowing_the_variance_raises_the_true_sum_rate(method, hardware):
    net = downlink(**hardware)
    robust, trusting = (
        igsopt.solve(net, method, weights="equal", effort=0.2, robust=flag)
        for flag in (True, False)
    )
    assert (robust.status, robust.trusts_estimate, trusting.trusts_estimate) == (
        "feasible",
        False,
        True,
    )
    assert robust.value.mean() > 1.1 * trusting.value.mean()
    assert (robust.power <= 1000 * (1 + 1e-12)).all()
    if robust.common_precoder is None:
        true = igsopt.rates(net, robust.covariance, robust.pseudo_covariance)
        np.testing.assert_allclose(robust.rates, true, atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "posed",
    [{}, {"min_rates": 0.5}, {"circuit_power": 50}, {"weights": [1, 2, 1], "min_rates": 0.3}],
    ids=str,
)
@pytest.mark.parametrize("method", [name for name in ROBUST if name != "wmmse"])
def test_a_design_rests_on_its_estimate_alone_in_any_batch(method, posed):
    net = downlink(draws=3, error=0.05, power=100)
    batch = igsopt.solve(net, method, effort=0.2, **posed)
    others = gaussian(np.random.default_rng(0), 4, 3, 4)
    known = igsopt.BroadcastChannel(others, 100, estimate=net.estimate[2], error_variance=0.05)
    shared = igsopt.solve(known, method, effort=0.2, **posed)
    assert batch.precoder[2].any()
    assert (shared.precoder == batch.precoder[2]).all()
    assert (shared.conjugate_precoder == batch.conjugate_precoder[2]).all()
    assert len(np.unique(shared.rates.sum(axis=1))) == 4


@pytest.mark.parametrize("method", ["separate", "refined", "tdma", "joint-scheduled", "joint"])
def test_a_method_that_trusts_the_estimate_ignores_the_variance(method):
    settings = {"effort": 0.1, "prove": False, "robust": method != "joint"}
    told, untold = (
        igsopt.solve(downlink(2, 2, 2, error_variance=v), method, **settings) for v in (0.2, None)
    )
    assert told.trusts_estimate and untold.trusts_estimate
    assert np.array_equal(told.precoder, untold.precoder)


@pytest.mark.parametrize(("method", "sites"), [("proper", None), ("proper", 2), ("wmmse", None)])
def test_power_moves_to_the_antennas_whose_channels_are_known(method, sites):
    net = downlink(users=2, error_variance=[0.5, 0.5, 0, 0], sites=sites)
    sent = np.abs(igsopt.solve(net, method, weights="equal").precoder) ** 2
    assert np.median(sent[..., 2:].sum(axis=(1, 2)) / sent.sum(axis=(1, 2))) > 0.9


def test_a_function_sees_the_estimate_and_its_variance_in_the_users_units():
    seen = []

    def mine(net):
        seen.append((net.h, net.error_variance))
        return {"directions": net.h.conj()}

    net = downlink(draws=1, noise=0.1, error_variance=[[0.1], [0.2], [0.3]])
    for robust in True, False:
        assert igsopt.solve(net, mine, robust=robust).trusts_estimate is not robust
    assert np.array_equal(seen[0][0], net.estimate[0])
    assert seen[0][1].tolist() == [[0.1] * 4, [0.2] * 4, [0.3] * 4]
    assert seen[1][1] is None


def test_the_default_method_designs_for_the_errors():
    assert not igsopt.solve(downlink(1, 2, 2), effort=0).trusts_estimate


def test_the_least_power_of_parallel_links_with_leaks():
    """With the SINR 1, each user's power solves (1 + 0.1) p = 1 + 0.1 p."""
    net = igsopt.BroadcastChannel(np.eye(2), 10, estimate=np.eye(2), error_variance=0.1)
    for method in "proper", "zf":
        assert igsopt.solve(net, method, min_rates=1).value == pytest.approx(2, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rx_antennas", "splits", "samples"),
    [(1, False, 0), (2, False, 0), (1, True, 0), (1, False, 8)],
)
@pytest.mark.parametrize("proper", [True, False])
def test_the_compiled_climb_ends_at_a_peak_of_the_model(proper, rx_antennas, splits, samples):
    rng = np.random.default_rng(3)
    h = gaussian(rng, 1, 2, 1, rx_antennas, 2)
    net = igsopt.Network(h, power=30, estimate=h, error_variance=0.1 * rng.random(h.shape))
    problem = replace(problem_of(net, weights=[1, 1]), splits=splits, samples=samples)
    start = 0.2 * gaussian(rng, 1, 1, 2 + splits, rx_antennas * (2 - proper), 2)
    this = Round(iterations=2000, tolerance=1e-10, sharpness=100, last_sharpness=60_000)
    found = run_round(problem, Points.starting_at(start, 2), this, proper).beams[:, 0]

    def loss(x):
        return -problem.merit(
            problem.within_budgets(signals_of(x.view(complex).reshape(found.shape), proper))
        )[0]

    x = found.ravel().view(float)
    assert minimize(loss, x, options={"maxiter": 15}).fun > loss(x) - 1e-4
