"""The list of methods. A new one is a module with a `design` function, plus a line here."""

from typing import NamedTuple


class Method(NamedTuple):
    """Where a method lives and what it needs.

    Attributes:
        module: in `igsopt.methods`; it has `design(problem, previous, settings) -> Solution`.
        after: the method whose precoders it gets as `previous`, and never ends below.
        settings: the fields of `Settings` that it reads. Only these make the workflow rerun it.
        size: the only (K, M) that it takes, if there is just one.
    """

    module: str
    after: str | None
    settings: tuple[str, ...]
    size: tuple[int, int] | None = None


_ENGINE = ("engine", "solver")
_SAMPLING = ("seed", "trials", "sample_variance")

METHODS = {
    "proper": Method("paper.proper", None, _ENGINE),
    "separate": Method("paper.separate", "proper", (*_ENGINE, *_SAMPLING)),
    "separate-socp": Method("baselines.separate_socp", "proper", (), size=(2, 1)),
    "joint-sdr": Method("baselines.joint_sdr", None, ("seed", "trials"), size=(2, 1)),
    "refined": Method("search.refined", "proper", (*_ENGINE, *_SAMPLING, "effort")),
    "joint": Method("search.joint", "separate", ("seed", "effort")),
}


def stages(name: str) -> list[str]:
    """Return the methods that must run for `name`, in order, with `name` last."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    after = METHODS[name].after
    return [*(stages(after) if after else []), name]


def check_fit(name: str, users: int, antennas: int) -> None:
    """Refuse a network size that the method is not defined for."""
    size = METHODS[name].size
    if size and size != (users, antennas):
        raise ValueError(
            f"{name} needs K = {size[0]} users and M = {size[1]} antenna, "
            f"not K = {users} and M = {antennas}"
        )
