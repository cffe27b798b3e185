"""The simplest schedule: each user alone at its transmitter's budget."""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals


def turns(problem: Problem) -> Signals:
    """Give user k the slot k, for a time in proportion to its share over its rate alone."""
    sharing = problem.sharing[:, None, None]
    beams = problem.matched_beams() * np.sqrt(sharing)
    in_slots = np.eye(problem.users)[..., None, None] * beams[:, None]
    needed = problem.shares / problem.alone.rates
    return Signals(in_slots, np.zeros_like(in_slots), needed / needed.sum(axis=1, keepdims=True))
