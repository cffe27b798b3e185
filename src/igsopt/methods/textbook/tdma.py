"""Each user alone at its transmitter's budget, with the best slot lengths."""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, STARTS, Method
from igsopt.methods.proper.max_min import solve_profile
from igsopt.methods.scheduling.turns import beams_alone, turns
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.objectives.base import NO_RATE
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Scheme, Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress


class Tdma(Method):
    name = "tdma"
    about = f"each user alone at its budget, with the best slot lengths. {LOOSE_BOUND}"
    settings = STARTS

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(Profile, WeightedSum) or case.limits_users(64)

    def scheme(self, case: Case) -> Scheme:
        return Scheme(slots=case.users)

    def milliseconds(self, case: Case) -> float:
        return case.rows / 100

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        beams, rates = beams_alone(problem), problem.alone.rates.copy()
        if not problem.is_ideal:
            for user in progress.in_turn(range(problem.users)):
                alone = _alone(problem, user)
                signals = _best_signals(alone, beams[:, [user]], settings)
                beams[:, user], rates[:, user] = signals.a[:, 0, 0], alone.rates(signals)[:, 0]
        return Solution(turns(problem, beams, rates), problem.interference_free_bound)


def _alone(problem: Problem, user: int) -> Problem:
    links, objective = (
        problem.direct_links[:, user, None, None],
        Profile(np.ones((problem.count, 1))),
    )
    return Problem(links, np.zeros(1, int), objective, problem.budgets, problem.impairments)


def _best_signals(alone: Problem, matched: np.ndarray, settings: Settings) -> Signals:
    """With one receive antenna this is convex. With more, it is a search."""
    best, can_hear = (
        alone.within_budgets(Signals.steady(matched)),
        alone.alone.rates[:, 0] > NO_RATE,
    )
    if can_hear.any():
        part, start = alone.take(can_hear), best.take(can_hear)
        if alone.rx_antennas == 1:
            found = solve_profile(part, Settings())
        else:
            found = search(part, [start], settings, proper=True)
        best.put(can_hear, part.best_of(start, found.signals))
    return best
