"""What all of the user's own methods share: they see true networks, and we score their designs."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.method import LOOSE_BOUND, ROBUST, STARTS, Chunk, Method
from igsopt.methods.own.calling import Answer
from igsopt.methods.own.designs import DIRECTIONS, NAMES, signals_of
from igsopt.methods.own.scoring import (
    TRANSPOSED,
    check_draws,
    looks_transposed,
    with_chosen_powers,
)
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import simple_findings
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.scaling import Levels
from igsopt.model.signals import Signals
from igsopt.model.solution import Solution
from igsopt.solvers import progress

Place = tuple[int, int]
"""Which one, from 0, of how many."""


@dataclass(eq=False)
class OwnMethod(Method):
    """Errors call it by its `label`."""

    label: str
    name = "own"
    about = f"your own design. {LOOSE_BOUND}"
    settings = STARTS + ROBUST  # of the search for the powers of directions

    @property
    def is_batched(self) -> bool:
        """Whether `call` takes many draws at once."""
        raise NotImplementedError

    def call(self, network: Network, goal: Mapping[str, Any], level: Place) -> Answer:
        """Return the design for a network, the objective's keywords and one of the levels."""
        raise NotImplementedError

    def refuses(self, case: Case) -> None:
        return None

    def is_thread_safe(self, settings: Settings) -> bool:
        return False

    @property
    def address(self) -> list[Any]:
        return [*super().address[:2], {key: vars(self)[key] for key in self.__dataclass_fields__}]

    def solve(self, chunk: Chunk, settings: Settings) -> Solution:
        batch, problem, seconds = chunk.batch, chunk.problem, 0.0
        shape = problem.count, 1, problem.users, problem.antennas, problem.modes
        signals, are_directions = Signals.zeros(shape), np.zeros(problem.count, bool)
        rows = np.arange(problem.count)
        groups = batch.alike(chunk.places) if self.is_batched else rows[:, None]
        for group in progress.in_turn(groups, len):
            found, are_directions[group], took = self._checked_signals(
                batch, chunk.places[group], settings
            )
            signals = signals.padded_like(found)
            signals.put(group, found)
            seconds += took
        if looks_transposed(batch, problem, signals, are_directions, settings):
            warnings.warn(
                f"{self.label} would do far better on most draws if transposed. {TRANSPOSED}",
                stacklevel=1,
            )
        signals, took = with_chosen_powers(problem, signals, are_directions, settings)
        return replace(simple_findings(problem, signals), seconds=seconds + took)

    def _checked_signals(
        self, batch: Batch, places: np.ndarray, settings: Settings
    ) -> tuple[Signals, bool, float]:
        """Return checked signals at unit power, whether they are only directions, and the time."""
        network = batch.network_at(places[0], len(places) if self.is_batched else None)
        if network.estimate is not None:
            network.h, network.estimate = network.estimate, None
        if not settings.robust:
            network.error_variance = None
        arguments = batch.objective_at(places[0]).arguments()
        goal = {name: array.copy()[()] for name, array in arguments.items()}
        with self._blamed(network.first_draw, len(places)):
            level = batch.level_at(places[0]), len(batch.levels.snr_db)
            arrays, seconds = self.call(network, goal, level)
            signals = signals_of(arrays, network)
        signals, fault = check_draws(network, signals, has_powers=DIRECTIONS not in arrays)
        if fault:
            with self._blamed(network.first_draw + fault.row):
                raise ValueError(fault.reason)
        return signals, DIRECTIONS in arrays, seconds

    @contextmanager
    def _blamed(self, first: int, count: int = 1) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            where = f"draw {first + 1} (counted from 1; h[{first}] in Python)"
            if count > 1:
                where = f"draws {first + 1} to {first + count} (counted from 1)"
            raise ValueError(f"{self.label}, on {where}: {error}") from error.__cause__


@dataclass(eq=False)
class AlongAxis(OwnMethod):
    """Another method at each point of a sweep over networks."""

    methods: Mapping[Any, Method]

    def at_point(self, place: int, points: Sequence) -> Method:
        if self.methods.keys() != set(points):
            raise ValueError(
                f"{self.label} is given for {list(self.methods)}, but the points are {list(points)}"
            )
        return self.methods[points[place]]

    def check_fit(self, network: Network, levels: Levels) -> None:
        raise ValueError(
            f"{self.label} has a method for each of {list(self.methods)}, which needs a sweep with "
            f"a network for each of these points. The keys of a design are {', '.join(NAMES)}"
        )
