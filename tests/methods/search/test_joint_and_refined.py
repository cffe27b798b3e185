import numpy as np
import pytest

import igsopt
from benchmarks.slsqp import slsqp_value
from benchmarks.timing import rayleigh
from tests.helpers import paper_network, random_network


@pytest.mark.slow
@pytest.mark.parametrize(("users", "antennas"), [(2, 1), (3, 2), (4, 2)])
def test_joint_keeps_up_with_slsqp(users, antennas):
    h = random_network(5, users, antennas).h * np.logspace(0, 2, 5)[:, None, None, None]
    ours = igsopt.solve(igsopt.InterferenceChannel(h), "joint").value
    assert ours.mean() >= 0.995 * np.mean([slsqp_value(gains) for gains in h])


@pytest.mark.parametrize("name", ["H1", "H2", "BC"])
def test_region_boundaries_have_no_dents(name):
    shares = np.linspace([0, 1], [1, 0], 81)
    points = igsopt.solve(paper_network(name), "joint", shares).value[:, None] * shares
    # A rate region holds everything below a point of it, so its boundary is monotone.
    assert np.diff(points[:, 0]).min() > -1e-3
    assert np.diff(points[:, 1]).max() < 1e-3


def test_the_joint_rate_grows_with_the_snr_and_leaves_separate_behind():
    h = random_network(8, 3, 2).h * np.logspace(0, 2, 5)[:, None, None, None, None]
    joint, separate = (
        igsopt.solve(igsopt.InterferenceChannel(h), m).value for m in ("joint", "separate")
    )
    assert (np.diff(joint, axis=0) > 0).all()
    assert joint[3].mean() > 1.3 * separate[3].mean()


def test_joint_handles_a_size_that_needs_limited_memory():
    net = random_network(1, 10, 5, power=100.0)
    assert igsopt.solve(net, "joint", effort=0.1).value > 1.1 * igsopt.solve(net).value


@pytest.mark.slow
@pytest.mark.parametrize("antennas", [1, 2])
def test_refined_keeps_the_beamformers_and_closes_most_of_the_gap(antennas):
    net = igsopt.InterferenceChannel(rayleigh(1000, 6, antennas))  # The hardest cells of Table I.
    proper, separate, refined = (igsopt.solve(net, m) for m in ("proper", "separate", "refined"))
    np.testing.assert_allclose(refined.covariance, proper.covariance, atol=1e-12)
    assert np.array_equal(refined.bound, separate.bound)
    assert ((refined.bound - proper.value) / (refined.value - proper.value)).mean() <= 1.25
