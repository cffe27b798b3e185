import numpy as np
import pytest

import igsopt
from benchmarks.peers import direct_clarabel, literal_cvxpy
from igsopt.methods.paper.separate import Separate
from igsopt.methods.proper.convex import ConvexProper
from igsopt.methods.runner import run_stage
from igsopt.methods.settings import Settings
from igsopt.model.batch import Batch
from tests.helpers import brute_force_siso, paper_network, random_network

ENGINES = ["batched", "cvxpy"]


@pytest.mark.parametrize("engine", ENGINES)
def test_symmetric_single_antenna_users_have_a_closed_form(engine):
    net = igsopt.InterferenceChannel((0.5 + 0.5 * np.eye(4))[..., None], power=20.0, noise=2.0)
    expected = 4 * np.log2(1 + 20 / (2 + 3 * 0.25 * 20))
    assert igsopt.solve(net, "proper", engine=engine).value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("engine", ENGINES)
def test_orthogonal_broadcast_users_split_the_power(engine):
    net = igsopt.BroadcastChannel(np.diag([1.0, 2.0]), power=10.0, noise=[1.0, 2.0])
    expected = 2 * np.log2(1 + 10 / (1 + 0.5))
    assert igsopt.solve(net, engine=engine).value == pytest.approx(expected, abs=1e-6)


def test_per_user_power_and_noise_fold_into_the_channel():
    power, noise = np.array([1.0, 5.0, 30.0]), np.array([0.5, 1.0, 3.0])
    net = random_network(5, 3, 2, power=power, noise=noise)
    folded = igsopt.InterferenceChannel(net.h * np.sqrt(power[:, None] / noise[:, None, None]))
    np.testing.assert_allclose(igsopt.solve(net).value, igsopt.solve(folded).value, atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("broadcast", [False, True])
@pytest.mark.parametrize(
    ("users", "antennas", "power"), [(2, 1, 1e4), (3, 2, 10.0), (5, 2, 10.0), (2, 3, 0.1)]
)
def test_the_engines_agree(users, antennas, power, broadcast):
    net = random_network(3, users, antennas, broadcast, power)
    ours, theirs = (igsopt.solve(net, "proper", engine=engine) for engine in ENGINES)
    np.testing.assert_allclose(ours.value, theirs.value, atol=1e-5)
    separate = igsopt.solve(net)
    batch = Batch(net, ours.objective)
    beams = run_stage(ConvexProper(), batch, Settings())
    same_beams = run_stage(Separate(), batch, Settings(engine="cvxpy"), [beams]).found
    np.testing.assert_allclose(same_beams.bound, separate.bound, atol=1e-5)
    np.testing.assert_allclose(igsopt.solve(net, engine="cvxpy").value, separate.value, atol=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("peer", [direct_clarabel, literal_cvxpy])
def test_a_script_that_shares_no_code_agrees(peer):
    net = random_network(1, 3, 2)
    proper, bound, _ = peer(net.unit_links().squeeze(-2)[0])
    assert igsopt.solve(net, "proper").value == pytest.approx(proper, abs=1e-5)
    assert igsopt.solve(net).bound == pytest.approx(bound, abs=1e-3)


def test_two_users_reach_what_brute_force_finds_for_the_same_powers():
    net = random_network(4, 2, 1)
    design = igsopt.solve(net)
    for h, covariance, value in zip(net.h, design.covariance, design.value, strict=True):
        assert value - 0.01 <= brute_force_siso(h, [covariance.real.ravel()], 60) <= value + 1e-6


@pytest.mark.parametrize("antennas", [1, 2])
@pytest.mark.parametrize("real", [False, True])
def test_the_relaxation_is_tight_for_two_users_without_sampling(antennas, real):
    h = random_network(200, 2, antennas).h
    design = igsopt.solve(igsopt.InterferenceChannel(h.real if real else h, 10.0), trials=1)
    assert (design.bound - design.value).max() <= 1e-5


@pytest.mark.parametrize("engine", ENGINES)
def test_a_user_with_rate_to_spare_does_not_block_the_gain(engine):
    h = np.zeros((3, 3, 2), complex)
    h[:2, :2], h[2, 2] = paper_network("H1").h, [0.46, 0]
    net = igsopt.InterferenceChannel(h, power=10.0)
    expected = 1.5 * igsopt.solve(paper_network("H1")).value
    assert igsopt.solve(net, engine=engine).value == pytest.approx(expected, abs=1e-3)


def test_more_trials_help_and_the_seed_and_variance_matter():
    net = random_network(40, 5, 1)
    usual = igsopt.solve(net)
    few = igsopt.solve(net, trials=10)
    assert (few.value <= usual.value + 1e-12).all()
    assert few.value.mean() < usual.value.mean()
    for change in ({"seed": 1}, {"sample_variance": 2.0}):
        other = igsopt.solve(net, **change)
        assert np.array_equal(other.bound, usual.bound)
        assert not np.allclose(other.value, usual.value)
