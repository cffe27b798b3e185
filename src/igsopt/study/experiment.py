"""One experiment of a config, checked and with every default filled in."""

from dataclasses import dataclass
from typing import Any

from igsopt.methods.case import Case
from igsopt.model.budgets import as_budgets
from igsopt.model.impairments import Impairments
from igsopt.model.objectives.registry import objective_class
from igsopt.reports.captions import Captions
from igsopt.results.grid import Grid, at_point, link_counts_at, network_keywords, posed
from igsopt.results.shards import Size


def case_at(grid: Grid, size: Size) -> Case:
    """Return what decides the methods at one size."""
    users, antennas = size[:2]
    transmitters, rx_antennas = link_counts_at(grid, size)
    objective, keywords = objective_class(posed(grid, size)), network_keywords(grid, size)
    keywords.pop("power", None)
    budgets = as_budgets(antennas, keywords.pop("sites", None))
    real = budgets, Impairments(**keywords), "estimate" in at_point(grid, size)
    return Case(users, antennas, rx_antennas, transmitters, objective.name, *real)


@dataclass(frozen=True)
class Stage:
    """A method, or a variant of one, with just the settings that it reads."""

    method: str
    settings: dict[str, Any]
    modules: list[str]  # These two are the registry's, for the experiment's networks and objective.
    after: dict[str, str]  # the stage that runs each earlier method
    file: str | None = None  # of the user's own function, whose name is `method`


@dataclass(frozen=True)
class Computation:
    """What to solve. `source` holds the arguments of the channel reader or of the channel model."""

    source: dict[str, Any]
    locations: dict[str, str]  # the `path` of the channel file, and of its parsed `array`
    checksum: str | None  # the SHA-256 of the channel file
    description: str  # such as "1000 draws, 3 users, 2 antennas, interference channel"
    grid: Grid
    shards: list[str]
    methods: list[str]
    stages: dict[str, Stage]  # the methods and all that they build on
    settings: dict[str, Any]
    gain_db: float  # the mean power of the strongest link
    cross_check: int
    lists: dict[str, list]  # the numbers that have several values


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
