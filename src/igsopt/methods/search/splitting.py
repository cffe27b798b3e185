"""The one search, with a common stream for each transmitter."""

from dataclasses import replace

from igsopt.methods.case import DISTORTION, ESTIMATE, SITES, Case, Refusal
from igsopt.methods.method import ROBUST, STARTS, Method
from igsopt.methods.search.crowded import search_where_crowded
from igsopt.methods.search.limits import too_large_to_search
from igsopt.methods.search.sampled import judging_samples
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Scheme
from igsopt.model.solution import LOCAL, Earlier, Solution


class RateSplitting(Method):
    status = LOCAL
    settings = STARTS + ROBUST
    follows_boundary = True
    is_proper: bool

    def refuses(self, case: Case) -> Refusal | None:
        refused = case.takes_only(SITES, DISTORTION, ESTIMATE)
        if not refused and case.transmitters >= case.users:
            return Refusal(
                "does not apply where every user has its own transmitter: a common stream is "
                "decoded by the users of one transmitter, and for one user it is no more than its "
                "private stream",
                is_for_size=True,
            )
        return refused or too_large_to_search(case)

    def scheme(self, case: Case) -> Scheme:
        return Scheme(splits=True)

    def milliseconds(self, case: Case) -> float:
        return case.users**2 * case.used_antennas / 10

    def error_samples(self, problem: Problem) -> int:
        return judging_samples(problem, self.is_proper)

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """No user decodes more than it could alone, so the simple bound holds."""
        return search_where_crowded(
            replace(problem, splits=True), earlier, settings, self.is_proper
        )
