"""The baselines' designs, for a search that must never end below them."""

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.methods.textbook.linear import unit_beams
from igsopt.methods.textbook.mrt import MaximumRatio
from igsopt.methods.textbook.powers import with_best_powers
from igsopt.methods.textbook.rzf import RegularizedZeroForcing
from igsopt.methods.textbook.wmmse import Wmmse
from igsopt.methods.textbook.zf import ZeroForcing, free_dimensions
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals


def linear_designs(problem: Problem, settings: Settings) -> list[Signals]:
    """Return those of `rzf`, of `zf` where it applies, and of `mrt`."""
    methods = [RegularizedZeroForcing(), ZeroForcing(), MaximumRatio()]
    if free_dimensions(problem) < 1:
        del methods[1]
    if problem.objective.counts_power:  # rzf then has steps of its own.
        return [method.design(problem, (), settings).signals for method in methods]
    # As one batch, they share the search's overhead.
    directions = np.concatenate([unit_beams(method.directions(problem)) for method in methods])
    places = np.arange(len(directions)).reshape(len(methods), -1)
    signals = with_best_powers(problem.take(places.ravel() % problem.count), directions, settings)
    return [signals.take(index) for index in places]


def textbook_designs(problem: Problem, settings: Settings) -> list[Signals]:
    """Return that of `wmmse` where it applies, and the `linear_designs`."""
    designs = linear_designs(problem, settings)
    if type(problem.objective) is WeightedSum:
        designs.insert(0, Wmmse().design(problem, designs[:1], settings).signals)
    return designs
