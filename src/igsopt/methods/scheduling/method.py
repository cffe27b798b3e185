"""What both kinds of time sharing say of themselves."""

from igsopt.methods.case import ESTIMATE, RX_ANTENNAS, Case, Refusal
from igsopt.methods.method import STARTS, Method
from igsopt.model.objectives.profile import Profile
from igsopt.model.signals import Scheme


class Scheduled(Method):
    settings: tuple[str, ...] = (*STARTS, "peak", "tolerance")

    def refuses(self, case: Case) -> Refusal | None:
        return (
            case.needs_objective(Profile)
            or case.takes_only(RX_ANTENNAS, ESTIMATE)
            or case.limits_users(16)
        )

    def scheme(self, case: Case) -> Scheme:
        """A linear program has a solution with no more slots than it has constraints."""
        return Scheme(slots=case.users + case.transmitters)
