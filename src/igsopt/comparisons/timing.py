"""Measure each method's seconds a draw, on one thread."""

import warnings
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from igsopt.methods.plan import Plan, run_plan
from igsopt.model.batch import Batch
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.scaling import Levels
from igsopt.solvers import progress

TIMED_DRAWS = 128
_RUNS = 2  # The quicker one counts, so that loading and compiling do not.


def seconds_a_draw(
    network: Network, levels: Levels, objective: Objective, plan: Plan
) -> dict[str, np.ndarray]:
    """Solve the first draws again. Return each stage's time, (levels,), with those that it needs.

    Stored precoders have none.
    """
    timed = {
        name: replace(stage, method=method, settings=replace(stage.settings, threads=1))
        for name, stage in plan.items()
        if (method := stage.method.for_timing())
    }
    sample = network.take(slice(TIMED_DRAWS))
    own = {name: np.full(len(levels.snr_db), np.inf) for name in timed}
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The solve itself has warned.
        for place, snr_db in progress.in_turn([*enumerate(levels.snr_db)] * _RUNS):
            batch = Batch(sample, objective, Levels([snr_db], levels.noise_dbm))
            for name, result in run_plan(timed, batch).items():
                own[name][place] = min(own[name][place], result.seconds / sample.draws)
    return {name: np.sum([own[one] for one in _needed(plan, name)], axis=0) for name in timed}


def _needed(plan: Plan, name: str) -> set[str]:
    return {name}.union(*(_needed(plan, before) for before in plan[name].after))
