"""From the names that a user gives to the methods that run, and in which order."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from igsopt.methods.case import REFUSALS, Case
from igsopt.methods.own.functions import OwnMethod, load, locate, names_a_function
from igsopt.methods.registry import BOUNDS, DEFAULT_METHODS, MAX_CONIC_USERS, METHODS, OWN, Method
from igsopt.model.objectives.registry import OBJECTIVES

_CLOSING_USERS = 4


def method_for(name: str, case: Case, engine: str = "batched") -> Method:
    """Return how `name` is solved in this case, or say why it is not and which methods are."""
    method = _implementation(name, case)
    if fault := misfit(name, case, engine):
        others = [other for other in METHODS if not misfit(other, case, engine)]
        raise ValueError(f"{name} {fault}; here you can use {', '.join(others) or 'no method'}")
    return method


def misfit(name: str, case: Case, engine: str = "batched") -> str | None:
    """Say why a method does not apply, if it does not."""
    method = _implementation(name, case)
    if case.objective not in method.takes:
        taken = [kind.noun for kind in OBJECTIVES if kind.name in method.takes]
        (posed,) = (kind.noun for kind in OBJECTIVES if kind.name == case.objective)
        return f"needs {' or '.join(taken)}, not {posed}"
    if others := _not_taken(method, case):
        return REFUSALS[others[0]]
    if engine == "cvxpy" and "engine" in method.settings and case.users > MAX_CONIC_USERS:
        return f"has a limit of {MAX_CONIC_USERS} users on the cvxpy engine, not {case.users}"
    if case.users > method.max_users:
        return f"has a limit of {method.max_users} users, not {case.users}"
    return method.obstacle(case)


def applies(name: str, case: Case) -> bool:
    """Tell whether a method takes this kind of problem, whatever its size."""
    return not _not_taken(_implementation(name, case), case)


def stages(name: str, case: Case, engine: str = "batched") -> list[str]:
    """Return the methods that must run for `name`, in order, with `name` last."""
    method = method_for(name, case, engine)
    if name == "optimal" and case.users > _CLOSING_USERS:
        warnings.warn(
            f"optimal may not close its gap with more than {_CLOSING_USERS} users: a draw can "
            "take a minute, and end at max_nodes with a true but loose bound",
            stacklevel=1,
        )
    earlier = [stage for before in method.after for stage in stages(before, case, engine)]
    return [*dict.fromkeys(earlier), name]


def method_names(given: Any, case: Case | None = None) -> list[str]:
    """Check one method or a list of them. A name may also be several, with commas between.

    The default is those of the usual three that apply to `case`.
    """
    if given is None:
        return _default_methods(case) if case else list(DEFAULT_METHODS)
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    entries = list(given) if is_list else [given]
    if not entries:
        raise ValueError(f"methods must list some of {', '.join(METHODS)}")
    found: dict[str, str] = {}
    for entry in entries:
        is_several = isinstance(entry, str) and not isinstance(entry, OwnMethod)
        for one in [word.strip() for word in entry.split(",")] if is_several else [entry]:
            name = method_name(one)
            first = found.setdefault(name, name)
            if getattr(first, "function", None) is not getattr(name, "function", None):
                raise ValueError(f"two functions are named {name}; give each a name of its own")
    return list(found.values())


def method_name(given: Any) -> str:
    """Check one method: our name, a function, or FILE.py:FUNCTION."""
    if isinstance(given, OwnMethod):
        return given
    if callable(given):
        return OwnMethod.of(given)
    if isinstance(given, str) and names_a_function(given):
        return load(*locate(given))
    if not isinstance(given, str) or given not in METHODS:
        raise ValueError(
            f"unknown method {given!r}; choose from {', '.join(METHODS)}, or FILE.py:FUNCTION"
        )
    return given


def check_labelled(names: Iterable[str], others: Iterable[str] = ()) -> None:
    """Refuse a label for a name that no curve can have. `others` are the user's own names."""
    known = list(dict.fromkeys([*METHODS, *BOUNDS, *map(str, others)]))
    for name in names:
        if str(name).removesuffix("-time-sharing") not in known and name not in known:
            raise ValueError(f"no method {name!r} to label; choose from {', '.join(known)}")


def most_slots(names: Iterable[str], case: Case) -> int:
    """Return by how much time slots multiply the size of the methods' designs."""
    methods = [METHODS[name] for name in names if name in METHODS]
    return max((method.slots(case) for method in methods if method.slots), default=1)


def expected_seconds(method: Method, case: Case, settings: Mapping[str, Any]) -> float:
    """Guess the time of one draw in one stage, within a factor of two or three."""
    rows = case.users * case.rx_antennas
    seconds = method.cost(rows, case.used_antennas) / 1000
    if "effort" in method.settings:
        seconds *= settings["effort"]
    if "engine" in method.settings and settings["engine"] == "cvxpy":
        return 0.04 + 100 * seconds
    if case.transmitters == 1 and case.features == ["profile"] and method is METHODS["proper"]:
        return seconds / 20
    return seconds


def _implementation(name: str, case: Case) -> Method:
    method = OWN if isinstance(name, OwnMethod) else METHODS[name]
    if method.otherwise and _not_taken(method, case):
        return method.otherwise
    return method


def _not_taken(method: Method, case: Case) -> list[str]:
    return [feature for feature in case.features if feature not in method.takes]


def _default_methods(case: Case) -> list[str]:
    """Return those that apply, and mention any that only the size rules out."""
    existing = [name for name in DEFAULT_METHODS if applies(name, case)]
    fitting = [name for name in existing if not misfit(name, case)]
    if not fitting:
        return ["proper"]  # Its error says why.
    for name in existing:
        if name not in fitting:
            warnings.warn(f"{name} is left out, as it {misfit(name, case)}", stacklevel=4)
    return fitting
