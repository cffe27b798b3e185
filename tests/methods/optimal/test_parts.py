"""Each part that the bound of `optimal` rests on, where a good start cannot hide its faults."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import igsopt
from igsopt.methods.optimal import proof, relaxation, search, sectors
from igsopt.methods.optimal.method import Optimal
from igsopt.methods.optimal.nodes import Nodes, examine
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.signals import Signals
from tests.helpers import gaussian, one_draw, paper_network, random_network

LAYOUTS = {
    "links": random_network(1, 3, 2),
    "broadcast": random_network(1, 3, 2, broadcast=True),
    "cells": igsopt.Network(gaussian(np.random.default_rng(1), 3, 2, 1, 2), [0, 0, 1], 10.0),
}
each_layout = pytest.mark.parametrize("layout", LAYOUTS)


def shapes_of(problem, beams, purity):
    """Return the depth and the angle, (B, K), of the interference from beams, (B, K, M)."""
    heard = np.einsum("kjm,bjm->bkj", problem.gains[0], beams) * (1 - np.eye(beams.shape[1]))
    shape = (heard**2 * purity).sum(axis=-1) / (1 + (np.abs(heard) ** 2).sum(axis=-1))
    return np.arctanh(np.abs(shape)), np.angle(shape)


@each_layout
def test_the_first_disc_just_holds_the_worst_interference(layout):
    problem = one_draw(LAYOUTS[layout])
    for victim, gains in enumerate(problem.gains[0]):
        # Every transmitter aims real signals for the other users at the victim, at full power.
        beams = gains.conj() * (np.arange(3) != victim)[:, None]
        spent = problem.spent((np.abs(beams) ** 2).sum(axis=-1)[None])[0]
        beams /= np.sqrt(np.where(spent > 0, spent, 1))[:, None]
        depth = shapes_of(problem, beams[None], 1)[0][0, victim]
        assert 0 < sectors.whole_discs(problem)[0, victim, sectors.OUTER] - depth < 1e-9


@each_layout
def test_after_any_splits_each_design_is_in_some_cell_once_it_is_turned(layout):
    rng, problem = np.random.default_rng(0), one_draw(LAYOUTS[layout])
    cells = sectors.whole_discs(problem)
    for _ in range(9):
        users = rng.integers(3, size=len(cells))
        deep, wide = sectors.extents(cells)
        in_depth = (deep >= wide)[np.arange(len(cells)), users]
        cells = sectors.split(cells, users, in_depth).reshape(-1, 3, 4)
    inner, outer, middle, half_width = np.moveaxis(cells, -1, 0)
    beams = gaussian(rng, 300, 3, 2)
    beams /= np.sqrt(problem.spent((np.abs(beams) ** 2).sum(axis=-1)))[..., None]
    shapes = shapes_of(problem, beams, rng.random((300, 1, 3)) ** 0.1)
    for depth, angle in zip(*shapes, strict=True):
        turned = angle - angle[:, None, None]  # by each receiver's own angle in turn
        near = np.abs(np.angle(np.exp(1j * (turned - middle)))) <= half_width
        assert (near & (inner <= depth) & (depth <= outer)).all(axis=-1).any()


@np.errstate(invalid="ignore")
def test_the_peak_on_a_sector_matches_sampling():
    rng = np.random.default_rng(0)
    w, c = rng.normal(size=(40, 3, 3)), rng.random((40, 3))
    inner, outer = np.sort(rng.uniform(0, 2, (2, 40, 3)), axis=0)
    cells = np.stack([inner, outer, *rng.uniform(0, np.pi, (2, 40, 3))], axis=-1)
    steps = np.linspace(0, 1, 101)[:, None, None]
    depth = (inner + steps * (outer - inner))[:, None]
    angle = cells[..., 2] + (2 * steps - 1) * cells[..., 3]
    across = w[..., 1] * np.cos(angle) + w[..., 2] * np.sin(angle)
    sampled = w[..., 0] * np.cosh(depth) + np.sinh(depth) * across + c * np.exp(-depth)
    excess = proof._peak_on_sector(w, c, cells) - sampled.max(axis=(0, 1))
    assert 0 < excess.min() <= excess.max() < 0.01


@each_layout
def test_the_peak_over_all_designs_matches_sampling(layout):
    rng, problem = np.random.default_rng(0), one_draw(LAYOUTS[layout])
    u, w = rng.normal(size=(2, 40, 3, 3))
    u[:10, :, 0] -= 4  # Here every signal loses, and silence is best.
    # Each transmitter's best is silence, or a real signal for one user on one beam at full power.
    beams = gaussian(rng, 20_000, 3, 2)
    beams /= np.linalg.norm(beams, axis=-1, keepdims=True)
    heard = np.einsum("kjm,bjm->bjk", problem.gains[0], beams)
    vectors = np.stack([np.abs(heard) ** 2, (heard**2).real, (heard**2).imag], axis=-1)
    earned = np.einsum("nkc,bjkc->nbj", u, vectors)
    earned -= np.einsum("nkc,bjkc,jk->nbj", w, vectors, 1 - np.eye(3))
    sampled = (u - w)[..., 0].sum(axis=1)
    for transmitter in set(problem.serving):
        sampled += earned[..., problem.serving == transmitter].max(axis=(1, 2)).clip(0)
    excess = proof._peak_on_designs(problem, u, w) - sampled
    assert 0 < excess.min() <= excess.max() < 0.01 * np.abs(sampled).max()


@pytest.mark.parametrize("scale", [1e-162, 1.0, 1e160, -1.0])
def test_no_vectors_of_any_size_or_sign_close_a_cell_that_holds_a_design(scale):
    net = igsopt.InterferenceChannel([[[[3], [0.9]], [[0.9], [3]]]])
    problem, level = one_draw(net), igsopt.solve(net, "proper").value[0] - 0.1
    rng, (u, w) = np.random.default_rng(0), np.zeros((2, 5000, 2, 3))
    u[..., 0] = scale * rng.uniform(1, 2, (5000, 1))
    w[..., 0] = abs(scale) * rng.uniform(-12, 12, (5000, 1))
    c = abs(scale) * rng.uniform(-12, 12, (5000, 2))
    cells = sectors.whole_discs(problem).repeat(5000, axis=0)
    assert not proof.refutes(problem, cells, level, u, w, c).any()


def test_a_negative_c_closes_nothing():
    problem = one_draw(igsopt.InterferenceChannel([[[[3], [0.9]], [[0.9], [3]]]]))
    proper_only, u = np.zeros((1, 2, 4)), np.array([[[1.0, 0, 0]] * 2])
    # With these numbers all else holds, although proper signals reach the level 2.
    assert not proof.refutes(problem, proper_only, 2.0, u, 101.9 * u, np.full((1, 2), -100.0))


def closes_at_capacity(level, c):
    """Try u = (1, 0, 0) and w = 0 on separate links. `level` and `c` are shares of the exact ones.

    The links' ratios are at most 2, 4 and 32, which is the level 8 at the shares 1 : 2 : 5.
    """
    ratios = np.array([2.0, 4.0, 32.0])
    net = igsopt.InterferenceChannel(np.diag(np.sqrt(ratios - 1))[..., None], power=1.0)
    problem = replace(one_draw(net), objective=Profile(np.log2(ratios)[None] / 8))
    cells, u = sectors.whole_discs(problem), np.array([[[1.0, 0, 0]] * 3])
    return proof.refutes(problem, cells, 8 * level, u, 0 * u, (ratios * c)[None]).item()


def test_a_level_a_hair_above_capacity_is_refuted():
    assert closes_at_capacity(1 + 1e-9, 1 + 1e-10)


@pytest.mark.parametrize("users", [[0], [1], [2], [0, 1, 2]], ids=str)
def test_no_poor_certificate_refutes_a_level_a_hair_below_capacity(users):
    for error in np.outer([-1, 1], np.geomspace(1e-12, 0.1, 12)).ravel():
        c = np.full(3, 1 - 1e-10)
        c[users] = 1 + error
        assert not closes_at_capacity(1 - 1e-11, c)


@pytest.fixture
def bound_below(monkeypatch):
    """Search for H1 from a design that stays some way below the optimum."""
    net = paper_network("H1")
    problem, optimum = one_draw(net), igsopt.solve(net, "optimal", tolerance=1e-4).value
    poor = Signals.steady(problem.matched_beams())

    def excess_of_the_bound(shortfall, **settings):
        stuck = SimpleNamespace(signals=poor, value=optimum - shortfall, offer=lambda *_: None)
        monkeypatch.setattr(search, "Incumbent", lambda *_: stuck)
        return Optimal().design(problem, [poor], Settings(**settings)).bound[0] - optimum

    return excess_of_the_bound


@pytest.mark.parametrize("shortfall", [0.001, 0.006, 0.009])
def test_the_bound_is_the_level_that_was_refuted(bound_below, shortfall):
    assert bound_below(shortfall) == pytest.approx(0.01 - shortfall, abs=2e-5)


@pytest.mark.parametrize("max_nodes", [30, 100, 300])
def test_cells_that_wait_for_a_full_batch_are_not_lost(bound_below, monkeypatch, max_nodes):
    monkeypatch.setattr(search, "_BATCH", 2)
    monkeypatch.setattr(search, "_LARGEST_BATCH", 2)
    real = search.next_batch  # The worst cells go first, so that the optimum has to wait.
    monkeypatch.setattr(
        search, "next_batch", lambda nodes, most: real(nodes._replace(promise=-nodes.promise), most)
    )
    assert bound_below(0.05, max_nodes=max_nodes) >= 0


@pytest.mark.parametrize("place", [0, 300, -1])
def test_the_bound_of_open_cells_refutes_every_one_of_them(place):
    problem = one_draw(paper_network("H1"))
    nodes = Nodes.first(problem).take(np.zeros(600, int))
    whole = nodes.cells[place].copy()
    nodes.cells[..., sectors.OUTER] = 1e-3  # Only proper interference, but for one cell.
    nodes.cells[place] = whole
    bound = search._bound_of_open(problem, nodes, 2.0, 2.01, 20.0)
    assert examine(problem, nodes, bound).refuted.all()
    assert not examine(problem, nodes, bound - 0.01).refuted.all()


def lie_about_the_dual(monkeypatch):
    real = relaxation.relax

    def lying(*arguments):
        found = real(*arguments)
        w = found.duals.w + np.array([0.2, 0, 0]) * found.duals.u[..., :1]
        return found._replace(duals=found.duals._replace(w=w), margin=found.margin - 1e3)

    monkeypatch.setattr(relaxation, "relax", lying)


def ask_for_too_much(monkeypatch):
    real = relaxation._arc_blocks
    monkeypatch.setattr(relaxation, "_arc_blocks", lambda a, ratio, b: real(a, 1.4 * ratio, b))


def fail_every_solve(monkeypatch):
    real = relaxation.minimize

    def failing(*arguments):
        y, duals = real(*arguments)
        return np.nan * y, [np.nan * dual for dual in duals]

    monkeypatch.setattr(relaxation, "minimize", failing)


@pytest.mark.parametrize("fault", [lie_about_the_dual, ask_for_too_much, fail_every_solve])
def test_a_fault_in_the_solver_or_the_relaxation_closes_nothing_wrongly(monkeypatch, fault):
    net = random_network(1, 2, 1, seed=4)
    problem, optimum = one_draw(net), igsopt.solve(net, "optimal").value
    poor, settings = Signals.steady(0.1 * problem.matched_beams()), Settings(max_nodes=300)
    # With an incumbent that stays poor, only the check keeps the bound above the optimum.
    monkeypatch.setattr(search.Incumbent, "offer", lambda *_: None)
    fault(monkeypatch)
    assert Optimal().design(problem, [poor], settings).bound >= optimum

    def trusting(problem, cells, level, u, w, c):
        return np.ones(len(cells), bool)

    monkeypatch.setattr(proof, "refutes", trusting)
    assert Optimal().design(problem, [poor], settings).bound < optimum - 0.01
