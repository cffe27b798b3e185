"""Solve all draws of a network in this process."""

import math
from collections.abc import Sequence

import numpy as np

from igsopt.comparisons.outcomes import Outcomes, with_met
from igsopt.methods.case import Case
from igsopt.methods.plan import Plan, most_slots, run_plan
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.scaling import Levels
from igsopt.model.solution import common_status
from igsopt.solvers import progress

_PIECE_ENTRIES = 2_000_000  # precoder entries of one method that are held at a time


def solve_outcomes(
    network: Network, levels: Levels, objective: Objective, plan: Plan, names: Sequence[str]
) -> Outcomes:
    """Solve a piece of the draws at a time, and keep only the named arrays of each stage."""
    points = len(levels.snr_db) * math.prod(objective.batch_shape)
    slots = most_slots(plan, Case.of(network, objective))
    step = max(1, _PIECE_ENTRIES // (points * slots * math.prod(network.precoder_shape)))
    pieces: dict[str, dict[str, list]] = {
        stage: {name: [] for name in with_met(names, objective)} for stage in plan
    }
    statuses: dict[str, list[str]] = {stage: [] for stage in plan}
    trusting = set()
    starts = range(0, network.draws, step)
    for start in progress.in_turn(starts, lambda first: min(step, network.draws - first)):
        batch = Batch(network.take(slice(start, start + step)), objective, levels)
        for stage, result in run_plan(plan, batch).items():
            arrays = result.arrays()
            for name, kept in pieces[stage].items():
                kept.append(arrays[name])
            statuses[stage].append(result.status)
            if result.trusts_estimate:
                trusting.add(stage)
    numbers = {
        stage: {name: np.concatenate(kept) for name, kept in pieces[stage].items()}
        for stage in plan
    }
    proven = {stage: common_status(statuses[stage]) for stage in plan}
    return Outcomes(objective, numbers, proven, trusting)
