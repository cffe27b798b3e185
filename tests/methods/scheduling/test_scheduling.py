"""Time sharing, against closed forms, a grid over powers and a theorem."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import igsopt
from igsopt.methods.scheduling.linear_program import one_highs_thread
from igsopt.methods.scheduling.proper import prove
from igsopt.methods.scheduling.schedules import Schedules
from igsopt.methods.scheduling.uplink import Uplink
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from tests.helpers import gaussian, paper_network, random_network

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def fresh_highs():
    with one_highs_thread():
        yield


def grid_schedule(gains, shares, peak=1e3):
    """Return the best R of single-antenna links whose slots take their powers from a grid."""
    users = len(gains)
    levels = np.r_[0, 1, np.geomspace(1e-2, min(peak, 30), 60 if users == 2 else 30)]
    powers = np.array(list(product(levels, repeat=users)))
    signal = powers * gains.diagonal()
    rates = np.log2(1 + signal / (1 + powers @ gains.T - signal))
    rows = np.block([[-rates.T, shares[:, None]], [powers.T, np.zeros((users, 1))]])
    last = np.r_[np.zeros(len(powers)), 1]
    return linprog(-last, rows, np.repeat([0, 1], users), [1 - last], [1]).x[-1]


def problem_of(net, shares):
    return Problem(net.unit_links(), net.serving, Profile(np.tile(shares, (len(net.h), 1))))


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("H1", 3.3144, 3.3151), ("H2", 3.9517, 3.9525), ("BC", 4.8629, 4.8639)],
)
def test_the_papers_channels_land_in_independent_brackets(name, low, high):
    design = igsopt.solve(paper_network(name), "proper-scheduled", tolerance=1e-4)
    assert low <= design.value <= design.bound <= high
    assert design.status == "certified"


def test_three_links_at_right_angles_have_a_proven_gain():
    net = igsopt.InterferenceChannel(np.where(np.eye(3), 1, 1j)[..., None], power=10.0)
    proper = igsopt.solve(net, "proper-scheduled")
    assert proper.value == pytest.approx(np.log2(31), abs=1e-6)
    assert np.log2(31) <= proper.bound <= np.log2(31) + 0.01
    assert igsopt.solve(net, "joint-scheduled").value >= 1.5 * np.log2(21) - 1e-4


def test_tdma_is_the_harmonic_mean_of_the_rates_alone():
    net, shares = random_network(5, 3, 2, broadcast=True), np.array([1, 2, 0]) / 3
    design = igsopt.solve(net, "tdma", shares)
    alone = np.log2(1 + 10 * (np.abs(net.h) ** 2).sum(axis=-1))
    np.testing.assert_allclose(design.value, 1 / (shares / alone).sum(axis=1))
    assert design.precoder.shape == (5, 3, 3, 2)
    np.testing.assert_allclose(design.fractions.sum(axis=1), 1)


@pytest.mark.slow
@pytest.mark.parametrize("users", [2, 3])
@pytest.mark.parametrize("peak", [None, 1, 2])
def test_a_grid_over_powers_is_just_below_the_value(users, peak):
    net, shares = random_network(3, users, 1, seed=5), np.arange(2, users + 2) / (4 * users - 3)
    design = igsopt.solve(net, "proper-scheduled", shares, peak=peak)
    grid = [grid_schedule(10 * np.abs(h[..., 0]) ** 2, shares, peak or 1e3) for h in net.h]
    assert (design.bound >= grid).all()
    np.testing.assert_allclose(design.value, grid, rtol=5e-3)
    assert (design.value >= np.array(grid) * (1 - 1e-4)).all()
    assert np.abs(design.precoder).max() ** 2 <= 10 * (peak or 1e6) * (1 + 1e-12)


@pytest.mark.parametrize("broadcast", [False, True])
def test_the_bound_of_a_box_holds_inside_it_and_its_beams_earn_that_much(broadcast):
    rng, net = np.random.default_rng(0), random_network(1, 3, 2, broadcast, power=100.0)
    problem = problem_of(net, np.ones(3) / 3)
    uplink = Uplink(problem, rng.uniform(0.3, 1.5, 3 + net.transmitters), 1e-6)
    low = rng.random((3, 200)) ** 4
    high = low * rng.uniform(1, 3, low.shape)
    bound = uplink.estimate(low, high, (low + high) / 2).bound
    for _ in range(30):
        point = low + (high - low) * rng.beta(0.3, 0.3, low.shape)
        reached = uplink.estimate(point, point, point).reached
        assert (reached <= bound).all()
    signals = Signals.steady(uplink.beams(point[:, 0])[None].mT)
    mu, lam = np.split(uplink.prices, [3])
    earned = lam.sum() + problem.rates(signals) @ mu - problem.powers(signals) @ lam
    assert earned == pytest.approx(reached[0])


@pytest.mark.parametrize("max_nodes", [1, 20, 200_000])
def test_from_a_poor_start_the_bound_is_still_true(monkeypatch, max_nodes):
    net = random_network(3, 3, 2, power=100.0, seed=2)
    best = igsopt.solve(net, "proper-scheduled").value
    monkeypatch.setattr(Schedules, "improve", lambda self, draws: None)  # No search at all.
    problem, settings = problem_of(net, np.ones(3) / 3), Settings(max_nodes=max_nodes)
    schedules = Schedules(problem, [], settings, proper=True)
    poor = problem.value(schedules.signals())
    assert (poor < best - 1).all()
    for draw in range(3):
        bound, nodes = prove(problem, schedules, draw, settings)
        assert bound >= best[draw]
        assert nodes <= max_nodes


def test_the_proof_finds_the_slots_that_the_search_has_missed():
    net = random_network(2, 3, 2, power=100.0, seed=2)
    best = igsopt.solve(net, "proper-scheduled").value
    problem, settings = problem_of(net, np.ones(3) / 3), Settings()
    schedules = Schedules(problem, [], settings, proper=True)  # Only a failed proof improves them.
    assert (problem.value(schedules.signals()) < best - 1).all()
    bounds = np.array([prove(problem, schedules, draw, settings)[0] for draw in range(2)])
    assert (best <= bounds).all()
    assert (bounds - problem.value(schedules.signals()) <= settings.tolerance).all()


def test_for_two_single_antenna_links_no_improper_schedule_passes_the_bound():
    """Hellings and Utschick, arXiv:1912.06402."""
    rng = np.random.default_rng(0)
    h = gaussian(rng, 20, 2, 2, 1) * 10 ** rng.uniform(0, 1.5, (20, 1, 1, 1))
    net, shares = igsopt.InterferenceChannel(h), rng.dirichlet([2, 2], 20)
    proper = igsopt.solve(net, "proper-scheduled", shares, tolerance=1e-3)
    assert proper.status == "certified"
    assert (igsopt.solve(net, "joint-scheduled", shares).value <= proper.bound).all()


def test_where_one_link_is_the_bottleneck_short_loud_slots_do_not_spoil_the_schedule():
    net = igsopt.InterferenceChannel(igsopt.draw_channels(12, 3, 2, seed=21))
    design = igsopt.solve(net, "proper-scheduled")
    assert design.status == "certified"
    np.testing.assert_allclose(design.gap, design.bound - design.value, atol=1e-6)


def test_what_is_not_proven_is_not_claimed():
    net = random_network(2, 3, 2, power=100.0)
    assert igsopt.solve(net, "proper-scheduled", prove=False).status == "local optimum"
    assert igsopt.solve(net, "proper-scheduled", peak=1).status == "local optimum"
    with pytest.warns(igsopt.AccuracyWarning, match="max_nodes = 5"):
        assert igsopt.solve(net, "proper-scheduled", max_nodes=5).status == "local optimum"


@pytest.mark.parametrize("size", [(2, 2), (3, 1), (3, 2)])
def test_a_tight_tolerance_closes(size):
    design = igsopt.solve(random_network(4, *size, power=100.0), "proper-scheduled", tolerance=1e-5)
    assert design.status == "certified"


def test_a_proof_that_runs_out_of_digits_says_so(monkeypatch):
    monkeypatch.setattr("igsopt.methods.scheduling.proper.RESOLUTION", 1e-4)
    with pytest.warns(igsopt.AccuracyWarning, match="runs out of digits"):
        design = igsopt.solve(random_network(2, 2, 2), "proper-scheduled", tolerance=1e-5)
    assert design.status == "local optimum"


def test_with_receive_antennas_the_link_simulation_agrees():
    net = igsopt.Network(igsopt.draw_channels(2, 3, 2, rx_antennas=2, cells=2), [0, 0, 1], 10.0)
    design = igsopt.solve(net, "joint-scheduled", effort=0.2)
    assert design.covariance.shape == (2, 5, 3, 2, 2)
    np.testing.assert_allclose(igsopt.simulate_link(design, 20_000).rates, design.rates, atol=0.06)
