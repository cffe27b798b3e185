"""The global optimum of (P1). docs/proofs.md has the argument."""

from functools import partial

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import Method
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.solution import CERTIFIED, Earlier, Solution
from igsopt.model.span import in_span

_CLOSING_USERS = 4


class Optimal(Method):
    name = "optimal"
    about = (
        "branch and bound. The global optimum lies between its value and its bound, which are "
        "within the tolerance if it is certified."
    )
    status = CERTIFIED
    after = ("joint",)
    settings = ("tolerance", "max_nodes")
    branches = True

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(Profile) or case.takes_only() or case.limits_users(8)

    def caution(self, case: Case) -> str | None:
        if case.users <= _CLOSING_USERS:
            return None
        return (
            f"optimal may not close its gap with more than {_CLOSING_USERS} users: a draw can "
            "take a minute, and end at max_nodes with a true but loose bound"
        )

    def milliseconds(self, case: Case) -> float:
        return 15 * 10 ** (min(case.users, 5) - 2)

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        from igsopt.methods.optimal.search import branch_and_bound  # It loads Numba.

        return in_span(problem, earlier, partial(branch_and_bound, settings=settings))
