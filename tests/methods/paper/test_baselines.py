import cvxpy as cp
import numpy as np
import pytest

import igsopt
from igsopt.study.workflow.fingerprint import sources
from tests.helpers import brute_force_siso, random_network
from tests.sandbox import ROOT


@pytest.mark.parametrize("broadcast", [False, True])
@pytest.mark.parametrize("power", [0.1, 10.0, 1e4])
def test_socp_and_sdr_agree(power, broadcast):
    net = random_network(200, 2, 1, broadcast, power)
    socp, sdr = (igsopt.solve(net, method, [0.3, 0.7]) for method in ("separate-socp", "separate"))
    np.testing.assert_allclose(socp.value, sdr.value, atol=1e-5)
    np.testing.assert_allclose(socp.bound, sdr.bound, atol=1e-5)


def test_the_socp_baseline_imports_nothing_of_the_sdr():
    used = {path.stem for path in sources(ROOT / "src/igsopt/methods/paper/separate_socp.py")}
    assert not used & {"relaxation", "randomization", "improper_beams", "kernel", "fractional"}


def socp_margin(squares, gain, phase):
    """(P1.5) at a fixed phase and gain: |[1, sqrt(g) w z]| >= |[sqrt(g), m z]| has a cone form."""
    x, margin, ratio = cp.Variable(2, nonneg=True), cp.Variable(), 2**gain
    constraints = [x <= 1]
    for k, other in (0, 1), (1, 0):
        m = squares[k] * [1, np.exp(1j * phase)] / (1 + np.abs(squares[k]).sum())
        w = abs(squares[k, other]) / (1 + abs(squares[k, other]))
        inside = cp.hstack([np.sqrt(ratio - 1), m.real @ x, m.imag @ x])
        constraints.append(cp.norm(inside) + margin <= np.sqrt(ratio) * w * x[other])
    return cp.Problem(cp.Maximize(margin), constraints).solve(solver="CLARABEL")


def test_the_socp_baseline_matches_a_real_socp():
    net = random_network(6, 2, 1)
    proper, design = igsopt.solve(net, "proper"), igsopt.solve(net, "separate-socp")
    gaining = np.flatnonzero(design.value - proper.value > 0.01)[:3]
    assert len(gaining) == 3
    for draw in gaining:
        beams, gain = proper.precoder[draw, :, 0], (design.value - proper.value)[draw]
        squares, z = (
            (net.h[draw, ..., 0] * beams) ** 2,
            design.pseudo_covariance[draw].ravel() / beams**2,
        )
        best = np.angle(z[1] / z[0])
        assert socp_margin(squares, gain - 1e-4, best) > 0
        phases = best + np.r_[np.linspace(-np.pi, np.pi, 25), -0.02, 0.02]
        assert all(socp_margin(squares, gain + 1e-4, phase) < 0 for phase in phases)


def test_joint_sdr_against_brute_force():
    net = random_network(8, 2, 1)
    design = igsopt.solve(net, "joint-sdr")
    levels = np.linspace(0.25, 10, 40)
    powers = [np.array(pair) for c in levels for pair in ((c, 10), (10, c))]
    searched = np.array([brute_force_siso(h, powers, 12) for h in net.h])
    assert (design.bound >= searched).all()
    assert design.value.mean() >= 0.98 * searched.mean()
    assert design.bound.mean() <= 1.15 * searched.mean()


@pytest.mark.parametrize("method", ["separate-socp", "joint-sdr"])
@pytest.mark.parametrize("size", [(3, 1), (2, 2), (1, 1)])
def test_other_sizes_are_refused(method, size):
    with pytest.raises(ValueError, match=f"{method} needs K = 2 users and M = 1"):
        igsopt.solve(random_network(1, *size), method)
