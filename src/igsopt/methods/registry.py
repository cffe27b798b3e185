"""The list of methods. A new one is a module with a `design` function, plus an entry here."""

from collections.abc import Callable
from typing import NamedTuple

from igsopt.methods.case import DISTORTION, ESTIMATE, RX_ANTENNAS, SITES, Case
from igsopt.methods.settings import Settings
from igsopt.model.design import CERTIFIED, FEASIBLE, LOCAL
from igsopt.model.limits import MAX_USERS
from igsopt.model.objectives.registry import OBJECTIVES


class Method(NamedTuple):
    """Where a method lives and what it needs.

    Attributes:
        module: in `igsopt.methods`; it has `design(problem, earlier, settings) -> Solution`.
        about: what it finds and what its bound means, as printed under a table.
        status: what it can say of its value, as in `Design`.
        cost: its rough milliseconds a draw for (K N, M), which weight progress and threads.
        after: the methods whose designs it starts from, and never ends below.
        settings: the fields of `Settings` that it reads. Only these make the workflow rerun it.
        takes: the objectives, and the other features of a `Case`, that it can handle.
        obstacle: says what else rules a case out, if anything does.
        max_users: beyond these it would take hours or many gigabytes.
        branches: whether it is a branch and bound, which closes its gap only to `tolerance`.
        optional_proof: for one that is a local search first, tells if an open gap is a fault.
        slots: how many time slots its designs have, if any.
        splits: whether its designs have common streams.
        otherwise: what runs under its name on a case that it does not take.
    """

    module: str
    about: str
    status: str
    cost: Callable[[int, int], float]
    after: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    takes: tuple[str, ...] = ("profile", ESTIMATE)
    obstacle: Callable[[Case], str | None] = lambda case: None
    max_users: int = 48
    branches: bool = False
    optional_proof: Callable[[Case, Settings], bool] | None = None
    slots: Callable[[Case], int] | None = None
    splits: bool = False
    otherwise: "Method | None" = None


MAX_CONIC_USERS = 48
"""The limit of the cvxpy engine, and so of the fallback to it."""

MAX_PROVEN_USERS = 8
_MAX_SEARCHED_USERS, _MAX_SEARCHED_UNKNOWNS, _MAX_ROOMY_ROWS = 48, 20_000, 128
_ENGINE = ("engine", "solver")
_SAMPLING = ("seed", "trials", "sample_variance")
_STARTS = ("seed", "effort")
_ANY_OBJECTIVE = tuple(kind.name for kind in OBJECTIVES)
_REAL = (SITES, DISTORTION, ESTIMATE)
_ANYTHING = (*_ANY_OBJECTIVE, RX_ANTENNAS, *_REAL)
_LOOSE_BOUND = "Its bound holds for every design, and is often loose."


def _only_two_single_antenna_links(case: Case) -> str | None:
    if (case.users, case.antennas) == (2, 1):
        return None
    return f"needs K = 2 users and M = 1 antenna, not K = {case.users} and M = {case.antennas}"


def _too_large_to_search(case: Case) -> str | None:
    unknowns = 4 * case.users * case.used_antennas * min(case.antennas, case.rx_antennas)
    if case.users > _MAX_SEARCHED_USERS:
        return f"has a limit of {_MAX_SEARCHED_USERS} users here, not {case.users}"
    if unknowns > _MAX_SEARCHED_UNKNOWNS:
        return f"has a limit of {_MAX_SEARCHED_UNKNOWNS:,} unknowns (4 K M S), not {unknowns:,}"
    return None


def _too_large_and_crowded(case: Case) -> str | None:
    """With antennas to spare, few draws need the search, so larger sizes are allowed."""
    rows = case.users * case.rx_antennas
    has_room = case.antennas >= 2 * rows and not {SITES, DISTORTION} & {*case.features}
    is_miso_broadcast = case.transmitters == case.rx_antennas == 1
    can_skip = case.objective == "weights" or (case.objective == "profile" and is_miso_broadcast)
    if has_room and can_skip and rows <= _MAX_ROOMY_ROWS:
        return None
    return _too_large_to_search(case)


def _too_few_antennas(case: Case) -> str | None:
    if case.antennas >= case.users:
        return None
    return (
        f"has too few antennas: to reach none of the {case.users - 1} other receivers, a "
        f"transmitter needs {case.users}, not {case.antennas}"
    )


def _nothing_to_share(case: Case) -> str | None:
    if case.transmitters < case.users:
        return _too_large_to_search(case)
    return (
        "does not apply where every user has its own transmitter: a common stream is decoded by "
        "the users of one transmitter, and for one user it is no more than its private stream"
    )


def _fixed_directions(module: str, name: str) -> Method:
    about = f"{name}, with the powers optimized for the objective. {_LOOSE_BOUND}"
    return Method(
        f"textbook.{module}",
        about,
        FEASIBLE,
        lambda k, m: k * k / 200,
        settings=_STARTS,
        takes=(*_ANY_OBJECTIVE, ESTIMATE),
        max_users=MAX_USERS,
    )


OWN = Method(
    "own.calling",
    f"your own function. {_LOOSE_BOUND}",
    FEASIBLE,
    lambda k, m: 1,
    takes=_ANYTHING,
    max_users=MAX_USERS,
)
_JOINT = Method(
    "search.joint",
    f"a local optimum over beams and symbols together. {_LOOSE_BOUND}",
    LOCAL,
    lambda k, m: k * k * m / 25,
    after=("proper",),
    settings=_STARTS,
    takes=_ANYTHING,
    obstacle=_too_large_and_crowded,
    max_users=_MAX_ROOMY_ROWS,
)
_SCHEDULED = Method(
    "scheduling.joint",
    f"improper signals with time sharing; each slot is a local optimum. {_LOOSE_BOUND}",
    LOCAL,
    lambda k, m: k * k * m,
    after=("proper-scheduled", "joint"),
    settings=(*_STARTS, "peak", "tolerance"),
    takes=("profile", RX_ANTENNAS, ESTIMATE),
    max_users=16,
    slots=lambda case: case.users + case.transmitters,
)
_SPLIT = Method(
    "search.joint_split",
    f"a local optimum of rate splitting with improper signals. {_LOOSE_BOUND}",
    LOCAL,
    lambda k, m: k * k * m / 10,
    after=("proper-split", "joint"),
    settings=_STARTS,
    takes=("profile", "weights", *_REAL),
    obstacle=_nothing_to_share,
    splits=True,
)

METHODS = {
    "proper": Method(
        "proper.max_min",
        "the best proper (circular) signals, certified. Improper ones can pass its bound.",
        CERTIFIED,
        lambda k, m: k * (0.05 + k * m / 400),
        settings=_ENGINE,
        takes=("profile", "least power", *_REAL),
        max_users=MAX_USERS,
        otherwise=_JOINT._replace(
            module="search.proper",
            about="a local optimum among proper (circular) signals, by the same search as joint. "
            + _LOOSE_BOUND,
            after=(),
        ),
    ),
    "separate": Method(
        "paper.separate",
        "the paper's algorithm: it keeps proper's beams and makes the symbols improper. Its bound "
        "holds for those beams only, so joint can pass it.",
        FEASIBLE,
        lambda k, m: k * k / 30,
        after=("proper",),
        settings=(*_ENGINE, *_SAMPLING),
        max_users=128,
    ),
    "separate-socp": Method(
        "paper.separate_socp",
        "the certified optimum for proper's beams. Its bound holds for those beams only.",
        CERTIFIED,
        lambda k, m: 0.2,
        after=("proper",),
        obstacle=_only_two_single_antenna_links,
    ),
    "joint-sdr": Method(
        "paper.joint_sdr",
        "a rounded relaxation of the whole problem. Its bound holds for every design.",
        FEASIBLE,
        lambda k, m: 0.4,
        settings=("seed", "trials"),
        obstacle=_only_two_single_antenna_links,
    ),
    "refined": Method(
        "search.refined",
        "a local optimum for proper's beams. Its bound holds for those beams only.",
        LOCAL,
        lambda k, m: k * k / 15,
        after=("proper",),
        settings=(*_ENGINE, *_SAMPLING, "effort"),
    ),
    "joint": _JOINT._replace(after=("separate",), takes=("profile", ESTIMATE), otherwise=_JOINT),
    "optimal": Method(
        "optimal.search",
        "branch and bound. The global optimum lies between its value and its bound, which are "
        "within the tolerance if it is certified.",
        CERTIFIED,
        lambda k, m: 15 * 10 ** (min(k, 5) - 2),
        after=("joint",),
        settings=("tolerance", "max_nodes"),
        takes=("profile",),
        max_users=8,
        branches=True,
    ),
    "mrt": _fixed_directions("mrt", "maximum ratio transmission"),
    "zf": _fixed_directions("zf", "zero forcing")._replace(obstacle=_too_few_antennas),
    "rzf": _fixed_directions("rzf", "regularized zero forcing"),
    "wmmse": Method(
        "textbook.wmmse",
        f"the weighted MMSE iteration from one start, with proper signals. {_LOOSE_BOUND}",
        FEASIBLE,
        lambda k, m: k * m,
        takes=("weights", RX_ANTENNAS, ESTIMATE),
        max_users=MAX_USERS,
    ),
    "tdma": Method(
        "textbook.tdma",
        f"each user alone at its budget, with the best slot lengths. {_LOOSE_BOUND}",
        FEASIBLE,
        lambda k, m: k / 100,
        takes=("profile", RX_ANTENNAS, ESTIMATE),
        max_users=64,
        slots=lambda case: case.users,
    ),
    "proper-scheduled": _SCHEDULED._replace(
        module="scheduling.proper",
        about="proper signals with time sharing. Its bound holds for every proper schedule, and "
        "is within the tolerance if it is certified.",
        status=CERTIFIED,
        cost=lambda k, m: 5 * 3 ** min(k - 1, 5),
        after=("proper", "tdma"),
        settings=(*_SCHEDULED.settings, "prove", "max_nodes"),
        branches=True,
        optional_proof=lambda case, settings: (
            settings.prove
            and settings.peak is None
            and case.rx_antennas == 1
            and case.users <= MAX_PROVEN_USERS
        ),
    ),
    "joint-scheduled": _SCHEDULED,
    "proper-split": _SPLIT._replace(
        module="search.proper_split",
        about=f"a local optimum of rate splitting with proper signals. {_LOOSE_BOUND}",
        after=("proper",),
    ),
    "joint-split": _SPLIT,
}

DEFAULT_METHODS = ("proper", "separate", "joint")
OUTER_BOUND = "outer-bound"
BOUNDS = ("dpc", OUTER_BOUND)  # Curves of a region that are no method's.


def usual_status(name: str) -> str:
    """Return the status that a curve of this name has on the paper's networks."""
    if name in METHODS:
        return METHODS[name].status
    return CERTIFIED if name in BOUNDS else FEASIBLE
