"""The sizes that the search can handle."""

from igsopt.methods.case import Case, Refusal
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem

_MOST_USERS, _MOST_UNKNOWNS = 48, 20_000  # Beyond these, a draw takes minutes.
_MOST_ROWS_WITH_SPARE_ANTENNAS = 128


def too_large_to_search(sizes: Case | Problem) -> Refusal | None:
    unknowns = 4 * sizes.users * sizes.used_antennas * min(sizes.antennas, sizes.rx_antennas)
    if sizes.users > _MOST_USERS:
        return Refusal(f"has a limit of {_MOST_USERS} users here, not {sizes.users}", True)
    if unknowns > _MOST_UNKNOWNS:
        return Refusal(
            f"has a limit of {_MOST_UNKNOWNS:,} unknowns (4 K M S), not {unknowns:,}", True
        )
    return None


def too_large_and_crowded(case: Case) -> Refusal | None:
    """With antennas to spare, few draws need the search, so larger sizes are allowed."""
    has_spare_antennas = case.antennas >= 2 * case.rows and case.is_ideal
    is_miso_broadcast = case.transmitters == case.rx_antennas == 1
    can_skip = case.objective is WeightedSum or (case.objective is Profile and is_miso_broadcast)
    if has_spare_antennas and can_skip and case.rows <= _MOST_ROWS_WITH_SPARE_ANTENNAS:
        return None
    return case.limits_users(_MOST_ROWS_WITH_SPARE_ANTENNAS) or too_large_to_search(case)
