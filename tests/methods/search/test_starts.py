"""The starts that come from the channel, and those from the neighbours on a region's boundary."""

import numpy as np
import pytest

import igsopt
from benchmarks.rivals import mimo, splitting
from igsopt.model.scaling import amplitude
from tests.helpers import random_network


@pytest.mark.parametrize("method", ["proper", "joint", "proper-split", "joint-split"])
@pytest.mark.parametrize("posed", [{}, {"weights": np.ones(6)}, {"min_rates": 0.2}], ids=list)
def test_the_starts_from_the_channel_alone_pass_the_textbook(method, posed):
    net = igsopt.BroadcastChannel(random_network(3, 6, 3, True).h, 100, tx_evm=0.02)
    ours, textbook = (igsopt.solve(net, name, effort=0, **posed) for name in (method, "rzf"))
    assert ours.met.all()
    sign = 1 if ours.objective.higher_is_better else -1
    assert (sign * ours.value >= sign * textbook.value).all()


def test_three_links_reach_the_best_alignment():
    h = igsopt.draw_channels(4, 3, 4, seed=31, rx_antennas=4) * amplitude(50)
    design = igsopt.solve(igsopt.Network(h), "proper", weights=np.ones(3), effort=0)
    assert (design.value >= mimo.aligned_sum_rate(h)).all()


def test_a_crowd_gets_a_strong_common_stream():
    h = igsopt.draw_channels(4, 16, 8, seed=31, network="broadcast") * amplitude(30)
    design = igsopt.solve(igsopt.BroadcastChannel(h), "proper-split", effort=0)
    assert design.value.mean() >= 0.99 * 16 * splitting.least_rate(h).mean()


def test_a_profile_finds_the_optimum_of_its_neighbour():
    real, imaginary = np.random.default_rng(0).normal(size=(2, 2, 2, 2, 20))
    net = igsopt.InterferenceChannel((real + 1j * imaginary)[..., 2] / np.sqrt(2), 10)
    table = igsopt.region(net, ["joint"])
    values = (table.rate_1 + table.rate_2)[31:34]  # at the shares 0.3875, 0.4 and 0.4125
    np.testing.assert_allclose(values, [2.269, 2.274, 2.280], atol=6e-4)


@pytest.mark.slow
def test_a_boundary_never_turns_back():
    for h in igsopt.draw_channels(25, 2, 1, seed=31):
        table = igsopt.region(igsopt.InterferenceChannel(h, 100), ["joint"])
        assert np.diff(table.rate_1).min() >= -1e-9
        assert np.diff(table.rate_2).max() <= 1e-9
