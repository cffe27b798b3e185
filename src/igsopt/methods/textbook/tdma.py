"""Each user alone at its transmitter's budget, with the best slot lengths."""

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution
from igsopt.model.signals import Signals


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    return Solution(turns(problem), problem.interference_free_bound)


def turns(problem: Problem) -> Signals:
    """Give user k the slot k, for a time in proportion to its share over its rate alone."""
    sharing = problem.sharing[:, None, None]
    beams = problem.matched_beams() * np.sqrt(sharing)
    in_slots = np.eye(problem.users)[..., None, None] * beams[:, None]
    needed = problem.shares / problem.alone.rates
    return Signals(in_slots, np.zeros_like(in_slots), needed / needed.sum(axis=1, keepdims=True))
