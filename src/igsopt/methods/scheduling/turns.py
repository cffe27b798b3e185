"""The simplest schedule: each user alone in a slot of its own."""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals


def beams_alone(problem: Problem) -> np.ndarray:
    """Return the best beams, (B, K, M, S), for each user alone on ideal hardware."""
    return problem.matched_beams() * np.sqrt(problem.sharing)[:, None, None]


def turns(problem: Problem, beams: np.ndarray, rates: np.ndarray) -> Signals:
    """Give user k the slot k, for the best time at these rates, (B, K)."""
    in_slots = np.eye(problem.users)[..., None, None] * beams[:, None]
    if problem.objective.smooth_form().is_minimum:
        lengths = problem.shares / np.maximum(rates, 1e-200)
    else:
        lengths = np.eye(problem.users)[(problem.shares * rates).argmax(axis=1)]
    return Signals(in_slots, np.zeros_like(in_slots), lengths / lengths.sum(axis=1, keepdims=True))
