"""The best powers for beams whose directions are fixed."""

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.methods.textbook.coupling import Coupling, budget_use, coupling_of, filling_a_budget
from igsopt.methods.textbook.power_search import searched_powers
from igsopt.model.objectives.least_power import LeastPower
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import solve_linear, times

_BISECTIONS = 40  # of the level's logarithm, which leaves an error near 1e-11
_ABOVE_TARGETS = 1 + 1e-11  # against rounding
_MOST_FILTERINGS, _LEAST_GAIN = 30, 1e-5  # The filters and the powers take turns until they settle.


def with_best_powers(problem: Problem, directions: np.ndarray, settings: Settings) -> Signals:
    """Scale unit `directions`, (B, K, M, S).

    With one receive antenna, that is exact for a profile and for the least power. Otherwise it is a
    local search, which is never worse than equal powers.
    """
    even = np.repeat(np.ones(problem.shares.shape) / problem.sharing, problem.modes, axis=1)
    even = filling_a_budget(budget_use(problem, directions), even)
    coupling = coupling_of(problem, directions, even)
    known = [even]
    if problem.rx_antennas == 1 and isinstance(problem.objective, Profile):
        return _sent(directions, _balanced(coupling, problem.shares, even))
    if problem.rx_antennas == 1 and problem.objective.required_rates is not None:
        known.append(_least(problem, coupling, even))
        if isinstance(problem.objective, LeastPower):
            return _sent(directions, known[-1])
    powers = searched_powers(problem, coupling, known, settings)
    if problem.rx_antennas > 1:
        powers = _with_new_filters(problem, directions, powers)
    return problem.best_of(*(_sent(directions, each) for each in (powers, *known)))


def _sent(directions: np.ndarray, powers: np.ndarray) -> Signals:
    return Signals.steady(directions * np.sqrt(powers).reshape(*directions.shape[:2], 1, -1))


def _with_new_filters(problem: Problem, directions: np.ndarray, powers: np.ndarray) -> np.ndarray:
    going, merit = np.arange(problem.count), problem.merit(_sent(directions, powers))
    for _ in range(_MOST_FILTERINGS):
        part, beams = problem.take(going), directions[going]
        found = searched_powers(part, coupling_of(part, beams, powers[going]), [powers[going]])
        reached = part.merit(_sent(beams, found))
        gain = reached - merit[going]
        powers[going[gain > 0]], merit[going] = found[gain > 0], reached
        going = going[gain > _LEAST_GAIN * np.abs(reached)]
        if not len(going):
            break
    return powers


@np.errstate(all="ignore")  # A level that is out of reach may give any numbers.
def _balanced(coupling: Coupling, shares: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Bisect on R, from the value of `powers` up."""
    per_share = np.where(shares > 0, 1 / shares, np.nan)
    low = np.nanmin(np.log1p(coupling.sinrs(powers)) * per_share, axis=1)
    high = np.nanmin(np.log1p(coupling.gains) * per_share, axis=1)
    for _ in range(_BISECTIONS):
        level = np.sqrt(low * high)
        found, reached = _meeting(coupling, np.expm1(shares * level[:, None]))
        powers = np.where(reached[:, None], found, powers)
        low, high = np.where(reached, level, low), np.where(reached, high, level)
    return filling_a_budget(coupling.use, powers)


def _least(problem: Problem, coupling: Coupling, even: np.ndarray) -> np.ndarray:
    """Return the least powers for the minimum rates, or else those that come closest."""
    required = problem.objective.required_rates
    assert required is not None
    powers, reached = _meeting(coupling, np.expm1(np.log(2) * required) * _ABOVE_TARGETS)
    if not reached.all():
        powers[~reached] = _balanced(coupling.take(~reached), required[~reached], even[~reached])
    return powers


@np.errstate(all="ignore")
def _meeting(coupling: Coupling, sinrs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve K linear equations for the powers of these SINRs, and tell where they can be sent."""
    needed = np.where(sinrs > 0, sinrs / coupling.gains, 0)
    system = np.eye(needed.shape[1]) - needed[..., None] * coupling.leakage
    powers = solve_linear(system, needed)
    powers = needed * (1 + times(coupling.leakage, powers))  # This gives small ones their digits.
    return powers, (powers >= 0).all(axis=1) & (coupling.highest_use(powers)[:, 0] <= 1)
