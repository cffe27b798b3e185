"""The weighted MMSE iteration, from each user's own eigenbeams and from the design of `rzf`."""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, ROBUST, Method
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.wmmse_step import best_precoders, best_receivers, priced_precoders
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress

_MAX_ITERATIONS, _LEAST_GAIN = 500, 1e-6  # the stopping rule that docs/method.md states
_CALM_STEPS = 10  # While prices adapt, the value can stand still or fall for a few steps.


class Wmmse(Method):
    name = "wmmse"
    about = f"the weighted MMSE iteration from two starts, with proper signals. {LOOSE_BOUND}"
    after = ("rzf",)
    settings = ROBUST

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(WeightedSum)

    def milliseconds(self, case: Case) -> float:
        return case.rows * case.used_antennas

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return in_span(problem, earlier, _from_each_start)


def _from_each_start(problem: Problem, earlier: Earlier) -> Solution:
    starts = [_eigenbeams(problem), *(signals.a[:, 0] for signals in earlier)]
    # As one batch, the starts share each step's overhead.
    repeated = problem.take(np.tile(np.arange(problem.count), len(starts)))
    reached = np.split(_iterate(repeated, np.concatenate(starts)), len(starts))
    best = problem.best_of(*map(Signals.steady, reached))
    return Solution(best, problem.interference_free_bound)


def _eigenbeams(problem: Problem) -> np.ndarray:
    """Return each user's own, (B, K, M, S), with equal powers."""
    rows = np.linalg.svd(problem.direct_links, full_matrices=False).Vh
    return rows.conj().mT / np.sqrt(problem.modes * problem.sharing)[:, None, None]


def _iterate(problem: Problem, beams: np.ndarray) -> np.ndarray:
    """Return the best beams on the way, which ends when steps gain less than a millionth."""
    is_priced = problem.tells_antennas_apart
    best, values = beams.copy(), np.full(len(beams), -np.inf)
    going, last, calm = np.arange(len(beams)), values.copy(), np.zeros(len(beams), int)
    mu = np.tile(problem.budgets.parts, (problem.count, problem.transmitters, 1))
    for iteration in range(_MAX_ITERATIONS + 1):
        allowed = problem.within_budgets(Signals.steady(beams)).a[:, 0] if is_priced else beams
        receivers = best_receivers(problem, allowed)
        reached = receivers.value
        rose = reached > values[going]
        best[going[rose]], values[going[rose]] = allowed[rose], reached[rose]
        change = np.abs(reached - last) if is_priced else reached - last
        calm = np.where(change > _LEAST_GAIN * reached, 0, calm + 1)
        goes_on = calm < (_CALM_STEPS if is_priced else 1)
        if not goes_on.any():
            break
        if is_priced:
            beams, mu = priced_precoders(problem, best_receivers(problem, beams), mu)
        else:
            beams = best_precoders(problem, receivers)
        last = reached
        if not goes_on.all():
            problem = problem.take(goes_on)
            going, beams, mu, last, calm = (x[goes_on] for x in (going, beams, mu, last, calm))
        progress.report_iteration(iteration, usual=100)
    return best
