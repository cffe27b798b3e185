"""A local search on the whole problem, over covariances and pseudo-covariances together.

User k sends x = a d + b conj(d) for S proper symbols d. Every point is then a valid pair, and with
one receive antenna the covariance may have rank two, which Algorithm 2 cannot reach.
"""

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, ROBUST, STARTS, Method
from igsopt.methods.search.crowded import search_where_crowded
from igsopt.methods.search.limits import too_large_and_crowded
from igsopt.methods.search.sampled import judging_samples
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.solution import LOCAL, Earlier, Solution


class Joint(Method):
    name = "joint"
    about = f"a local optimum over beams and symbols together. {LOOSE_BOUND}"
    status = LOCAL
    after = ("separate",)
    settings = STARTS + ROBUST
    follows_boundary = True

    def refuses(self, case: Case) -> Refusal | None:
        return too_large_and_crowded(case)

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 * case.used_antennas / 25

    def error_samples(self, problem: Problem) -> int:
        return judging_samples(problem, proper=False)

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return search_where_crowded(problem, earlier, settings, proper=False)
