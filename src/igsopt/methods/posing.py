"""Between a user's network and the flat problems at unit power and noise that methods solve."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from igsopt.model.design import Design, as_attributes
from igsopt.model.memory import check_memory
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.problem import FINDINGS, Problem, Solution
from igsopt.model.signals import Signals


class Posed:
    """A network and an objective of any batch shape, as `count` problems in a row."""

    def __init__(self, network: Network, objective: Objective) -> None:
        self.network, self.objective, self.batch = network, objective, objective.batch_shape
        self.count, self.points = math.prod(self.batch), network.flat_points(self.batch)
        # Methods see numbers near 1, so that their thresholds mean the same at any scale.
        self.flat, self._unit = objective.flattened().normalized()
        self._scale = np.broadcast_to(network.power_scale, self.batch).ravel()

    def problem(self, index: np.ndarray) -> Problem:
        """Return some problems as a method sees them: with the estimate, if there is one."""
        network = self.network
        links = network.unit_links(self.points[index], estimated=True)
        watts = self._scale[index, None] * network.budgets
        hardware = network.budget_layout, network.impairments
        return Problem(links, network.serving, self.flat.take(index), *hardware, watts)

    def on_true_channels(self, problem: Problem, index: np.ndarray) -> Problem:
        """Return `problem(index)` with h in place of its estimate."""
        if self.network.estimate is None:
            return problem
        return replace(problem, links=self.network.unit_links(self.points[index]))

    def flatten(self, array: np.ndarray) -> np.ndarray:
        """Join the batch's axes."""
        return array.reshape(self.count, *array.shape[len(self.batch) :])

    def in_budgets(self, signals: Signals) -> Signals:
        """Convert a design's signals to unit budgets."""
        return signals.amplified(1 / np.sqrt(self.network.budgets), self.network.serving)

    def in_watts(self, signals: Signals) -> Signals:
        """Undo `in_budgets`."""
        return signals.amplified(np.sqrt(self.network.budgets), self.network.serving)

    def merit(self, index: np.ndarray, rates: np.ndarray, signals: Signals) -> np.ndarray:
        """Rank a design's signals by the very numbers that its value will come from."""
        sent = signals.powers(self.network.serving, self.network.transmitters)
        return self.flat.take(index).merit(rates, sent * self._scale[index, None])

    def silence(self, slots: int | None = None, splits: bool = False) -> Solution:
        """Return a solution of zeros, with room for so many slots or for common streams."""
        network = self.network
        in_front = (self.count, slots) if slots else (self.count,)
        shape = (*in_front, network.users, network.antennas, network.streams)
        what = f"the precoders of {self.count:,} problems"
        check_memory(32 * math.prod(shape), what, "solve fewer draws at a time")
        signals = Signals.proper(np.zeros(shape, complex))
        if slots:
            signals = signals._replace(fractions=np.zeros(in_front))
        if splits:
            common = np.zeros((2, self.count, network.transmitters, network.antennas, 1), complex)
            signals = signals._replace(common_a=common[0], common_b=common[1])
        return Solution(signals, bound=np.zeros(self.count))

    def design(self, whole: Solution, rates: np.ndarray, **others: Any) -> Design:
        """Return the design of a solution to all problems, whose signals are `in_watts`."""
        arrays = {name: getattr(whole, name) for name in FINDINGS}
        arrays |= as_attributes(self.network, whole.signals)
        arrays |= {"rates": rates, "bound": whole.bound * self._unit}
        shaped = {name: x.reshape((*self.batch, *x.shape[1:]))[()] for name, x in arrays.items()}
        design = Design.solving(self.objective, network=self.network, **shaped, **others)
        if self.objective.higher_is_better:
            return design
        # A design that misses its rates may spend less than any that meets them.
        lowered = np.minimum(design.bound, design.value)
        return replace(design, bound=np.where(design.met, design.bound, lowered)[()])


def simple_findings(problem: Problem, signals: Signals) -> Solution:
    """Return the signals with what can be proven without any solver."""
    found = Solution(signals, problem.interference_free_bound)
    found.impossible = problem.objective.is_out_of_reach(problem.alone)
    return found
