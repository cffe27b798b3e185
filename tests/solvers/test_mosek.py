from types import SimpleNamespace

import numpy as np
import pytest

import igsopt
from igsopt.methods.paper.relaxation_cvxpy import PseudoCovarianceSdp
from igsopt.methods.proper.socp import BeamformingSocp
from igsopt.solvers import conic
from igsopt.solvers.conic import mosek_obstacle
from tests.helpers import paper_network, random_network
from tests.solvers.mosek_stand_in import solve_with_clarabel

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
def licence(monkeypatch):
    """A mock of the licence alone. `errors` has the code with which a feature is refused."""
    mosek = pytest.importorskip("mosek")
    state = SimpleNamespace(errors={})

    def check_out(environment, feature):
        if code := state.errors.get(feature.__name__):
            raise mosek.Error(getattr(mosek.rescode, code), "")

    monkeypatch.setattr(mosek.Env, "checkoutlicense", check_out)
    monkeypatch.setattr(conic, "mosek_obstacle", mosek_obstacle.__wrapped__)
    monkeypatch.setattr(conic, "_mosek_errors", [])
    return state


@pytest.fixture
def mock_mosek(monkeypatch, licence):
    """CVXPY builds and reads a real MOSEK task, but Clarabel solves it, `licensed_solves` times."""
    mosek = pytest.importorskip("mosek")
    state = SimpleNamespace(licensed_solves=10**6, status="optimal", tasks=[])

    def optimize(task):
        if len(state.tasks) >= state.licensed_solves:
            raise mosek.Error(mosek.rescode.err_license_server, "The server is not responding.")
        threads = task.getintparam(mosek.iparam.num_threads)
        gap = task.getdouparam(mosek.dparam.intpnt_co_tol_rel_gap)
        state.tasks.append(SimpleNamespace(threads=threads, gap=gap, matrices=task.getnumbarvar()))
        solve_with_clarabel(task)
        return mosek.rescode.ok

    monkeypatch.setattr(mosek.Task, "optimize", optimize)
    monkeypatch.setattr(mosek.Task, "getsolsta", lambda *_: getattr(mosek.solsta, state.status))
    return state


@pytest.mark.parametrize(
    ("feature", "code", "message"),
    [
        ("pts", "err_missing_license_file", r"MISSING_LICENSE_FILE \(1008\): .*Get a licence"),
        ("pts", "err_license_expired", r"LICENSE_EXPIRED \(1001\): The license has expired. Renew"),
        ("pts", "err_license_max", "LICENSE_MAX .*Wait"),
        ("pts", "err_license_cannot_connect", "CANNOT_CONNECT .*Check that the licence server"),
        ("pts", "err_flexlm", "FLEXLM .*Look that error up"),
        ("pton", "err_license_feature", "LICENSE_FEATURE .*PTON"),
    ],
)
def test_a_licence_error_keeps_its_name_and_gets_its_own_advice(licence, feature, code, message):
    assert conic.choose_solver(None) == "MOSEK"
    licence.errors[feature] = code
    assert conic.choose_solver(None) == "CLARABEL"
    with pytest.raises(ValueError, match=f"MOSEK cannot run: MSK_RES_ERR_.*{message}.*CLARABEL"):
        conic.choose_solver("MOSEK")


@pytest.mark.skipif(LICENSED, reason="a MOSEK licence works here")
def test_the_real_optimizers_refusal_keeps_its_name(licence):
    with pytest.raises(ValueError, match=r"MOSEK stopped: MSK_RES_ERR_\w+ .*CLARABEL"):
        igsopt.solve(paper_network("H1"), engine="cvxpy", solver="MOSEK")


@pytest.mark.parametrize("status", ["optimal", "unknown"])
def test_points_and_duals_come_back_through_cvxpy_and_earn_our_certificate(mock_mosek, status):
    mock_mosek.status = status
    design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert (design.solver, design.gap <= 1e-5) == ("MOSEK", True)
    np.testing.assert_allclose(design.bound, igsopt.solve(paper_network("H1")).bound, atol=1e-3)
    assert {task.matrices for task in mock_mosek.tasks} == {0, 1}  # the SOCP and the SDP
    assert {(task.threads, task.gap) for task in mock_mosek.tasks} == {(1, 1e-10)}


@pytest.mark.parametrize("status", ["prim_infeas_cer", "dual_infeas_cer", "prim_illposed_cer"])
def test_a_status_without_a_point_refutes_nothing(mock_mosek, status):
    mock_mosek.status, net = status, paper_network("H1")
    with pytest.warns(igsopt.AccuracyWarning):
        design = igsopt.solve(net, "proper", engine="cvxpy")
    assert design.bound >= igsopt.solve(net, "proper").value


def test_a_licence_lost_in_mid_run_falls_back_unless_mosek_was_named(mock_mosek):
    mock_mosek.licensed_solves = 3
    with pytest.warns(UserWarning, match="LICENSE_SERVER.*not responding.*Clarabel"):
        design = igsopt.solve(paper_network("H1"), engine="cvxpy")
    assert (design.solver, design.gap <= 1e-5) == ("CLARABEL", True)
    with pytest.raises(ValueError, match=r"MOSEK stopped: .*not responding"):
        igsopt.solve(paper_network("H1"), engine="cvxpy", solver="MOSEK")
