import cvxpy as cp
import numpy as np
import pytest

import igsopt
from igsopt.methods.bounds import sum_capacity
from tests.helpers import gaussian, random_network


def by_cvxpy(channels, weights):
    order = np.argsort(-weights)
    size, antennas = channels.shape[1:]
    covariances = [cp.Variable((2 * size, 2 * size), PSD=True) for _ in order]
    heard, value = np.eye(2 * antennas), 0
    for user, drop, covariance in zip(
        order, -np.diff(weights[order], append=0), covariances, strict=True
    ):
        h = channels[user]
        real = np.block([[h.real, -h.imag], [h.imag, h.real]])
        heard = heard + real.T @ covariance @ real
        value += drop * cp.log_det(heard) / np.log(4)
    budget = sum(map(cp.trace, covariances)) <= 2
    return cp.Problem(cp.Maximize(value), [budget]).solve(solver="CLARABEL")


@pytest.mark.parametrize("size", [(1, 2, 3), (3, 1, 2), (4, 1, 4), (3, 2, 3), (2, 3, 2), (2, 1, 5)])
def test_it_is_the_optimum_of_a_log_determinant_program(size):
    rng = np.random.default_rng(0)
    h, noise = gaussian(rng, *size), np.arange(1, size[0] + 1)
    net = igsopt.Network(h[:, None], power=10.0, noise=noise)
    for weights in np.ones(size[0]), rng.uniform(0.2, 2, size[0]):
        expected = by_cvxpy(h * np.sqrt(10 / noise)[:, None, None], weights)
        assert igsopt.dpc_capacity(net, weights=weights) == pytest.approx(expected, abs=1e-5)


def test_the_channels_of_mao_clerckx_and_li():
    net = igsopt.BroadcastChannel([np.ones(4), np.exp(1j * np.pi / 9 * np.arange(4))], 100.0)
    assert igsopt.dpc_capacity(net, weights=[1, 1]) == pytest.approx(12.5852, abs=1e-4)
    assert igsopt.solve(net, "proper", weights=[1, 1]).value == pytest.approx(9.8684, abs=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("power", [1e-6, 1.0, 1e8])
def test_64_users_of_one_antenna_get_the_rate_of_the_best(power):
    net = random_network(3, 64, 1, broadcast=True, power=power)
    best = np.log1p(power * (np.abs(net.h) ** 2).max(axis=(1, 2))) / np.log(2)
    excess = igsopt.dpc_capacity(net, weights=np.ones(64)) - best
    assert ((excess >= 0) & (excess < 1e-5 * np.minimum(best, 1))).all()


def test_a_search_that_is_cut_short_warns_and_stays_a_bound(monkeypatch):
    net, weights = random_network(5, 4, 2, broadcast=True), [1, 2, 3, 4]
    true = igsopt.dpc_capacity(net, weights=weights)
    monkeypatch.setattr(sum_capacity, "_MAX_STEPS", 2)
    with pytest.warns(igsopt.AccuracyWarning, match="5 of 5 draws"):
        assert (igsopt.dpc_capacity(net, weights=weights) > true + 1e-4).all()


def test_a_draw_has_the_same_digits_in_any_batch():
    h = gaussian(np.random.default_rng(0), 6, 3, 1, 2, 4)
    weights = np.random.default_rng(0).integers(1, 4, (6, 3))
    whole = igsopt.dpc_capacity(igsopt.Network(h, power=10.0), weights=weights)
    for draw in range(6):
        alone = igsopt.dpc_capacity(igsopt.Network(h[draw], power=10.0), weights=weights[draw])
        assert alone == whole[draw]
