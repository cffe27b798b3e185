"""The baselines with sites, distortion and receive antennas, against CVXPY and closed forms."""

import cvxpy as cp
import numpy as np
import pytest
from scipy.linalg import null_space, svdvals
from scipy.optimize import brentq

import igsopt
from benchmarks.socp import PlainSocp
from tests.helpers import gaussian, random_network
from tests.sandbox import ROOT

REAL = {"sites": [3, 1, 2], "tx_evm": 0.1, "rx_evm": 0.05}
LINEAR = ["mrt", "zf", "rzf"]


def downlink(users, rx_antennas, antennas, power=10.0, seed=0, draws=(), **hardware):
    h = gaussian(np.random.default_rng(seed), *draws, users, 1, rx_antennas, antennas)
    return igsopt.Network(h, power=power, **hardware)


def blocks(net):
    """Return each user's gains and beams of block diagonalization, by the textbook's two SVDs."""
    h = net.h[:, 0]
    for user, own in enumerate(h):
        free = null_space(np.delete(h, user, axis=0).reshape(-1, net.antennas))
        _, singular, right = np.linalg.svd(own @ free, full_matrices=False)
        yield singular**2, free @ right.conj().T


@pytest.mark.parametrize("size", [(2, 2, 4), (3, 2, 8), (3, 2, 5), (2, 3, 4)], ids=str)
def test_block_diagonalization_fills_water(size):
    net = downlink(*size)
    gains = np.concatenate([gains for gains, _ in blocks(net)])
    level = brentq(lambda x: (x - 1 / gains).clip(0).sum() - 10, 0, 1e6)
    design = igsopt.solve(net, "zf", weights=np.ones(net.users))
    assert design.value == pytest.approx(np.log2(level * gains).clip(0).sum(), abs=1e-6)
    assert np.abs(net.h[0, 0] @ design.precoder[1:]).max() < 1e-9


def test_a_stored_downlink_has_its_known_sum_rate():
    h = np.load(ROOT / "tests/channels/readers/simulators/mimo.npy")[:, None]
    design = igsopt.solve(igsopt.Network(h, power=10.0), "zf", weights=[1, 1])
    assert design.value == pytest.approx(6.9054, abs=1e-4)


@pytest.mark.parametrize("goal", ["weights", "profile", "min_rates"])
@pytest.mark.parametrize("rx_antennas", [1, 2])
def test_zero_forcing_with_sites_has_the_powers_of_a_convex_program(rx_antennas, goal):
    net, numbers = downlink(3, rx_antennas, 6, power=30.0, sites=[3, 1, 2]), np.array([1, 2, 1]) / 4
    gains, beams = map(np.array, zip(*blocks(net), strict=True))
    powers = cp.Variable(gains.shape, nonneg=True)
    rates = cp.sum(cp.log1p(cp.multiply(gains, powers)), axis=1) / np.log(2)
    use = (np.abs(beams) ** 2).reshape(3, 3, 2, -1).sum(axis=2)  # (user, site, stream)
    limits = [cp.sum(cp.multiply(use[:, g], powers)) <= 30 * net.sites[g] for g in range(3)]
    aims = {
        "weights": cp.Maximize(numbers @ rates),
        "profile": cp.Maximize(cp.min(rates / numbers)),
        "min_rates": cp.Minimize(cp.sum(powers)),
    }
    limits += [rates >= numbers] * (goal == "min_rates")
    best = cp.Problem(aims[goal], limits).solve(solver="CLARABEL")
    design = igsopt.solve(net, "zf", **{goal: numbers})
    assert design.met
    assert design.value == pytest.approx(best, rel=1e-5)


def test_the_regularized_blocks_are_the_textbooks():
    net = downlink(3, 2, 4)
    h, ours = net.h[:, 0], igsopt.solve(net, "rzf").precoder
    for user in range(3):
        others = np.delete(h, user, axis=0).reshape(-1, 4)
        spreads, axes = np.linalg.eigh(others.conj().T @ others + 6 / 10 * np.eye(4))
        whitening = axes / np.sqrt(spreads)
        beams = whitening @ np.linalg.svd(h[user] @ whitening).Vh[:2].conj().T
        for theirs, own in zip(beams.T, ours[user].T, strict=True):
            assert abs(np.vdot(theirs, own)) == pytest.approx(
                np.linalg.norm(theirs) * np.linalg.norm(own)
            )


@pytest.mark.parametrize("method", LINEAR)
@pytest.mark.parametrize("rx_antennas", [1, 2])
@pytest.mark.parametrize("goal", [{}, {"weights": [1, 2, 1]}], ids=str)
def test_no_nearby_powers_do_better_on_real_hardware(method, rx_antennas, goal):
    net = downlink(3, rx_antennas, 6, power=100.0, **REAL)
    design = igsopt.solve(net, method, **goal)
    unit = design.precoder / np.linalg.norm(design.precoder, axis=1, keepdims=True).clip(1e-100)
    nudges = np.random.default_rng(0).normal(size=(2, 500, 3, 1, rx_antennas))
    tried = design.precoder * (1 + 0.02 * nudges[0]) + 0.01 * nudges[1] * unit
    use = (np.abs(tried) ** 2).sum(axis=(1, 3)).reshape(-1, 3, 2).sum(axis=2) / (100 * net.sites)
    tried /= np.sqrt(use.max(axis=1))[:, None, None, None]
    rates = igsopt.rates(net, tried @ tried.conj().mT, np.zeros((3, 6, 6)))
    values = rates @ goal["weights"] if goal else 3 * rates.min(axis=1)
    assert design.value * 0.98 < values.max() < design.value * (1 + 1e-5)


def test_an_unused_budget_does_not_change_the_least_power_of_rzf():
    h = random_network(20, 4, 4, broadcast=True).h
    small, large = (
        igsopt.solve(igsopt.BroadcastChannel(h, power), "rzf", min_rates=1) for power in (1e3, 1e8)
    )
    assert small.met.all()
    np.testing.assert_allclose(large.value, small.value, rtol=1e-4)
    loading = (4 / large.value)[:, None, None] * np.eye(4)
    beams = (h.conj().mT @ np.linalg.inv(h @ h.conj().mT + loading)).mT
    lengths = np.linalg.norm(beams, axis=-1) * np.linalg.norm(large.precoder, axis=-1)
    np.testing.assert_allclose(np.abs(np.vecdot(beams, large.precoder)), lengths, rtol=1e-8)


def test_wmmse_is_no_straw_man_at_a_high_snr():
    net = random_network(30, 4, 8, broadcast=True, power=1e4)
    wmmse, zf = (igsopt.solve(net, name, weights=np.ones(4)).value for name in ("wmmse", "zf"))
    assert (wmmse >= zf).all()


@pytest.mark.parametrize("hardware", [{"sites": [3, 1, 2]}, {"rx_evm": 0.2}, REAL], ids=str)
def test_wmmse_and_tdma_reach_the_optimum_of_one_user(hardware):
    """A second user with next to no weight keeps the problem from being trivial."""
    net = downlink(2, 1, 6, **hardware)
    best = PlainSocp(igsopt.Network(net.h[:1], power=10.0, **hardware)).max_min()
    for method in "wmmse", "tdma":
        assert igsopt.solve(net, method, weights=[1, 1e-9]).value == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("rx_antennas", [1, 2])
def test_wmmse_comes_close_to_the_search_on_real_hardware(rx_antennas):
    net = downlink(3, rx_antennas, 6, draws=[5], **REAL)
    proper, wmmse, rzf = (
        igsopt.solve(net, name, weights=[1, 2, 1]).value for name in ("proper", "wmmse", "rzf")
    )
    assert (proper >= wmmse).all()
    assert (wmmse > rzf).all()
    assert np.median(wmmse / proper) > 0.999


def test_tdma_gives_each_user_its_capacity_within_the_sites():
    net, alone = downlink(2, 2, 4, sites=[3, 1]), []
    for h in net.h[:, 0]:
        covariance = cp.Variable((4, 4), hermitian=True)
        sent = cp.real(cp.diag(covariance))
        limits = [covariance >> 0, cp.sum(sent[:2]) <= 7.5, cp.sum(sent[2:]) <= 2.5]
        aim = cp.Maximize(cp.log_det(np.eye(2) + h @ covariance @ h.conj().T))
        alone.append(cp.Problem(aim, limits).solve(solver="CLARABEL") / np.log(2))
    assert igsopt.solve(net, "tdma").value == pytest.approx(2 / np.sum(1 / np.array(alone)), 1e-5)
    weighted = igsopt.solve(net, "tdma", weights=[1, 3])
    assert weighted.value == pytest.approx(max(alone[0], 3 * alone[1]), 1e-5)


def test_maximum_ratio_fills_the_modes_of_orthogonal_users():
    h = np.zeros((2, 1, 2, 4), complex)
    h[0, 0, :, :2], h[1, 0, :, 2:] = gaussian(np.random.default_rng(0), 2, 2, 2)
    gains = svdvals(h.reshape(4, 4)) ** 2
    level = brentq(lambda x: (x - 1 / gains).clip(0).sum() - 10, 0, 1e6)
    value = igsopt.solve(igsopt.Network(h, power=10.0), "mrt", weights=[1, 1]).value
    assert value == pytest.approx(np.log2(level * gains).clip(0).sum(), abs=1e-6)
