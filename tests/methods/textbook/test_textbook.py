"""The baselines, against closed forms, plain solvers and the independent WMMSE."""

import numpy as np
import pytest
from scipy.optimize import brentq, linprog

import igsopt
from benchmarks.power_search import exhaustive_sum_rate
from benchmarks.wmmse import wmmse_sum_rate
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.wmmse import Wmmse
from igsopt.model.networks import even_cells
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from tests.helpers import random_network


def cells(draws, users, antennas, transmitters, rx_antennas=1, power=10.0):
    h = igsopt.draw_channels(draws, users, antennas, cells=transmitters, rx_antennas=rx_antennas)
    return igsopt.Network(h, even_cells(users, transmitters), power, noise=2.0)


def textbook_direction(net, draw, user, method):
    rows = net.h[draw, :, net.serving[user], 0]
    if method == "zf":
        beam = np.linalg.pinv(rows)[:, user]
    else:
        each = net.power[0] / (net.serving == net.serving[user]).sum() / net.noise[0]
        leakage = 0 if method == "mrt" else each * rows.conj().T @ rows
        beam = np.linalg.solve(np.eye(net.antennas) + leakage, rows[user].conj())
    return beam / np.linalg.norm(beam)


@pytest.mark.parametrize("transmitters", [1, 2, 4])
@pytest.mark.parametrize("method", ["mrt", "zf", "rzf"])
def test_the_directions_are_the_textbooks_and_no_powers_reach_more(method, transmitters):
    net, shares = cells(3, 4, 5, transmitters), np.array([1, 2, 1, 3]) / 7
    design = igsopt.solve(net, method, shares)
    assert not design.conjugate_precoder.any()
    assert (design.value <= igsopt.solve(net, "proper", shares).bound).all()
    for draw in range(3):
        beams = np.array([textbook_direction(net, draw, user, method) for user in range(4)])
        ours = design.precoder[draw, ..., 0]
        np.testing.assert_allclose(np.abs(np.vecdot(beams, ours)), np.linalg.norm(ours, axis=1))
        gains = np.abs(np.vecdot(net.h[draw, :, :, 0][:, net.serving].conj(), beams)) ** 2
        for factor, status in (1 - 1e-5, 0), (1 + 1e-5, 2):  # 2 is "infeasible".
            target = 2 ** (shares * design.value[draw] * factor) - 1
            sinr = np.where(np.eye(4), -gains / target[:, None], gains)
            rows = np.vstack([sinr, np.eye(transmitters)[net.serving].T])
            assert linprog(np.ones(4), rows, [*-net.noise, *net.power]).status == status


def test_zero_forcing_fills_water():
    net, weights = random_network(20, 4, 4, broadcast=True), np.array([1, 2, 1, 0.5])
    found = igsopt.solve(net, "zf", weights=weights).value
    for h, value in zip(net.h, found, strict=True):
        floor = np.linalg.inv(h @ h.conj().T).diagonal().real
        level = brentq(lambda x, floor=floor: (weights * x - floor).clip(0).sum() - 10, 0, 1e6)
        assert value == pytest.approx(weights @ np.log2(weights * level / floor).clip(0), abs=1e-5)


def test_the_powers_for_a_sum_rate_match_an_exhaustive_search():
    net = random_network(20, 3, 1, power=100.0)
    best = [exhaustive_sum_rate(100 * np.abs(h[..., 0]) ** 2, np.ones(3)) for h in net.h]
    np.testing.assert_allclose(igsopt.solve(net, "mrt", weights=np.ones(3)).value, best, atol=0.01)


def test_wmmse_fills_water_on_orthogonal_users():
    net = igsopt.BroadcastChannel(np.diag([1, 0.5]), power=7.0)
    rates = igsopt.solve(net, "wmmse", weights=[1, 1]).rates
    np.testing.assert_allclose(rates, np.log2([6, 1.5]), atol=5e-3)


def wmmse_and_peer(net):
    links = net.unit_links()
    start = np.linalg.svd(links[:, np.arange(net.users), net.serving], full_matrices=False).Vh
    peer = wmmse_sum_rate(links, net.serving, proper=True, start=start.conj().mT)
    problem = Problem(links, net.serving, WeightedSum(np.ones((len(links), net.users))))
    return problem.value(Wmmse().design(problem, (), Settings()).signals), peer


@pytest.mark.parametrize("size", [(3, 8, 1), (3, 2, 3), (4, 6, 2)], ids=str)
def test_wmmse_ends_where_the_independent_peer_does_from_the_same_start(size):
    ours, peer = wmmse_and_peer(cells(20, *size))
    assert (ours > peer - 1e-9).all()  # The same steps, and ours stop later.
    assert np.median(ours / peer) < 1.001


def test_wmmse_takes_the_peers_steps_with_several_streams(monkeypatch):
    """Later a stream fades to rounding noise, from which the two regrow it differently."""
    monkeypatch.setattr("igsopt.methods.textbook.wmmse._MAX_ITERATIONS", 5)
    monkeypatch.setattr("benchmarks.wmmse._MAX_ITERATIONS", 6)  # Its last one only evaluates.
    np.testing.assert_allclose(*wmmse_and_peer(cells(20, 4, 6, 2, rx_antennas=2)), atol=1e-9)


@pytest.mark.parametrize(
    ("net", "method", "message"),
    [
        (random_network(1, 3, 2), "zf", "too few antennas.*needs 3, not 2.*rzf"),
        (random_network(1, 3, 2), "wmmse", "needs weights, not a profile"),
        (cells(1, 3, 4, 1, rx_antennas=2), "zf", "none of the 4 other.*needs 5, not 4"),
    ],
)
def test_a_baseline_says_where_it_does_not_apply(net, method, message):
    with pytest.raises(ValueError, match=message):
        igsopt.solve(net, method)
