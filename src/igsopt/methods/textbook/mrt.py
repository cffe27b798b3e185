"""Maximum ratio transmission, with the best powers."""

from igsopt.methods.settings import Settings
from igsopt.methods.textbook.directions import maximum_ratio
from igsopt.methods.textbook.powers import with_best_powers
from igsopt.model.problem import Earlier, Problem, Solution


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return with_best_powers(problem, maximum_ratio(problem), settings)
