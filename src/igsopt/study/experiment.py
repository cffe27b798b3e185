"""One experiment of a config, checked and with every default filled in."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from igsopt.methods.case import Case
from igsopt.reports.captions import Captions
from igsopt.results.grid import Grid

if TYPE_CHECKING:  # A table that solves nothing should not rerun for the solvers.
    from igsopt.methods.plan import Plan
    from igsopt.study.stages import StageAtEachSize


@dataclass(frozen=True)
class Computation:
    """What to solve. `source` holds the arguments of the channel reader or of the channel model."""

    source: dict[str, Any]
    locations: dict[str, str]  # the `path` of the channel file, and of its parsed `array`
    checksum: str | None  # the SHA-256 of the channel file
    description: str  # such as "1000 draws, 3 users, 2 antennas, interference channel"
    draws: int
    origin: str  # the channel model or file, such as "Rayleigh" or "draw 2 of h.mat"
    grid: Grid
    shards: list[str]
    methods: list[str]
    cases: list[Case]  # one for each size
    stages: dict[str, "StageAtEachSize"]  # the methods and all that they build on
    settings: dict[str, Any]
    gain_db: float  # the mean power of the strongest link
    cross_check: int
    lists: dict[str, list]  # the numbers that have several values
    plans: list["Plan"]  # one for each size


@dataclass(frozen=True)
class Experiment:
    """A table, what is solved for it, and how it is shown. `kinds/registry.py` has the roles."""

    kind: str
    computation: Computation | None
    reads: list[tuple[str, str]]  # the (experiment, stage) of the shards that its table needs
    arguments: dict[str, Any]
    layout: dict[str, Any]
    captions: Captions
    modules: tuple[str, ...] = ()  # of the methods that its table runs by itself
