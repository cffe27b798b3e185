import cvxpy
import numpy as np
import pytest

import igsopt
from igsopt.methods.paper.proper_cvxpy import BeamformingSocp
from igsopt.methods.paper.relaxation_cvxpy import PseudoCovarianceSdp
from igsopt.solvers import conic
from igsopt.solvers.conic import mosek_obstacle
from tests.helpers import paper_network, random_network

LICENSED = mosek_obstacle() is None


@pytest.mark.skipif(LICENSED, reason="a MOSEK licence works here")
@pytest.mark.parametrize("engine", ["batched", "cvxpy"])
def test_mosek_by_name_without_a_licence_says_what_to_do(engine):
    with pytest.raises(ValueError, match=r"licence.*mosek\.com.*CLARABEL"):
        igsopt.solve(paper_network("H1"), engine=engine, solver="MOSEK")


def test_the_default_solver_follows_the_licence_and_is_recorded():
    design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert design.solver == ("MOSEK" if LICENSED else "CLARABEL")


@pytest.mark.parametrize(
    ("problem", "cone"),
    [
        (BeamformingSocp((0, 0, 1, 1, 2, 2), 3, False).margin, "soc"),
        (BeamformingSocp((0, 1) * 3, 3, True).margin, "soc"),
        (BeamformingSocp((0,) * 6, 3, False).power, "soc"),
        (PseudoCovarianceSdp(3).problem, "psd"),
    ],
)
def test_both_problems_compile_once_for_mosek(problem, cone):
    pytest.importorskip("mosek")
    for parameter in problem.parameters():
        parameter.value = np.ones(parameter.shape)
    _, chain, _ = problem.get_problem_data("MOSEK", enforce_dpp=True)
    assert chain.solver.name() == "MOSEK"
    assert getattr(problem._cache.param_prog.cone_dims, cone)


@pytest.mark.skipif(not LICENSED, reason="no MOSEK licence")
@pytest.mark.parametrize("broadcast", [False, True])
def test_mosek_agrees_with_the_batched_engine(broadcast):
    net = random_network(3, 3, 2, broadcast)
    design = igsopt.solve(net, engine="cvxpy", solver="MOSEK")
    assert design.gap.max() <= 1e-5
    np.testing.assert_allclose(design.bound, igsopt.solve(net).bound, atol=1e-3)


@pytest.fixture
def mock_mosek(monkeypatch):
    """A mock, not MOSEK: Clarabel answers in its name, until `licensed_solves` are used up."""
    mosek, real = pytest.importorskip("mosek"), cvxpy.Problem.solve
    state = {"licensed_solves": 10**6}

    def solve(problem, solver, accept_unknown=False, mosek_params=None, **options):
        if solver == "MOSEK":
            if (left := state["licensed_solves"]) == 0:
                raise mosek.Error(mosek.rescode.err_license_server, "The server is not responding.")
            state["licensed_solves"] = left - 1
            if not accept_unknown:  # What CVXPY makes of the status "unknown".
                raise cvxpy.SolverError
            options |= conic._OPTIONS["CLARABEL"]
        return real(problem, solver="CLARABEL", **options)

    monkeypatch.setattr(conic, "mosek_obstacle", lambda: None)
    monkeypatch.setattr(conic, "_mosek_errors", [])
    monkeypatch.setattr(cvxpy.Problem, "solve", solve)
    return state


def test_a_point_of_unknown_status_is_judged_by_our_certificate(mock_mosek):
    design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert (design.solver, design.gap <= 1e-5) == ("MOSEK", True)


def test_a_licence_lost_in_mid_run_falls_back_unless_mosek_was_named(mock_mosek):
    mock_mosek["licensed_solves"] = 3
    with pytest.warns(UserWarning, match="not responding.*Clarabel"):
        design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert (design.solver, design.gap <= 1e-5) == ("CLARABEL", True)
    with pytest.raises(ValueError, match=r"MOSEK stopped: .*not responding"):
        igsopt.solve(paper_network("H1"), engine="cvxpy", solver="MOSEK")
