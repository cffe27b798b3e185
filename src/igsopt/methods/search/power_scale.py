"""Searches whose optimum may use a tiny part of the budgets, or must first reach minimum rates."""

from collections.abc import Callable
from functools import partial

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.scaling import from_unit_power, to_unit_power
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier

Climb = Callable[[Problem, Earlier], Signals]
_HEADROOM = 300  # times the expected power, which may be far off
_STEPS_DOWN = 0.6 ** np.arange(50)  # amplitudes, down to -220 dB


def at_the_right_power(problem: Problem, earlier: Earlier, climb: Climb, polish: Climb) -> Signals:
    """Climb near the power that the objective expects. Where that fails, start from full power."""
    objective = problem.objective
    usual = (problem.usual_power * problem.alone.budgets).sum(axis=1)
    signals, is_cramped = _with_less_power(problem, earlier, climb, usual)
    again = is_cramped | ~objective.met(problem.rates(signals))
    if again.any():
        tried = [one.take(again) for one in (signals, *earlier)]
        signals.put(again, _from_full_power(problem.take(again), tried, climb, polish))
    return signals


def _with_less_power(
    problem: Problem, earlier: Earlier, climb: Climb, usual: np.ndarray
) -> tuple[Signals, np.ndarray]:
    """Climb with budgets near a `usual` total power, (B,), since steps are sized for the budget.

    Also return where such a smaller budget was in the way.
    """
    factors = np.clip(_HEADROOM * usual[:, None] / problem.watts, 1e-100, 1)
    smaller = problem.with_power(factors)
    found = climb(smaller, [to_unit_power(one, factors, problem.serving) for one in earlier])
    sent = found.antenna_powers(problem.serving, factors.shape[1])
    is_full = problem.budgets.use(sent).max(axis=-1) > 0.9
    return from_unit_power(found, factors, problem.serving), (is_full & (factors < 1)).any(axis=1)


def _from_full_power(problem: Problem, tried: Earlier, climb: Climb, polish: Climb) -> Signals:
    """The minimum rates as a profile are the surest way to reach them."""
    best = problem.best_of(*tried)
    missed = ~problem.objective.met(problem.rates(best))
    if missed.any():
        part = problem.take(missed)
        closest = climb(part.as_profile(), [one.take(missed) for one in tried])
        lower = [closest.with_precoders(partial(np.multiply, step)) for step in _STEPS_DOWN]
        best.put(missed, part.best_of(best.take(missed), *lower))
    met = problem.objective.met(problem.rates(best))
    if met.any():
        part, start = problem.take(met), best.take(met)
        polished, _ = _with_less_power(part, [start], polish, part.powers(start).sum(axis=1))
        best.put(met, part.best_of(start, polished))
    return best
