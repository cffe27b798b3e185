"""What all of the user's own methods share. They see true networks, one draw after another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.method import LOOSE_BOUND, Chunk, Method
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import simple_findings
from igsopt.model.networks import Network
from igsopt.model.signals import Signals
from igsopt.model.solution import Solution
from igsopt.solvers import progress


@dataclass
class OwnMethod(Method):
    """Errors call it by its `label`."""

    label: str
    name = "own"
    about = f"your own function. {LOOSE_BOUND}"

    def call(self, network: Network, goal: Mapping[str, Any]) -> Signals:
        """Return the signals for one draw and the objective's keywords, at unit power."""
        raise NotImplementedError

    def refuses(self, case: Case) -> None:
        return None

    def is_thread_safe(self, settings: Settings) -> bool:
        return False

    def solve(self, chunk: Chunk, settings: Settings) -> Solution:
        found = []
        for place in progress.in_turn(chunk.places):
            network = chunk.batch.network_at(place)
            if network.estimate is not None:
                network.h, network.estimate = network.estimate, None
            arguments = chunk.batch.objective_at(place).arguments()
            try:
                found.append(self.call(network, {k: x.copy()[()] for k, x in arguments.items()}))
            except ValueError as error:
                draw = network.first_draw
                where = f"draw {draw + 1} (counted from 1; h[{draw}] in Python)"
                raise ValueError(f"{self.label}, on {where}: {error}") from error.__cause__
        return simple_findings(chunk.problem, Signals(*map(np.stack, zip(*found, strict=True))))
