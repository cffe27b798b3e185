"""The methods' names. A new method is a subclass of `Method`, plus a line here.

Nothing is imported before it is asked for, so a job loads, and reruns for, only its own method.
"""

from functools import cache

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import Method, method_at
from igsopt.model.solution import CERTIFIED, FEASIBLE
from igsopt.solvers.conic import MAX_CONIC_USERS

# Of several classes, the first that takes the problem runs.
METHODS = {
    "proper": ["proper.convex.ConvexProper", "search.proper.SearchedProper"],
    "separate": ["paper.separate.Separate"],
    "separate-socp": ["paper.separate_socp.SeparateSocp"],
    "joint-sdr": ["paper.joint_sdr.JointSdr"],
    "refined": ["search.refined.Refined"],
    "joint": ["search.joint.Joint"],
    "optimal": ["optimal.method.Optimal"],
    "mrt": ["textbook.mrt.MaximumRatio"],
    "zf": ["textbook.zf.ZeroForcing"],
    "rzf": ["textbook.rzf.RegularizedZeroForcing"],
    "wmmse": ["textbook.wmmse.Wmmse"],
    "tdma": ["textbook.tdma.Tdma"],
    "proper-scheduled": ["scheduling.proper.ProperScheduled"],
    "joint-scheduled": ["scheduling.joint.JointScheduled"],
    "proper-split": ["search.proper_split.ProperSplit"],
    "joint-split": ["search.joint_split.JointSplit"],
}
DEFAULT_METHODS = ("proper", "separate", "joint")
CAPACITY, OUTER_BOUND = "dpc", "outer-bound"
BOUNDS = (CAPACITY, OUTER_BOUND)  # Curves that are no method's.


def method_for(name: str, case: Case) -> Method:
    """Return what runs under a name in this case, or what comes closest."""
    for path in METHODS[name]:
        if takes(method := _load(path), case):
            break
    return method


def takes(method: Method, case: Case) -> bool:
    """Tell whether a method takes this kind of problem, whatever its size."""
    refused = method.refuses(case)
    return refused is None or refused.is_for_size


def refusal(name: str, case: Case, engine: str = "batched") -> Refusal | None:
    """Say why a method does not apply, if it does not."""
    method = method_for(name, case)
    if takes(method, case) and engine == "cvxpy" and "engine" in method.settings:
        return case.limits_users(MAX_CONIC_USERS, " on the cvxpy engine") or method.refuses(case)
    return method.refuses(case)


def check_applies(name: str, case: Case, engine: str = "batched") -> None:
    """Raise a ValueError that says why a method does not apply, and which ones do."""
    if refused := refusal(name, case, engine):
        others = [other for other in METHODS if not refusal(other, case, engine)]
        advice = ", ".join(others) or "no method"
        raise ValueError(f"{name} {refused.reason}; here you can use {advice}")


def settings_of(name: str) -> set[str]:
    """Return the settings that a method reads in any case."""
    return {setting for path in METHODS[name] for setting in _load(path).settings}


def usual_status(name: str) -> str:
    """Return the status that a curve of this name has on the paper's networks."""
    if name in METHODS:
        return _load(METHODS[name][0]).status
    return CERTIFIED if name in BOUNDS else FEASIBLE


@cache
def _load(path: str) -> Method:
    module, _, name = path.rpartition(".")
    return method_at(f"igsopt.methods.{module}", name, {})
