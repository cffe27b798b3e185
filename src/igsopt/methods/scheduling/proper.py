"""Time sharing with proper signals, and the proof that no proper scheme does better."""

from dataclasses import replace
from functools import partial

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.scheduling.method import Scheduled
from igsopt.methods.scheduling.schedules import RESOLUTION, Schedules, in_groups
from igsopt.methods.scheduling.uplink import Uplink
from igsopt.methods.scheduling.uplink_search import highest_worth
from igsopt.methods.settings import OF_TOLERANCE, Settings
from igsopt.model.problem import Problem
from igsopt.model.solution import CERTIFIED, LOCAL, Earlier, Solution
from igsopt.solvers import progress

_MOST_PROVEN_USERS = 8  # A box of the proof has 2^K corners.
_ATTEMPTS = 30  # at a proof, each of which may instead find a better slot


class ProperScheduled(Scheduled):
    name = "proper-scheduled"
    about = (
        "proper signals with time sharing. Its bound holds for every proper schedule, and is "
        "within the tolerance if it is certified."
    )
    status = CERTIFIED
    unproven_status = LOCAL
    after = ("proper", "tdma")
    settings = (*Scheduled.settings, "prove", "max_nodes")
    branches = True

    def attempts_proof(self, case: Case, settings: Settings) -> bool:
        return _can_prove(case, settings) and settings.peak is None

    def milliseconds(self, case: Case) -> float:
        return 5 * 3 ** min(case.rows - 1, 5)

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """The bound is that of averaged power, so under a `peak` it may stay open."""
        return in_groups(problem, earlier, partial(_schedule, settings=settings))


def _can_prove(sizes: Case | Problem, settings: Settings) -> bool:
    return settings.prove and sizes.rx_antennas == 1 and sizes.users <= _MOST_PROVEN_USERS


def _schedule(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    schedules = Schedules(problem, earlier, settings, proper=True)
    proving = _can_prove(problem, settings)
    with progress.between(0, 0.5 if proving else 1):
        schedules.improve(np.arange(problem.count))
    bound, nodes = problem.interference_free_bound, np.zeros(problem.count, int)
    if proving:
        with progress.between(0.5, 1):
            bound, nodes = _prove_all(problem, schedules, settings)
    signals = schedules.signals()
    return Solution(signals, bound, bound - problem.value(signals), nodes=nodes)


def _prove_all(
    problem: Problem, schedules: Schedules, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Return each draw's bound and nodes. The proof needs a schedule that has no peak."""
    if settings.peak is not None:
        unlimited = replace(settings, peak=None)
        schedules = Schedules(problem, [schedules.signals()], unlimited, proper=True)
        schedules.improve(np.arange(problem.count))
    bound, nodes = np.empty(problem.count), np.empty(problem.count, int)
    for draw in progress.in_turn(range(problem.count)):
        bound[draw], nodes[draw] = prove(problem, schedules, draw, settings)
    return bound, nodes


def prove(
    problem: Problem, schedules: Schedules, draw: int, settings: Settings
) -> tuple[float, int]:
    """Return a bound for one draw, and the nodes that it took. Better slots join the schedule."""
    master, index = schedules.masters[draw], np.array([draw])
    bound, nodes = float(problem.interference_free_bound[draw]), 0
    for attempt in range(_ATTEMPTS):
        level = master.value + OF_TOLERANCE * settings.tolerance
        if bound <= level:
            break
        # With free power, there would be no end to the uplink's SNR.
        least_price = 1e-3 * min(settings.tolerance, master.value)
        uplink = Uplink(problem.take(index), schedules.prices[draw], least_price)
        known = master.worth(uplink.prices)
        # A slot that the search has missed ends an attempt, unless it is the last one.
        missed = max((level + known) / 2, known + RESOLUTION * level)
        alarm = missed if attempt < _ATTEMPTS - 1 else np.inf
        outcome = highest_worth(uplink, max(level, missed), alarm, settings.max_nodes - nodes)
        bound, nodes = min(bound, outcome.bound), nodes + outcome.nodes
        if outcome.better is None or nodes >= settings.max_nodes:
            break
        schedules.offer(index, uplink.beams(outcome.better)[None, None], only_gains=False)
        schedules.improve(index)
    return bound, nodes
