"""The branch and bound: its bound is true whatever goes wrong, and it closes."""

import warnings

import numpy as np
import pytest

import igsopt
from benchmarks.hard_channels import FAMILIES, hard_batch, violations
from benchmarks.slsqp import slsqp_value
from igsopt.methods.optimal import proof, relaxation, search, sectors
from igsopt.methods.problem import Problem
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.signals import Signals
from tests.helpers import brute_force_siso, gaussian, paper_network, random_network, z_channel

LIMITS = (1, 6, 40, 200_000)


def at_each_limit(net, profile=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", igsopt.AccuracyWarning)
        return [igsopt.solve(net, "optimal", profile, max_nodes=limit) for limit in LIMITS]


def one_draw(net):
    return Problem(
        net.unit_links()[:1], net.serving, Profile(np.full((1, net.users), 1 / net.users))
    )


@pytest.mark.parametrize("layout", ["ic", "bc", "cells"])
@pytest.mark.parametrize("family", FAMILIES)
def test_on_hard_channels_the_bound_holds_at_any_node_limit_and_closes(family, layout):
    size = (3, 1) if layout == "cells" else (2, 2 - FAMILIES.index(family) % 2)
    snr_db = np.array([0, 10] if layout == "cells" else [-10, 10, 25])
    net, profile = hard_batch(family, size, layout == "bc", snr_db, 1, 2 * (layout == "cells"))
    searched, designs = igsopt.solve(net, "joint", profile, effort=10), at_each_limit(net, profile)
    for limit, design in zip(LIMITS, designs, strict=True):
        assert (design.bound >= np.maximum(searched.value, designs[-1].value)).all()
        assert (design.nodes <= limit).all()
        assert not np.any(list(violations(design).values()))
    assert (designs[0].value >= igsopt.solve(net, "joint", profile).value).all()
    assert (np.diff([design.bound for design in designs], axis=0) < 0.01).all()
    assert (designs[-1].bound - designs[-1].value <= 0.01).all()
    assert designs[-1].status == "certified"


def test_the_bound_is_above_brute_force_and_slsqp():
    siso, wide = random_network(3, 2, 1, seed=3), random_network(2, 3, 2, power=1.0, seed=3)
    levels = np.linspace(0.5, 10, 20)
    powers = [np.array(pair) for c in levels for pair in ((c, 10), (10, c))]
    for net, reached in (
        (siso, [brute_force_siso(h, powers, 12) for h in siso.h]),
        (wide, [slsqp_value(h, starts=4) for h in wide.h]),
    ):
        designs = at_each_limit(net)
        assert all((design.bound >= reached).all() for design in designs)
        assert (designs[-1].value >= np.array(reached) - 0.01).all()


@pytest.mark.parametrize("cross", [0.5, 2.0])
def test_the_z_channels_closed_form_lies_between_value_and_bound(cross):
    power, z = np.linspace(0, 10, 801)[:, None], np.linspace(0, 1, 801)
    leak = cross * power
    first = (11 + leak) ** 2 - np.maximum(leak * z - 10, 0) ** 2
    first = np.log2(first / ((1 + leak) ** 2 - (leak * z) ** 2)) / 2
    second = np.log2((1 + power) ** 2 - (power * z) ** 2) / 2
    shares = np.linspace([0.1, 0.9], [0.9, 0.1], 9)
    reached = np.array([np.minimum(first / one, second / two).max() for one, two in shares])
    designs = at_each_limit(z_channel(cross), shares)
    assert all((design.bound >= reached).all() for design in designs)
    np.testing.assert_allclose(designs[-1].value, reached, atol=0.01)


@pytest.mark.parametrize(("name", "optimum"), [("H1", 3.1793), ("H2", 3.9520), ("BC", 4.8181)])
def test_the_papers_channels_close_to_a_thousandth_in_any_unit(name, optimum):
    net = paper_network(name)
    for scaled in net, type(net)(net.h * 1e-7, power=100.0, noise=1e-13):
        design = igsopt.solve(scaled, "optimal", tolerance=1e-3)
        assert design.value == pytest.approx(optimum, abs=1e-3)
        assert 0 < design.bound - design.value <= 1e-3
        assert design.nodes > 0


@pytest.mark.parametrize("size", [(2, 1), (2, 3), (3, 2)])
def test_from_a_poor_design_it_climbs_to_the_optimum(size):
    net = random_network(1, *size, seed=4)
    problem, good = one_draw(net), igsopt.solve(net, "optimal")
    poor = 0.01 * problem.matched_beams()
    found = search.design(problem, [Signals.proper(poor)], Settings())
    assert problem.value(found.signals) >= good.value - 0.01
    assert good.value <= found.bound <= good.bound + 0.01


@pytest.mark.parametrize(("antennas", "draws"), [(1, 10), (4, 100)])
def test_two_users_close_at_40_db_where_the_node_solver_could_jam(antennas, draws):
    net = igsopt.InterferenceChannel(igsopt.draw_channels(draws, 2, antennas), power=1e4)
    assert igsopt.solve(net, "optimal", max_nodes=20_000).status == "certified"


def test_a_node_limit_warns_and_its_bound_tightens():
    net = paper_network("H1")
    with pytest.warns(igsopt.AccuracyWarning, match="reached max_nodes = 10 "):
        design = igsopt.solve(net, "optimal", max_nodes=10)
    assert (design.nodes, design.status) == (10, "feasible")
    assert design.gap == pytest.approx(design.bound - design.value)
    bounds = [each.bound for each in at_each_limit(net)]
    assert igsopt.solve(net, "joint").bound > bounds[0] >= bounds[1] > bounds[2] >= bounds[3]


def test_sizes_that_cannot_close_are_told_before_any_work():
    with pytest.raises(ValueError, match=r"optimal has a limit of 8 users.*joint"):
        igsopt.solve(random_network(10_000, 9, 2), "optimal")
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="may not close"):
        warnings.simplefilter("error")
        igsopt.solve(random_network(10_000, 5, 2), "optimal")


def shapes_of(problem, rng, count):
    """Return the depth and the angle, (count, K), of the interference of random designs."""
    users, antennas = problem.direct.shape[1:]
    beams = gaussian(rng, count, users, antennas)
    beams /= np.sqrt(problem.spent((np.abs(beams) ** 2).sum(axis=-1)))[..., None]
    heard = np.einsum("kjm,bjm->bkj", problem.gains[0], beams) * (1 - np.eye(users))
    shape = (heard**2 * rng.random((count, 1, users)) ** 0.1).sum(axis=-1)
    shape /= 1 + (np.abs(heard) ** 2).sum(axis=-1)
    return np.arctanh(np.abs(shape)), np.angle(shape)


@pytest.mark.parametrize("broadcast", [False, True])
def test_after_any_splits_each_design_is_in_some_cell_once_it_is_turned(broadcast):
    rng, problem = np.random.default_rng(0), one_draw(random_network(1, 3, 2, broadcast))
    cells = sectors.whole_discs(problem)
    for _ in range(9):
        cells = sectors.split(cells, rng.integers(3, size=len(cells))).reshape(-1, 3, 4)
    inner, outer, middle, half_width = np.moveaxis(cells, -1, 0)
    for depth, angle in zip(*shapes_of(problem, rng, 300), strict=True):
        turned = angle - angle[:, None, None]  # by each receiver's own angle in turn
        near = np.abs(np.angle(np.exp(1j * (turned - middle)))) <= half_width
        assert (near & (inner <= depth) & (depth <= outer)).all(axis=-1).any()


@np.errstate(invalid="ignore")
def test_the_checks_peaks_match_sampling():
    rng, problem = np.random.default_rng(0), one_draw(random_network(1, 3, 2))
    u, w = rng.normal(size=(2, 40, 3, 3))
    inner, outer = np.sort(rng.uniform(0, 2, (2, 40, 3)), axis=0)
    cells = np.stack([inner, outer, *rng.uniform(0, np.pi, (2, 40, 3))], axis=-1)
    steps = np.linspace(0, 1, 101)[:, None, None]
    depth, angle = (
        (inner + steps * (outer - inner))[:, None],
        cells[..., 2] + (2 * steps - 1) * cells[..., 3],
    )
    across = w[..., 1] * np.cos(angle) + w[..., 2] * np.sin(angle)
    sampled = (w[..., 0] * np.cosh(depth) + np.sinh(depth) * across).max(axis=(0, 1))
    excess = proof._peak_on_sector(w, cells) - sampled
    assert 0 < excess.min() <= excess.max() < 0.01

    # Each transmitter's best is silence, or a real signal on one beam at full power.
    beams = gaussian(rng, 20_000, 3, 2)
    heard = np.einsum(
        "kjm,bjm->bjk", problem.gains[0], beams / np.linalg.norm(beams, axis=-1)[..., None]
    )
    vectors = np.stack([np.abs(heard) ** 2, (heard**2).real, (heard**2).imag], axis=-1)
    earned = np.einsum("nkc,bjkc->nbj", u, vectors)
    earned -= np.einsum("nkc,bjkc,jk->nbj", w, vectors, 1 - np.eye(3))
    sampled = earned.max(axis=1).clip(0).sum(axis=1) + (u - w)[..., 0].sum(axis=1)
    excess = proof._peak_on_designs(problem, u, w) - sampled
    assert 0 < excess.min() <= excess.max() < 0.01 * np.abs(sampled).max()


@pytest.mark.parametrize("scale", [1e-162, 1.0, 1e160])
def test_no_vectors_of_any_size_close_a_cell_that_holds_a_design(scale):
    net = igsopt.InterferenceChannel([[[[3], [0.9]], [[0.9], [3]]]])
    problem, level = one_draw(net), igsopt.solve(net, "proper").value[0] - 0.1
    rng, (u, w) = np.random.default_rng(0), np.zeros((2, 5000, 2, 3))
    u[..., 0], w[..., 0] = (scale * rng.uniform(1, most, (5000, 1)) for most in (2, 12))
    cells = sectors.whole_discs(problem).repeat(5000, axis=0)
    assert not proof.refutes(problem, cells, level, u, w).any()


def test_a_vanishing_capacity_is_still_above_the_value():
    design = igsopt.solve(igsopt.BroadcastChannel([[1, 0], [0, 1e-13]]), "optimal")
    assert 0 < design.value <= design.bound


def test_the_outer_bound_of_a_region_is_rounded_outwards():
    net = igsopt.InterferenceChannel(np.diag([1, 0.9])[..., None], power=0.2)
    points = igsopt.region(net, ["proper"], outer_bound=True).query("method == 'outer-bound'")
    assert ((points["rate_1"] >= np.log2(1.2)) | (points["rate_2"] >= np.log2(1.162))).all()


def lie_about_the_dual(monkeypatch):
    real = relaxation.relax

    def lying(*arguments):
        found = real(*arguments)
        return found._replace(w=found.w + np.array([0.2, 0, 0]) * found.u[..., :1])

    monkeypatch.setattr(relaxation, "relax", lying)


def overestimate_the_root(monkeypatch):
    real = relaxation._shape
    monkeypatch.setattr(relaxation, "_shape", lambda *given: 0.7 * real(*given))


def fail_every_solve(monkeypatch):
    real = relaxation.minimize

    def failing(*arguments):
        y, duals = real(*arguments)
        return np.nan * y, [np.nan * dual for dual in duals]

    monkeypatch.setattr(relaxation, "minimize", failing)


@pytest.mark.parametrize("fault", [lie_about_the_dual, overestimate_the_root, fail_every_solve])
def test_a_fault_in_the_solver_or_the_relaxation_closes_nothing_wrongly(monkeypatch, fault):
    net = random_network(1, 2, 1, seed=4)
    problem, optimum = one_draw(net), igsopt.solve(net, "optimal").value
    poor, settings = 0.1 * problem.matched_beams(), Settings(max_nodes=300)
    # With an incumbent that stays poor, only the check keeps the bound above the optimum.
    monkeypatch.setattr(search.Incumbent, "offer", lambda *_: None)
    fault(monkeypatch)
    assert search.design(problem, [Signals.proper(poor)], settings).bound >= optimum

    def trusting(problem, cells, level, u, w):
        return ~(proof._peak_on_designs(problem, *np.nan_to_num([u, w])) > 0)

    monkeypatch.setattr(proof, "refutes", trusting)
    assert search.design(problem, [Signals.proper(poor)], settings).bound < optimum - 0.01
