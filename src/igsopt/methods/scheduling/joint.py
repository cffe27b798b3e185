"""Time sharing with improper signals."""

from functools import partial

import numpy as np

from igsopt.methods.scheduling.schedules import Schedules, in_groups
from igsopt.methods.search.joint import simple_bound
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Begin with the best proper slots and the best improper design."""
    return in_groups(problem, earlier, partial(_schedule, settings=settings))


def _schedule(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    schedules = Schedules(problem, earlier, settings, proper=False)
    schedules.improve(np.arange(problem.count))
    return Solution(schedules.signals(), simple_bound(problem))
