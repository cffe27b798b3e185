"""The one network that the baselines of Fig. 3 are made for."""

from igsopt.methods.case import ESTIMATE, Case, Refusal
from igsopt.model.objectives.profile import Profile


def needs_two_single_antenna_links(case: Case) -> Refusal | None:
    if refused := case.needs_objective(Profile) or case.takes_only(ESTIMATE):
        return refused
    if (case.users, case.antennas) == (2, 1):
        return None
    sizes = f"K = {case.users} and M = {case.antennas}"
    return Refusal(f"needs K = 2 users and M = 1 antenna, not {sizes}", is_for_size=True)
