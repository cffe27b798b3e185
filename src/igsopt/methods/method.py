"""What every method says of itself. Each is a subclass, beside its algorithm."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import solve_distinct, solve_simplified
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.problem import Problem
from igsopt.model.scaling import Levels
from igsopt.model.signals import PLAIN, Scheme
from igsopt.model.solution import FEASIBLE, Earlier, Solution

LOOSE_BOUND = "Its bound holds for every design, and is often loose."
ENGINE, STARTS = ("engine", "solver"), ("seed", "effort")
"""The `settings` of a convex stage, and of a search."""
ROBUST = ("robust",)
"""A method with these `settings` gets the variance of an estimate's error. Others trust it."""


class Chunk(NamedTuple):
    """The problems at some `places` of a batch, and the earlier stages' signals for them."""

    batch: Batch
    places: np.ndarray
    problem: Problem
    earlier: Earlier


class Method:
    """A way to design signals. `catalog.py` lists the subclasses.

    Attributes:
        about: what it finds and what its bound means, as printed under a table.
        status: what it can say of its value, as in `Design`.
        unproven_status: what is left of a certified status where the proof fails.
        after: the methods whose designs it starts from, and never ends below. One that
            refuses the problem gives way to those that it comes after.
        settings: the fields of `Settings` that it reads. Only these make the workflow rerun it.
        branches: whether it is a branch and bound, which closes its gap only to `tolerance`.
        follows_boundary: whether, in a region, it can start from the neighbouring profiles.
    """

    name: str
    about: str
    status = unproven_status = FEASIBLE
    after: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    branches = follows_boundary = False

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """Solve problems in which all users are active, and which are not trivial."""
        raise NotImplementedError

    def refuses(self, case: Case) -> Refusal | None:
        """Say why it does not apply, if it does not."""
        raise NotImplementedError

    def milliseconds(self, case: Case) -> float:
        """Guess the time of one draw at the default settings, within a factor of two or three."""
        return 1.0

    def scheme(self, case: Case) -> Scheme:
        return PLAIN

    def check_fit(self, network: Network, levels: Levels) -> None:
        """Raise a ValueError if it was made for other draws or levels."""

    def at_point(self, place: int, points: Sequence) -> "Method":
        """Return what runs at one of the points of an axis other than the level."""
        return self

    def for_timing(self) -> "Method | None":
        """Return what takes its time on one thread, or None if it computes nothing."""
        return self

    def caution(self, case: Case) -> str | None:
        """Return what the user should know before a long wait."""
        return None

    def attempts_proof(self, case: Case, settings: Settings) -> bool:
        """Tell whether a gap that stays open is worth a warning."""
        return True

    def solve(self, chunk: Chunk, settings: Settings) -> Solution:
        """Return a solution to every problem of a chunk, at unit power."""
        solve = solve_distinct if chunk.batch.network.repeats_estimates else solve_simplified
        return solve(self.design, chunk.problem, chunk.earlier, settings)

    def is_robust(self, settings: Settings) -> bool:
        return "robust" in self.settings and settings.robust

    def error_samples(self, problem: Problem) -> int:
        """Return on how many samples of the channels' errors its designs are judged, if on any."""
        return 0

    def uses_cvxpy(self, settings: Settings) -> bool:
        return "engine" in self.settings and settings.engine == "cvxpy"

    def is_thread_safe(self, settings: Settings) -> bool:
        return not self.uses_cvxpy(settings)  # Its compiled problems are shared.

    def seconds(self, case: Case, settings: Settings) -> float:
        """Guess the time of one draw. Threads, progress and a cluster's time limits go by this."""
        seconds = self.milliseconds(case) / 1000
        if "effort" in self.settings:
            seconds *= max(settings.effort, 0.1)
        if self.uses_cvxpy(settings):
            return 0.04 + 100 * seconds
        return seconds

    @property
    def address(self) -> list[Any]:
        """The module, the class and the arguments from which `method_at` builds it in a job."""
        return [type(self).__module__, type(self).__name__, {}]

    @property
    def data_files(self) -> list[str]:
        """The files that it reads, whose change reruns it."""
        return []

    def files_that_ran(self) -> dict[str, str | None]:
        """Return the SHA-256 of each file that it ran, beyond what its module imports."""
        return {}


def method_at(module: str, name: str, arguments: dict[str, Any]) -> Method:
    """Import one method, and no other."""
    return getattr(import_module(module), name)(**arguments)
