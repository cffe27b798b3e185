"""What both kinds of time sharing say of themselves."""

from igsopt.methods.case import ESTIMATE, RX_ANTENNAS, Case, Refusal
from igsopt.methods.method import STARTS, Method
from igsopt.methods.search.limits import too_large_to_search
from igsopt.model.objectives.profile import Profile
from igsopt.model.signals import Scheme


class Scheduled(Method):
    settings: tuple[str, ...] = (*STARTS, "peak", "tolerance")

    def refuses(self, case: Case) -> Refusal | None:
        refused = case.needs_objective(Profile) or case.takes_only(RX_ANTENNAS, ESTIMATE)
        return refused or case.limits_users(16) or too_large_to_search(case)

    def scheme(self, case: Case) -> Scheme:
        """A linear program has a solution with no more slots than it has constraints."""
        return Scheme(slots=case.users + case.transmitters)
