"""The pricing iteration, against exhaustive searches and scripts that share no code with it."""

import numpy as np
import pytest

import igsopt
from benchmarks.exhaustive import best_uplink_sum_rate
from benchmarks.rivals import pricing, user_selection
from igsopt.model.scaling import amplitude

pytestmark = pytest.mark.filterwarnings("error")


def broadcast(draws, users, antennas, snr_db):
    h = igsopt.draw_channels(draws, users, antennas, seed=31, network="broadcast")
    return h * amplitude(np.resize(snr_db, draws))[:, None, None]


def cell_free(draws, sites, antennas, users):
    model = {"network": "broadcast", "model": "cell-free", "sites": sites}
    h = igsopt.draw_channels(draws, users, sites * antennas, seed=31, **model) * amplitude(117)
    return igsopt.BroadcastChannel(h, sites, sites=sites)


def test_a_draw_on_which_most_starts_miss_the_best_users():
    h = [
        [0.7 - 0.1j, -0.4 + 0.1j, -0.1 + 0.1j],
        [-0.4 + 0.2j, 0.9, 1 + 0.3j],
        [0.6 - 0.8j, -0.1 + 1.3j, 0.2 + 0.8j],
    ]
    design = igsopt.solve(igsopt.BroadcastChannel(h, 1000), "proper", weights=np.ones(3))
    assert 17.9178 <= design.value <= 17.9189


@pytest.mark.slow
@pytest.mark.parametrize(("users", "antennas"), [(2, 2), (3, 3), (4, 4), (4, 2)])
def test_few_users_reach_the_optimum_of_the_dual_uplink(users, antennas):
    h = broadcast(334, users, antennas, [0, 10, 20, 30])
    best = np.array([best_uplink_sum_rate(one) for one in h])
    ours = igsopt.solve(igsopt.BroadcastChannel(h), "proper", weights=np.ones(users)).value
    assert (ours < best - 0.01).sum() <= 1
    assert (ours < best + 0.01).all()


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("size", [(16, 4, 10), (100, 4, 40)], ids=str)
def test_cell_free_networks_keep_up_with_a_script(size, effort):
    net, (sites, _, users) = cell_free(2, *size), size
    total = igsopt.solve(net, "proper", weights=np.ones(users), effort=effort)
    assert (total.value >= [0.9999 * pricing.sum_rate(h, sites) for h in net.h]).all()
    fair = igsopt.solve(net, "proper", effort=effort)
    assert fair.status == "certified"
    least = [pricing.least_rate(h, sites) for h in net.h]
    np.testing.assert_allclose(fair.rates.min(axis=1), least, rtol=1e-5)
    for design in total, fair:
        spent = (np.abs(design.precoder) ** 2).sum(axis=1).reshape(2, sites, -1).sum(axis=-1)
        assert spent.max() <= 1 + 1e-12


def test_the_efficiency_keeps_up_with_a_script():
    h = broadcast(6, 16, 64, [0, 10, 20])
    ours = igsopt.solve(igsopt.BroadcastChannel(h), "proper", circuit_power=0.3).value
    np.testing.assert_allclose(ours, [pricing.efficiency(one, 0.3) for one in h], rtol=1e-5)


@pytest.mark.parametrize("size", [(12, 12), (30, 6)], ids=str)
def test_a_crowd_keeps_up_with_greedy_selection(size):
    h = broadcast(12, *size, [10, 20, 30])
    theirs = np.array([user_selection.greedy_then_pricing(one) for one in h])
    net, weights = igsopt.BroadcastChannel(h), np.ones(size[0])
    assert (
        igsopt.solve(net, "proper", weights=weights, effort=0).value.mean() >= 0.999 * theirs.mean()
    )
    assert (igsopt.solve(net, "proper", weights=weights).value >= 0.99 * theirs).all()


@pytest.mark.parametrize("snr_db", [-5, 20, 60])
def test_of_two_users_with_one_channel_only_one_is_served(snr_db):
    h = np.eye(8)[[0, 0, 1, 2, 3, 4]] * amplitude(snr_db)
    design = igsopt.solve(igsopt.BroadcastChannel(h), "proper", weights=np.ones(6))
    assert design.value == pytest.approx(5 * np.log2(1 + amplitude(snr_db) ** 2 / 5), rel=1e-6)


@pytest.mark.slow
def test_a_limit_on_each_of_few_antennas_loses_nothing_to_wmmse():
    """Sets of users that are chosen for a sum power end up to 2.2% lower on these draws."""
    h = igsopt.draw_channels(44, 8, 8, seed=5, network="broadcast")[[2, 18, 43]] * amplitude(30)
    net = igsopt.BroadcastChannel(h, sites=8)
    ours, rival = (igsopt.solve(net, name, weights="equal").value for name in ("proper", "wmmse"))
    assert (ours >= rival).all()
    assert (ours > [52.496, 58.740, 52.297]).all()


def test_links_that_cannot_null_keep_up_with_power_control_at_no_effort():
    net = igsopt.InterferenceChannel(igsopt.draw_channels(40, 4, 1, seed=5), power=0.1)
    ours, rival = (
        igsopt.solve(net, name, weights="equal", effort=0).value for name in ("proper", "rzf")
    )
    assert (ours >= rival).all()
