"""Nothing that a solver says is believed without proof."""

import numpy as np
import pytest

import igsopt
from igsopt.methods.paper import relaxation_cvxpy
from igsopt.methods.proper import socp
from igsopt.methods.proper.covariance_program import covariance_program
from igsopt.methods.proper.duality import newton
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.solvers import kernel
from igsopt.solvers.bisection import Probe, bisect
from igsopt.solvers.certificate import out_of_reach
from igsopt.solvers.small_matrices import diagonalize_pair, smallest_eigenvalue
from tests.helpers import gaussian, random_network


def test_no_multipliers_refute_a_level_that_is_reached():
    program = covariance_program(
        Problem(
            random_network(50, 3, 2).unit_links(), np.arange(3), Profile(np.full((50, 3), 1 / 3))
        )
    )
    result = kernel.maximize(program, np.full(50, 3e-7), careful=False)
    assert out_of_reach(program, result.bound, result.multipliers).all()
    rng = np.random.default_rng(0)
    for spread in (0, 1e-6, 1e-3, 1, np.nan):
        guess = result.multipliers * np.exp(spread * rng.normal(size=result.multipliers.shape))
        assert not out_of_reach(program, result.level, guess).any()


@pytest.mark.parametrize("fault", ["low bound", "nan", "over budget"])
def test_a_lying_kernel_is_caught_and_the_draw_falls_back(monkeypatch, fault):
    net = random_network(3, 3, 2)
    monkeypatch.setattr(newton, "_MAX_STEPS", 1)  # So that duality leaves every draw open.
    honest, real = igsopt.solve(net, "proper"), kernel.maximize

    def lying(program, *arguments):
        result = real(program, *arguments)
        hit = program.ceiling == program.ceiling[0]
        if fault == "low bound":
            result.bound[hit] -= 0.1
        else:
            result.factor[hit, 0] *= np.nan if fault == "nan" else 3
        return result

    monkeypatch.setattr(kernel, "maximize", lying)
    design = igsopt.solve(net, "proper", solver="clarabel")
    assert design.fallback.tolist() == [True, False, False]
    assert (design.solver, honest.solver) == ("CLARABEL", None)
    np.testing.assert_allclose(design.value, honest.value, atol=1e-5)
    assert (design.bound >= honest.value).all()
    assert np.array_equal(design.precoder[1:], honest.precoder[1:])


def test_a_failing_solver_widens_the_gap_and_never_lowers_the_bound(monkeypatch):
    net = random_network(2, 3, 2)
    honest = igsopt.solve(net, "proper")
    for module in (socp, relaxation_cvxpy):
        monkeypatch.setattr(module, "try_solve", lambda *_: False)
    with pytest.warns(igsopt.AccuracyWarning, match="2 of 2 draws"):
        design = igsopt.solve(net, "proper", engine="cvxpy")
    assert (design.bound > honest.value).all()
    assert (design.value > 0).all()


def test_bisection_works_around_levels_where_the_solver_fails():
    def probe(level):
        if 0.45 < level < 0.55:
            return None
        return Probe(np.array(min(level, 0.7)), min(level, 0.7), level > 0.7)

    point, bound = bisect(probe, Probe(np.array(0.0), 0.0, False), 1.0, 1e-7)
    assert point == pytest.approx(0.7, abs=1e-7)
    assert 0.7 < bound <= 0.7 + 1e-7


@pytest.mark.parametrize("size", [1, 2, 3])
def test_small_matrices_match_lapack_and_spare_a_bad_ones_neighbours(size):
    factors = gaussian(np.random.default_rng(0), 2, 1, 6, size, size)
    primal, dual = factors @ factors.conj().mT
    primal, dual = (primal.real, dual.real) if size == 1 else (primal, dual)
    smallest = smallest_eigenvalue(primal.real + primal.imag)
    np.testing.assert_allclose(smallest, np.linalg.eigvalsh(primal)[..., 0])
    primal[0, 0] *= -1
    with np.errstate(all="ignore"):
        scaling, diagonal = diagonalize_pair(primal, dual)
    assert not np.isfinite(scaling[0, 0]).all()
    scaling, diagonal = scaling[0, 1:], diagonal[0, 1:, :, None] * np.eye(size)
    np.testing.assert_allclose(scaling @ diagonal @ scaling.conj().mT, primal[0, 1:], atol=1e-10)
    np.testing.assert_allclose(scaling.conj().mT @ dual[0, 1:] @ scaling, diagonal, atol=1e-10)
