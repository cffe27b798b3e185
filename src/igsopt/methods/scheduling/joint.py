"""Time sharing with improper signals."""

from functools import partial

import numpy as np

from igsopt.methods.bounds.simple import simple_bound
from igsopt.methods.case import Case
from igsopt.methods.method import LOOSE_BOUND
from igsopt.methods.scheduling.method import Scheduled
from igsopt.methods.scheduling.schedules import Schedules, in_groups
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.solution import LOCAL, Earlier, Solution


class JointScheduled(Scheduled):
    name = "joint-scheduled"
    about = f"improper signals with time sharing; each slot is a local optimum. {LOOSE_BOUND}"
    status = LOCAL
    after = ("proper-scheduled", "joint")

    def milliseconds(self, case: Case) -> float:
        return case.rows**2 * case.used_antennas

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """Begin with the best proper slots and the best improper design."""
        return in_groups(problem, earlier, partial(_schedule, settings=settings))


def _schedule(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    schedules = Schedules(problem, earlier, settings, proper=False)
    schedules.improve(np.arange(problem.count))
    return Solution(schedules.signals(), simple_bound(problem))
