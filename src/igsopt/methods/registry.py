"""The list of methods. A new one is a module with a `design` function, plus a line here."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple


class Method(NamedTuple):
    """Where a method lives and what it needs.

    Attributes:
        module: in `igsopt.methods`; it has `design(problem, previous, settings) -> Solution`.
        after: the method whose precoders it gets as `previous`, and never ends below.
        settings: the fields of `Settings` that it reads. Only these make the workflow rerun it.
        cost: its rough milliseconds a draw for (K, M), which only weight progress displays.
        about: what it finds and what its bound means, as printed under a table.
        size: the only (K, M) that it takes, if there is just one.
    """

    module: str
    after: str | None
    settings: tuple[str, ...]
    cost: Callable[[int, int], float]
    about: str
    size: tuple[int, int] | None = None


_ENGINE = ("engine", "solver")
_SAMPLING = ("seed", "trials", "sample_variance")

METHODS = {
    "proper": Method(
        "paper.proper",
        None,
        _ENGINE,
        lambda k, m: k * (0.05 + (k * m) ** 2 / 8e3),
        "the best proper (circular) signals, certified. Improper ones can pass its bound.",
    ),
    "separate": Method(
        "paper.separate",
        "proper",
        (*_ENGINE, *_SAMPLING),
        lambda k, m: k * k / 30,
        "the paper's algorithm: it keeps proper's beams and makes the symbols improper. Its bound "
        "holds for those beams only, so joint can pass it.",
    ),
    "separate-socp": Method(
        "baselines.separate_socp",
        "proper",
        (),
        lambda k, m: 0.2,
        "the certified optimum for proper's beams. Its bound holds for those beams only.",
        size=(2, 1),
    ),
    "joint-sdr": Method(
        "baselines.joint_sdr",
        None,
        ("seed", "trials"),
        lambda k, m: 4,
        "a rounded relaxation of the whole problem. Its bound holds for every design.",
        size=(2, 1),
    ),
    "refined": Method(
        "search.refined",
        "proper",
        (*_ENGINE, *_SAMPLING, "effort"),
        lambda k, m: k * k / 15,
        "a local optimum for proper's beams. Its bound holds for those beams only.",
    ),
    "joint": Method(
        "search.joint",
        "separate",
        ("seed", "effort"),
        lambda k, m: k * k * m / 2,
        "a local optimum over beams and symbols together. Its bound holds for every design, and "
        "is often loose.",
    ),
}
DEFAULT_METHODS = ("proper", "separate", "joint")


def stages(name: str) -> list[str]:
    """Return the methods that must run for `name`, in order, with `name` last."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    after = METHODS[name].after
    return [*(stages(after) if after else []), name]


def method_names(given: Iterable[str] | None) -> list[str]:
    """Check a list of methods, in which a name may also be several with commas between."""
    listed = DEFAULT_METHODS if given is None else given if isinstance(given, Iterable) else ()
    words = [listed] if isinstance(listed, str) else list(listed)
    if not words:
        raise ValueError(f"methods must list some of {', '.join(METHODS)}")
    names = [name.strip() for word in words for name in str(word).split(",")]
    return list(dict.fromkeys(stages(name)[-1] for name in names))


def check_labelled(names: Iterable[str], others: Iterable[str] = ()) -> None:
    """Refuse a label for a name that no curve can have. `others` are variants of methods."""
    known = list(dict.fromkeys([*METHODS, "dpc", *others]))
    for name in names:
        if str(name).removesuffix("-time-sharing") not in known and name not in known:
            raise ValueError(f"no method {name!r} to label; choose from {', '.join(known)}")


def check_fit(name: str, users: int, antennas: int) -> None:
    """Refuse a network size that the method is not defined for."""
    size = METHODS[name].size
    if size and size != (users, antennas):
        raise ValueError(
            f"{name} needs K = {size[0]} users and M = {size[1]} antenna, "
            f"not K = {users} and M = {antennas}"
        )


def expected_seconds(name: str, users: int, antennas: int, settings: Mapping[str, Any]) -> float:
    """Guess the time of one draw in the stage `name`, within a factor of two or three."""
    method = METHODS[name]
    seconds = method.cost(users, min(users, antennas)) / 1000
    if "effort" in method.settings:
        seconds *= settings["effort"]
    if "engine" in method.settings and settings["engine"] == "cvxpy":
        seconds = 0.04 + 100 * seconds
    return seconds
