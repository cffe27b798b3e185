"""Uplink-downlink duality against the kernel, and its certificate against lies."""

import numpy as np
import pytest

import igsopt
from benchmarks.hard_channels import FAMILIES, hard_batch
from igsopt.methods.proper.covariance_program import covariance_program
from igsopt.methods.proper.duality import broadcast, newton
from igsopt.methods.proper.duality.certificate import highest_sinrs, uplink_bound
from igsopt.model.batch import Batch
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.registry import as_objective
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers import kernel
from igsopt.solvers.engines import solve_certified
from tests.helpers import gaussian, random_network


def instance(serving, antennas, draws=12):
    rng, users = np.random.default_rng(0), len(serving)
    links = gaussian(rng, draws, users, max(serving) + 1, 1, antennas)
    links *= np.logspace(-1, 2, draws)[:, None, None, None, None]
    return Problem(links, np.array(serving), Profile(rng.dirichlet([2] * users, draws)))


@pytest.mark.parametrize("antennas", [1, 2, 5])
@pytest.mark.parametrize("serving", [[0, 0, 0, 0], [0, 1, 2, 3], [0, 1, 0, 2, 1]], ids=str)
def test_duality_and_the_kernel_bracket_each_other(serving, antennas):
    problem = instance(serving, antennas)
    if problem.broadcast:
        found = broadcast.solve(problem)
        beams, bound = found.signals.beams, found.bound
    else:
        beams, bound = newton.solve(problem)
    value = problem.value(Signals.of_beams(beams))
    other = solve_certified(covariance_program(problem), None, "batched", None)
    assert (other.level <= bound).all()
    assert (value <= other.bound).all()
    assert np.median(bound - value) < 1e-6


@pytest.mark.parametrize("serving", [[0, 0, 0], [0, 1, 2], [0, 1, 0]], ids=str)
def test_no_powers_and_no_beams_give_a_bound_below_the_optimum(serving):
    problem, rng = instance(serving, 2), np.random.default_rng(1)
    reached = solve_certified(covariance_program(problem), None, "batched", None).level
    for _ in range(200):
        powers, noises = (rng.lognormal(size=(12, count)) for count in (3, max(serving) + 1))
        beams = gaussian(rng, 12, 3, 2)
        beams /= (problem.direct * beams).sum(axis=-1, keepdims=True)
        assert (uplink_bound(problem, powers, noises, beams, problem.heard(beams)) >= reached).all()


@pytest.mark.parametrize("error", [0, 1e-3, 0.3])
def test_uplink_sinrs_are_bounded_tightly_under_very_unequal_noises(error):
    rng, users, antennas = np.random.default_rng(2), 3, 4
    h = gaussian(rng, 200, users, antennas)
    batch = Batch(igsopt.BroadcastChannel(h, sites=antennas), as_objective(users, {}))
    problem = batch.problem(np.arange(batch.count))
    powers, noises = rng.lognormal(size=(200, users)), 10 ** rng.uniform(-4, 0, (200, antennas))
    exact, beams = np.empty((200, users)), np.empty(h.shape, complex)
    for user in range(users):
        others = (powers * (np.arange(users) != user))[..., None]
        received = h.conj().mT @ (others * h) + antennas * noises[..., None] * np.eye(antennas)
        beams[:, user] = np.linalg.solve(received, h[:, user, :, None].conj())[..., 0]
        exact[:, user] = powers[:, user] * (h[:, user] * beams[:, user]).sum(axis=-1).real
    beams *= 1 + error * gaussian(rng, *h.shape)
    beams /= (h * beams).sum(axis=-1, keepdims=True)
    ratio = highest_sinrs(problem, powers, noises, beams, problem.heard(beams)) / exact
    assert ratio.min() > 1 - 1e-11  # The accuracy of `exact`.
    if not error:
        assert ratio.max() < 1 + 1e-9


@pytest.mark.slow
def test_many_sites_of_one_antenna_are_certified_although_some_are_idle():
    model = {"network": "broadcast", "model": "cell-free", "sites": 100, "shadowing_db": 4}
    h = igsopt.draw_channels(2, 40, 100, seed=402, **model)
    design = igsopt.solve(igsopt.BroadcastChannel(h, 100 * 10**11.7, sites=100), "proper")
    assert design.status == "certified"
    assert (design.gap < 1e-6).all()


@pytest.mark.parametrize("is_broadcast", [False, True], ids=["ic", "bc"])
@pytest.mark.parametrize("family", FAMILIES)
def test_hard_channels_are_certified_at_a_larger_size(family, is_broadcast):
    net, profile = hard_batch(family, (6, 4), is_broadcast, np.linspace(-20, 40, 7), seed=0)
    design = igsopt.solve(net, "proper", profile)
    assert design.status == "certified"
    assert 0 <= (design.bound - design.value).min() <= (design.bound - design.value).max() <= 1e-5


def test_what_duality_leaves_open_goes_on_to_the_kernel(monkeypatch):
    net, real, calls = random_network(4, 3, 2, broadcast=True), kernel.maximize, []
    monkeypatch.setattr(kernel, "maximize", lambda *given: calls.append(1) or real(*given))
    honest = igsopt.solve(net, "proper")
    assert not calls
    monkeypatch.setattr(broadcast, "_MAX_STEPS", 1)
    np.testing.assert_allclose(igsopt.solve(net, "proper").value, honest.value, atol=1e-6)
    assert calls


@pytest.mark.parametrize("net", [(128, 128, True), (64, 16, False)], ids=str)
def test_proper_takes_more_users_than_the_searches(net):
    net = random_network(1, *net)
    assert igsopt.solve(net, "proper").status == "certified"
    with pytest.raises(ValueError, match=r"limit of 48 users.*you can use proper"):
        igsopt.solve(net, "joint")
