"""Each user alone at its transmitter's budget, with the best slot lengths."""

from igsopt.methods.case import ESTIMATE, RX_ANTENNAS, Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, Method
from igsopt.methods.scheduling.turns import turns
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Scheme
from igsopt.model.solution import Earlier, Solution


class Tdma(Method):
    name = "tdma"
    about = f"each user alone at its budget, with the best slot lengths. {LOOSE_BOUND}"

    def refuses(self, case: Case) -> Refusal | None:
        return (
            case.needs_objective(Profile)
            or case.takes_only(RX_ANTENNAS, ESTIMATE)
            or case.limits_users(64)
        )

    def scheme(self, case: Case) -> Scheme:
        return Scheme(slots=case.users)

    def milliseconds(self, case: Case) -> float:
        return case.rows / 100

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return Solution(turns(problem), problem.interference_free_bound)
