from itertools import combinations

import cvxpy as cp
import numpy as np
import pytest
import scipy.optimize

import igsopt
from igsopt.methods.bounds.convex_hull import time_sharing_value
from tests.helpers import paper_network, random_network


def dual_mac_by_cvxpy(gains, shares):
    users, antennas = gains.shape
    real = [np.block([[h.real, -h.imag], [h.imag, h.real]]) for h in gains]
    power, level = cp.Variable(users, nonneg=True), cp.Variable()
    constraints = [cp.sum(power) <= 1]
    for group in (g for size in range(1, users + 1) for g in combinations(range(users), size)):
        heard = np.eye(2 * antennas) + sum(power[k] * (real[k].T @ real[k]) for k in group)
        constraints.append(level * shares[list(group)].sum() <= cp.log_det(heard) / np.log(4))
    return cp.Problem(cp.Maximize(level), constraints).solve(solver="CLARABEL")


@pytest.mark.parametrize(("users", "antennas"), [(1, 2), (2, 1), (2, 3), (3, 2), (4, 1)])
def test_capacity_matches_a_log_determinant_program(users, antennas):
    net = random_network(2, users, antennas, True, noise=np.arange(1, users + 1))
    shares = np.random.default_rng(0).dirichlet(np.ones(users))
    expected = [dual_mac_by_cvxpy(gains, shares) for gains in net.unit_links()[:, :, 0, 0]]
    np.testing.assert_allclose(igsopt.dpc_capacity(net, shares), expected, atol=1e-5)


@pytest.mark.parametrize("power", [1e-6, 10.0, 1e8])
@pytest.mark.parametrize("profile", [[1e-4, 1], [0, 1], [1, 1]])
def test_a_silent_or_tiny_third_user_leaves_the_capacity_of_two(power, profile):
    net = random_network(5, 3, 2, True, power)
    two = igsopt.dpc_capacity(igsopt.BroadcastChannel(net.h[:, :2], power), profile)
    np.testing.assert_allclose(igsopt.dpc_capacity(net, [*profile, 0]), two, rtol=1e-7)
    np.testing.assert_allclose(igsopt.dpc_capacity(net, [*profile, 1e-10]), two, rtol=1e-6)


def test_a_capacity_search_that_gave_up_is_not_taken_for_an_answer(monkeypatch):
    def give_up(objective, start, **_):
        return scipy.optimize.OptimizeResult(x=start, success=False, message="gave up")

    monkeypatch.setattr(scipy.optimize, "minimize", give_up)
    with pytest.raises(RuntimeError, match="gave up"):
        igsopt.dpc_capacity(random_network(1, 3, 2, True))


def test_capacity_needs_a_broadcast_channel_of_a_modest_size():
    with pytest.raises(ValueError, match="BroadcastChannel"):
        igsopt.dpc_capacity(paper_network("H1"))
    with pytest.raises(ValueError, match="limit is 12 users"):
        igsopt.dpc_capacity(random_network(1, 13, 2, True))


def test_time_sharing_fills_a_dent_and_keeps_a_corner():
    shares = np.array([[1, 0], [0.75, 0.25], [0.5, 0.5], [0, 1]])
    dented, cornered = (np.array([[2, 0], [c, c], [0, 2]]) for c in (0.5, 1.5))
    np.testing.assert_allclose(time_sharing_value(dented, shares), 2)
    np.testing.assert_allclose(time_sharing_value(cornered, shares), [2, 2.4, 3, 2])
