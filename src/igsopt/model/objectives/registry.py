"""The list of objectives. A new one is a module with an `Objective`, plus a line here."""

from collections.abc import Mapping
from typing import Any

from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.efficiency import Efficiency, GuaranteedEfficiency
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import GuaranteedSum, WeightedSum

OBJECTIVES: tuple[type[Objective], ...] = (
    Profile,  # the default
    WeightedSum,
    LeastPower,
    GuaranteedSum,
    Efficiency,
    GuaranteedEfficiency,
)
KEYWORDS = {name: keyword for kind in OBJECTIVES for name, keyword in kind.keywords.items()}


def objective_class(given: Mapping[str, Any]) -> type[Objective]:
    """Return the first objective that takes all of these keywords. None stands for not given."""
    names = [name for name in KEYWORDS if given.get(name) is not None]
    for kind in OBJECTIVES:
        if not names or set(kind.required) <= set(names) <= kind.keywords.keys():
            return kind
    for kind in OBJECTIVES:
        if set(names) <= kind.keywords.keys():
            missing = [name for name in kind.required if name not in names]
            raise ValueError(f"{names[-1]} goes with {' and '.join(missing)}")
    raise ValueError(f"give {names[0]} or {names[1]}; not both {names[0]} and {names[1]}")


def as_objective(users: int, given: Mapping[str, Any]) -> Objective:
    """Check the keywords of an objective among `given`."""
    kind = objective_class(given)
    return kind.checked(users, **{k: given[k] for k in kind.keywords if given.get(k) is not None})
