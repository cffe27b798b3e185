"""The list of methods. A new one is a module with a `design` function, plus a line here."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from igsopt.model.design import CERTIFIED, FEASIBLE, LOCAL
from igsopt.model.limits import MAX_USERS
from igsopt.model.networks import Network


class Case(NamedTuple):
    """What decides which methods apply, and how long they take."""

    users: int
    antennas: int
    rx_antennas: int = 1
    sum_rate: bool = False
    broadcast: bool = False

    @classmethod
    def of(cls, network: Network, sum_rate: bool = False) -> "Case":
        return cls(
            network.users, network.antennas, network.rx_antennas, sum_rate, network.broadcast
        )

    @property
    def convex(self) -> bool:
        """Whether proper beamforming is a convex problem, as it is in the paper."""
        return self.rx_antennas == 1 and not self.sum_rate


class Method(NamedTuple):
    """Where a method lives and what it needs.

    Attributes:
        module: in `igsopt.methods`; it has `design(problem, previous, settings) -> Solution`.
        after: the method whose precoders it gets as `previous`, and never ends below.
        settings: the fields of `Settings` that it reads. Only these make the workflow rerun it.
        cost: its rough milliseconds a draw for (K N, M), which weight progress and threads.
        about: what it finds and what its bound means, as printed under a table.
        status: what it can say of its value, as in `Design`.
        max_users: beyond these it would take hours or many gigabytes.
        size: the only (K, M) that it takes, if there is just one.
    """

    module: str
    after: str | None
    settings: tuple[str, ...]
    cost: Callable[[int, int], float]
    about: str
    status: str
    max_users: int = 48
    size: tuple[int, int] | None = None


MAX_CONIC_USERS = 48
"""The limit of the cvxpy engine, and so of the fallback to it."""
_MAX_SEARCHED_UNKNOWNS = 20_000
_CLOSING_USERS = 4

_ENGINE = ("engine", "solver")
_SAMPLING = ("seed", "trials", "sample_variance")

METHODS = {
    "proper": Method(
        "paper.proper",
        None,
        _ENGINE,
        lambda k, m: k * (0.05 + k * m / 400),
        "the best proper (circular) signals, certified. Improper ones can pass its bound.",
        CERTIFIED,
        max_users=MAX_USERS,
    ),
    "separate": Method(
        "paper.separate",
        "proper",
        (*_ENGINE, *_SAMPLING),
        lambda k, m: k * k / 30,
        "the paper's algorithm: it keeps proper's beams and makes the symbols improper. Its bound "
        "holds for those beams only, so joint can pass it.",
        FEASIBLE,
        max_users=128,
    ),
    "separate-socp": Method(
        "baselines.separate_socp",
        "proper",
        (),
        lambda k, m: 0.2,
        "the certified optimum for proper's beams. Its bound holds for those beams only.",
        CERTIFIED,
        size=(2, 1),
    ),
    "joint-sdr": Method(
        "baselines.joint_sdr",
        None,
        ("seed", "trials"),
        lambda k, m: 4,
        "a rounded relaxation of the whole problem. Its bound holds for every design.",
        FEASIBLE,
        size=(2, 1),
    ),
    "refined": Method(
        "search.refined",
        "proper",
        (*_ENGINE, *_SAMPLING, "effort"),
        lambda k, m: k * k / 15,
        "a local optimum for proper's beams. Its bound holds for those beams only.",
        LOCAL,
    ),
    "joint": Method(
        "search.joint",
        "separate",
        ("seed", "effort"),
        lambda k, m: k * k * m / 25,
        "a local optimum over beams and symbols together. Its bound holds for every design, and "
        "is often loose.",
        LOCAL,
    ),
    "optimal": Method(
        "optimal.search",
        "joint",
        ("tolerance", "max_nodes"),
        lambda k, m: 15 * 10 ** (min(k, 5) - 2),
        "branch and bound. The global optimum lies between its value and its bound, which are "
        "within the tolerance if it is certified.",
        CERTIFIED,
        max_users=8,
    ),
}
# With several receive antennas or a sum rate, these take the place of all the above.
SEARCHES = {
    "proper": METHODS["joint"]._replace(
        module="search.proper",
        after=None,
        about="a local optimum among proper (circular) signals, by the same search as joint. Its "
        "bound holds for every design, and is often loose.",
    ),
    "joint": METHODS["joint"]._replace(after="proper"),
}
DEFAULT_METHODS = ("proper", "separate", "joint")
OUTER_BOUND = "outer-bound"
BOUNDS = ("dpc", OUTER_BOUND)  # Curves of a region that are no method's.


def method_for(name: str, case: Case, engine: str = "batched") -> Method:
    """Return how `name` is solved in this case, or say why it is not and which methods are."""
    if fault := _misfit(_known(name), case, engine):
        others = [other for other in METHODS if not _misfit(other, case, engine)]
        raise ValueError(f"{name} {fault}; here you can use {', '.join(others) or 'no method'}")
    return (METHODS if case.convex else SEARCHES)[name]


def stages(name: str, case: Case, engine: str = "batched") -> list[str]:
    """Return the methods that must run for `name`, in order, with `name` last."""
    after = method_for(name, case, engine).after
    if name == "optimal" and case.users > _CLOSING_USERS:
        warnings.warn(
            f"optimal may not close its gap with more than {_CLOSING_USERS} users: a draw can "
            "take a minute, and end at max_nodes with a true but loose bound",
            stacklevel=1,
        )
    return [*(stages(after, case, engine) if after else []), name]


def method_names(given: Iterable[str] | None, case: Case | None = None) -> list[str]:
    """Check a list of methods, in which a name may also be several with commas between.

    The default is those of the usual three that apply to `case`.
    """
    if given is None:
        return _default_methods(case) if case else list(DEFAULT_METHODS)
    words = (
        [given] if isinstance(given, str) else list(given) if isinstance(given, Iterable) else []
    )
    if not words:
        raise ValueError(f"methods must list some of {', '.join(METHODS)}")
    names = [name.strip() for word in words for name in str(word).split(",")]
    return list(dict.fromkeys(map(_known, names)))


def usual_status(name: str) -> str:
    """Return the status that a curve of this name has on the paper's networks."""
    return METHODS[name].status if name in METHODS else CERTIFIED if name in BOUNDS else FEASIBLE


def check_labelled(names: Iterable[str], others: Iterable[str] = ()) -> None:
    """Refuse a label for a name that no curve can have. `others` are variants of methods."""
    known = list(dict.fromkeys([*METHODS, *BOUNDS, *others]))
    for name in names:
        if str(name).removesuffix("-time-sharing") not in known and name not in known:
            raise ValueError(f"no method {name!r} to label; choose from {', '.join(known)}")


def expected_seconds(name: str, case: Case, settings: Mapping[str, Any]) -> float:
    """Guess the time of one draw in the stage `name`, within a factor of two or three."""
    method, rows = method_for(name, case), case.users * case.rx_antennas
    seconds = method.cost(rows, min(rows, case.antennas)) / 1000
    if "effort" in method.settings:
        seconds *= settings["effort"]
    if "engine" in method.settings and settings["engine"] == "cvxpy":
        return 0.04 + 100 * seconds
    return seconds / 20 if case.broadcast and method is METHODS["proper"] else seconds


def _default_methods(case: Case) -> list[str]:
    """Return those that apply, and mention any that only the size rules out."""
    existing = [name for name in DEFAULT_METHODS if name in (METHODS if case.convex else SEARCHES)]
    fitting = [name for name in existing if not _misfit(name, case)]
    if not fitting:
        return ["proper"]  # Its error says why.
    for name in existing:
        if name not in fitting:
            warnings.warn(f"{name} is left out, as it {_misfit(name, case)}", stacklevel=4)
    return fitting


def _known(name: str) -> str:
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return name


def _misfit(name: str, case: Case, engine: str = "batched") -> str | None:
    users, antennas, rx_antennas = case[:3]
    if not (method := (METHODS if case.convex else SEARCHES).get(name)):
        return "needs a profile, not weights" if case.sum_rate else "needs single-antenna receivers"
    if method.size and method.size != (users, antennas):
        return (
            f"needs K = {method.size[0]} users and M = {method.size[1]} antenna, "
            f"not K = {users} and M = {antennas}"
        )
    conic = engine == "cvxpy" and "engine" in method.settings
    if users > (most := min(method.max_users, MAX_CONIC_USERS) if conic else method.max_users):
        return f"has a limit of {most} users{' on the cvxpy engine' * conic}, not {users}"
    unknowns = 4 * users * min(antennas, users * rx_antennas) * min(antennas, rx_antennas)
    if not case.convex and unknowns > _MAX_SEARCHED_UNKNOWNS:
        return f"has a limit of {_MAX_SEARCHED_UNKNOWNS:,} unknowns (4 K M S), not {unknowns:,}"
    return None
