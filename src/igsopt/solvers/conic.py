"""Choose a conic solver for CVXPY, and call it without reading anything into a failure."""

import sys
import warnings
from functools import cache
from typing import Any

_OPTIONS: dict[str, dict[str, Any]] = {
    "CLARABEL": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10, "max_threads": 1},
    "MOSEK": {
        # At these tolerances MOSEK often ends as "unknown". Our certificate judges such a point.
        "accept_unknown": True,
        "mosek_params": {
            "MSK_IPAR_NUM_THREADS": 1,
            "MSK_DPAR_INTPNT_CO_TOL_REL_GAP": 1e-10,
            "MSK_DPAR_INTPNT_CO_TOL_PFEAS": 1e-10,
            "MSK_DPAR_INTPNT_CO_TOL_DFEAS": 1e-10,
        },
    },
}

MAX_CONIC_USERS = 48
"""The limit of the cvxpy engine, and so of the fallback to it."""
_GET_A_LICENCE = (
    "Get a licence (free for academics) at https://www.mosek.com/products/academic-licenses/ "
    "and save it as ~/mosek/mosek.lic"
)
_CHECK_THE_SERVER = "Check that the licence server runs and can be reached"
_ADVICE = {
    "MSK_RES_ERR_MISSING_LICENSE_FILE": _GET_A_LICENCE,
    "MSK_RES_ERR_LICENSE_EXPIRED": "Renew the licence at https://www.mosek.com/",
    "MSK_RES_ERR_LICENSE_VERSION": "Install a version of mosek that the licence covers",
    "MSK_RES_ERR_LICENSE_FEATURE": "Get a licence with both of the features PTS and PTON",
    "MSK_RES_ERR_LICENSE_MAX": "Wait until one of the licence's tokens is free",
    "MSK_RES_ERR_LICENSE_SERVER": _CHECK_THE_SERVER,
    "MSK_RES_ERR_LICENSE_CANNOT_CONNECT": _CHECK_THE_SERVER,
}
_OTHER_ADVICE = "Look that error up at https://docs.mosek.com/"
_OR_CLARABEL = "or use the solver CLARABEL, which needs no licence"

_mosek_errors: list[str] = []  # Once MOSEK has broken down, `auto` no longer chooses it.


@cache
def mosek_obstacle() -> str | None:
    """Return why MOSEK cannot solve and what to do, or None. CVXPY lists it even unlicensed."""
    try:
        import mosek
    except ImportError:
        return f"the mosek package is not installed (pip install mosek). {_GET_A_LICENCE}"
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)
            # Second-order and semidefinite cones need the nonlinear extension too.
            environment.checkoutlicense(mosek.feature.pton)
    except mosek.Error as error:
        return _explained(error)
    return None


def _explained(error: Any) -> str:
    """Return a MOSEK error's name and message, and then our advice."""
    import mosek

    name, meaning = mosek.Env.getcodedesc(error.errno)
    message = (error.msg or meaning).strip().rstrip(".")  # A failed checkout has no message.
    return f"{name} ({int(error.errno)}): {message}. {_ADVICE.get(name, _OTHER_ADVICE)}"


def choose_solver(name: str | None) -> str:
    """Return CVXPY's name for the solver. None means MOSEK if licensed, and Clarabel if not."""
    if name is None:
        return "CLARABEL" if _mosek_errors or mosek_obstacle() else "MOSEK"
    if not isinstance(name, str) or name.upper() not in _OPTIONS:
        raise ValueError(f"solver must be 'MOSEK' or 'CLARABEL', not {name!r}")
    if name.upper() == "MOSEK" and (obstacle := mosek_obstacle()):
        raise ValueError(f"MOSEK cannot run: {obstacle}, {_OR_CLARABEL}")
    return name.upper()


def try_solve(problem: Any, solver: str | None) -> bool:
    """Solve a CVXPY problem, and tell whether that gave a point and duals worth checking."""
    import cvxpy

    name = choose_solver(solver)
    with warnings.catch_warnings():
        # Callers check the point and the duals, which says more than "may be inaccurate".
        warnings.filterwarnings("ignore", message="Solution may be inaccurate")
        try:
            # A warm start would make each problem depend on the one before it.
            problem.solve(solver=name, warm_start=False, **_OPTIONS[name])
        except cvxpy.SolverError:
            return False
        except getattr(sys.modules.get("mosek"), "Error", ()) as error:
            stopped = f"MOSEK stopped: {_explained(error)}"
            if solver is not None:
                raise ValueError(f"{stopped}, {_OR_CLARABEL}") from error
            _mosek_errors.append(stopped)
            warnings.warn(f"{stopped}. Going on with Clarabel", stacklevel=1)
            return try_solve(problem, None)
    return problem.status in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE)
