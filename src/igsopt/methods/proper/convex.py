"""Proper signals where their design is convex: a profile, (P1.1), or the least power."""

from functools import partial

from igsopt.methods.case import DISTORTION, ESTIMATE, SITES, Case, Refusal
from igsopt.methods.method import ENGINE, ROBUST, Method
from igsopt.methods.proper.least_power import solve_least_power
from igsopt.methods.proper.max_min import solve_profile
from igsopt.methods.settings import Settings
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.solution import CERTIFIED, Earlier, Solution
from igsopt.model.span import in_span


class ConvexProper(Method):
    name = "proper"
    about = "the best proper (circular) signals, certified. Improper ones can pass its bound."
    status = CERTIFIED
    settings = ENGINE + ROBUST

    def refuses(self, case: Case) -> Refusal | None:
        if case.has_errors:
            return Refusal("is not convex under channel errors")
        return case.needs_objective(Profile, LeastPower) or case.takes_only(
            SITES, DISTORTION, ESTIMATE
        )

    def milliseconds(self, case: Case) -> float:
        general = case.users * (0.05 + case.users * case.used_antennas / 400)
        if case.transmitters == 1 and case.objective is Profile and case.is_ideal:
            return general / 20  # Duality needs only the Gram matrix.
        return general

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        if isinstance(problem.objective, Profile):
            return solve_profile(problem, settings)
        return in_span(problem, (), partial(solve_least_power, settings=settings))
