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


_mosek_errors: list[str] = []  # Once MOSEK has broken down, `auto` no longer chooses it.


@cache
def mosek_obstacle() -> str | None:
    """Return why MOSEK cannot solve here, or None. CVXPY lists it even without a licence."""
    try:
        import mosek
    except ImportError:
        return "the mosek package is not installed (pip install mosek), and it needs a licence"
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)
    except mosek.Error as error:
        return f"it found no working licence (error {int(error.errno)})"
    return None


def choose_solver(name: str | None) -> str:
    """Return CVXPY's name for the solver. None means MOSEK if licensed, and Clarabel if not."""
    if name is None:
        return "CLARABEL" if _mosek_errors or mosek_obstacle() else "MOSEK"
    if not isinstance(name, str) or name.upper() not in _OPTIONS:
        raise ValueError(f"solver must be 'MOSEK' or 'CLARABEL', not {name!r}")
    if name.upper() == "MOSEK" and (obstacle := mosek_obstacle()):
        raise ValueError(
            f"MOSEK cannot run: {obstacle}. Get a licence (free for academics) at "
            "https://www.mosek.com/products/academic-licenses/ and save it as ~/mosek/mosek.lic, "
            "or use the solver CLARABEL, which needs none"
        )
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
            if solver is not None:
                raise ValueError(f"MOSEK stopped: {error}") from error
            _mosek_errors.append(str(error))
            warnings.warn(f"MOSEK stopped ({error}); going on with Clarabel", stacklevel=1)
            return try_solve(problem, None)
    return problem.status in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE)
