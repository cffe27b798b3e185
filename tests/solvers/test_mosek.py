import numpy as np
import pytest

import igsopt
from igsopt.methods.paper.proper_cvxpy import BeamformingSocp
from igsopt.methods.paper.relaxation_cvxpy import PseudoCovarianceSdp
from igsopt.solvers.conic import mosek_obstacle
from tests.helpers import paper_network, random_network

LICENSED = mosek_obstacle() is None


@pytest.mark.skipif(LICENSED, reason="a MOSEK licence works here")
@pytest.mark.parametrize("engine", ["batched", "cvxpy"])
def test_mosek_by_name_without_a_licence_says_what_to_do(engine):
    with pytest.raises(ValueError, match=r"no working licence.*mosek\.com.*CLARABEL"):
        igsopt.solve(paper_network("H1"), engine=engine, solver="MOSEK")


def test_the_default_solver_follows_the_licence_and_is_recorded():
    design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert design.solver == ("MOSEK" if LICENSED else "CLARABEL")


@pytest.mark.parametrize(
    ("model", "cone"),
    [
        (BeamformingSocp(3, 2, False), "soc"),
        (BeamformingSocp(3, 2, True), "soc"),
        (PseudoCovarianceSdp(3), "psd"),
    ],
)
def test_both_problems_compile_once_for_mosek(model, cone):
    for parameter in model.problem.parameters():
        parameter.value = np.ones(parameter.shape)
    _, chain, _ = model.problem.get_problem_data("MOSEK", enforce_dpp=True)
    assert chain.solver.name() == "MOSEK"
    assert getattr(model.problem._cache.param_prog.cone_dims, cone)


@pytest.mark.skipif(not LICENSED, reason="no MOSEK licence")
@pytest.mark.parametrize("broadcast", [False, True])
def test_mosek_agrees_with_the_batched_engine(broadcast):
    net = random_network(3, 3, 2, broadcast)
    design = igsopt.solve(net, engine="cvxpy", solver="MOSEK")
    assert design.gap.max() <= 1e-5
    np.testing.assert_allclose(design.bound, igsopt.solve(net).bound, atol=1e-3)
