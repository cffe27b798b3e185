"""The branch and bound as a whole: its bound is true at any limit, and it closes."""

import warnings
from fractions import Fraction

import numpy as np
import pytest

import igsopt
from benchmarks.hard_channels import FAMILIES, hard_batch, violations
from benchmarks.slsqp import slsqp_value
from igsopt.methods.bounds.capacity_region import two_user_capacity
from igsopt.methods.optimal.method import Optimal
from igsopt.methods.settings import Settings
from igsopt.model.signals import Signals
from tests.helpers import (
    brute_force_siso,
    gaussian,
    one_draw,
    paper_network,
    random_network,
    z_channel,
)

LIMITS = (1, 6, 40, 200_000)


def at_each_limit(net, profile=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", igsopt.AccuracyWarning)
        return [igsopt.solve(net, "optimal", profile, max_nodes=limit) for limit in LIMITS]


@pytest.mark.slow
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
    found = Optimal().design(problem, [Signals.steady(poor)], Settings())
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


def test_a_vanishing_capacity_is_still_above_the_value():
    design = igsopt.solve(igsopt.BroadcastChannel([[1, 0], [0, 1e-13]]), "optimal")
    assert 0 < design.value <= design.bound


def test_the_outer_bound_of_a_region_is_rounded_outwards():
    net = igsopt.InterferenceChannel(np.diag([1, 0.9])[..., None], power=0.2)
    points = igsopt.region(net, ["proper"], outer_bound=True).query("method == 'outer-bound'")
    assert ((points["rate_1"] >= np.log2(1.2)) | (points["rate_2"] >= np.log2(1.162))).all()


STALLING = igsopt.InterferenceChannel(
    np.array([[-2.4, -3.1], [2.7 - 2.2j, -1.1 + 1.2j]])[..., None], power=1e5
)


@pytest.mark.slow
@pytest.mark.parametrize("net", [STALLING, paper_network("H1")])
def test_a_tighter_tolerance_never_gives_a_looser_bound_and_a_stall_is_named(net):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        designs = [igsopt.solve(net, "optimal", tolerance=10.0**-n) for n in (2, 7, 9)]
    assert (np.diff([design.bound for design in designs]) <= 1e-9).all()
    assert designs[0].status == "certified"
    assert max(design.nodes for design in designs) < Settings.max_nodes
    assert len(caught) == sum(design.status != "certified" for design in designs)
    assert all("runs out of digits" in str(warning.message) for warning in caught)


@pytest.mark.slow
def test_one_hard_draw_gives_the_same_digits_on_any_number_of_threads():
    net = random_network(1, 4, 1, power=30.0, seed=2)
    one, two = (igsopt.solve(net, "optimal", threads=threads) for threads in (1, 2))
    assert one.nodes > 4000
    assert (one.nodes, one.bound, one.value) == (two.nodes, two.bound, two.value)


def test_the_capacity_of_nearly_parallel_users_is_not_rounded_down():
    rng = np.random.default_rng(0)
    first = 1e8 * gaussian(rng, 50, 2)
    gains = np.stack([first, first + gaussian(rng, 50, 2)], axis=1)
    for (a, b), (c, d) in gains:
        found = two_user_capacity(np.array([[[a, b], [c, d]]]), np.full((1, 2), 0.5))[0]
        # Half the power for each user is one design, whose sum rate is exact in fractions.
        (ar, br, cr, dr), (ai, bi, ci, di) = (
            [Fraction(part(x)) for x in (a, b, c, d)] for part in (np.real, np.imag)
        )
        area = (ar * dr - ai * di - br * cr + bi * ci) ** 2
        area += (ar * di + ai * dr - br * ci - bi * cr) ** 2
        power = sum(x * x for x in (ar, br, cr, dr, ai, bi, ci, di))
        assert found >= np.log2(float(1 + power / 2 + area / 4)) - 1e-12
