"""The baselines' designs, for a search that must never end below them."""

from igsopt.methods.settings import Settings
from igsopt.methods.textbook.mrt import MaximumRatio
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
    return [method.design(problem, (), settings).signals for method in methods]


def textbook_designs(problem: Problem, settings: Settings) -> list[Signals]:
    """Return that of `wmmse` where it applies, and the `linear_designs`."""
    designs = linear_designs(problem, settings)
    if type(problem.objective) is WeightedSum:
        designs.insert(0, Wmmse().design(problem, designs[:1], settings).signals)
    return designs
