"""The least power for given rates, by the uplink of `receivers.py`.

Give budget g the noise watts_g + mu_g, for any mu >= 0. If the uplink powers q then give no user
more than its target SINR, every design that meets the targets needs at least sum q - sum mu.
"""

import numpy as np

from igsopt.methods.proper.duality.certificate import highest_sinrs
from igsopt.methods.proper.duality.newton import Point, follow_path
from igsopt.methods.proper.duality.receivers import Receivers, cost_slopes
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import solve_linear, times

_WARM_UP, _DUAL_STEPS = 4, 3  # updates of the receivers, before Newton and before a proof
_MOST_ALTERNATIONS, _LEAST_SAVING = 30, 1e-10  # it converges fast, so the limit is rarely met
_INSIDE = 1 - 3e-8  # Of each budget, so that what Newton's method leaves over stays within it.
_DUAL_MARGINS = 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3  # The wide ones serve above 60 dB.


@np.errstate(all="ignore")  # A draw that breaks down gets NaN.
def without_budgets(problem: Problem, feasible: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the best directions, (B, K, M), if no budget binds, and so a mu of 0, (B, G).

    From beams that meet the rates, it alternates between the uplink's powers and its receivers
    (Schubert and Boche, 2004). A single budget never binds.
    """
    directions, slopes = feasible.copy(), cost_slopes(problem, feasible)
    going, total = np.arange(len(feasible)), np.full(len(feasible), np.inf)
    for _ in range(_MOST_ALTERNATIONS):
        part = problem.take(going)
        powers = _uplink_powers(part, slopes, part.budget_watts, 0.0)
        receivers = Receivers(part, np.concatenate([powers, part.budget_watts], axis=1))
        directions[going] = receivers.beams
        is_falling = powers.sum(axis=1) < total * (1 - _LEAST_SAVING)
        if not is_falling.any():
            break
        going, slopes = going[is_falling], receivers.cost_slopes[is_falling]
        total = powers.sum(axis=1)[is_falling]
    return directions, np.zeros(problem.budget_watts.shape)


@np.errstate(all="ignore")
def within_budgets(problem: Problem, feasible: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the best directions, (B, K, M), and mu, (B, G), from beams that meet the rates."""
    problem = problem.with_power(np.full(problem.watts.shape, _INSIDE))
    users, watts = problem.users, problem.budget_watts
    slopes = cost_slopes(problem, feasible)
    for _ in range(_WARM_UP):
        total = _uplink_powers(problem, slopes, watts, 0.0).sum(axis=1, keepdims=True)
        prices, mu = watts / total, np.full(watts.shape, 0.5 / watts.shape[1])
        powers = _uplink_powers(problem, slopes, prices + mu, 0.0)
        slopes = Receivers(problem, np.concatenate([powers, prices + mu], axis=1)).cost_slopes
    z = np.concatenate([powers, mu], axis=1)
    start = Point(z, _signals(problem, slopes, 0.0), np.ones(len(z)))
    beams, (z, _, _) = follow_path(problem, start, prices)
    return beams, z[:, users:] * total


@np.errstate(all="ignore")
def just_enough(problem: Problem, directions: np.ndarray, margin: float) -> np.ndarray:
    """Return beams within the budgets, (B, K, M), that meet the rates if these directions can."""
    signals = _signals(problem, cost_slopes(problem, directions), margin)
    received = np.abs(np.vecdot(problem.direct.conj(), directions))
    beams = directions * (np.sqrt(signals) / received)[..., None]
    return problem.within_budgets(Signals.of_beams(beams)).beams


@np.errstate(all="ignore")
def power_bound(problem: Problem, directions: np.ndarray, mu: np.ndarray) -> np.ndarray:
    """Return a proven bound, (B,), or NaN. The directions are only where the uplink starts."""
    noises, bound = problem.budget_watts + mu, np.full(len(mu), np.nan)
    slopes = cost_slopes(problem, directions)
    # Aiming a little low leaves room for the rounding that the proof must allow for.
    for margin in _DUAL_MARGINS[:1] * _DUAL_STEPS + _DUAL_MARGINS:
        powers = _uplink_powers(problem, slopes, noises, -margin)
        receivers = Receivers(problem, np.concatenate([powers, noises], axis=1))
        slopes, beams = receivers.cost_slopes, receivers.beams
        sinr = highest_sinrs(problem, powers, noises, beams, problem.heard(beams))
        is_proof = (sinr <= _targets(problem, -1e-14)).all(axis=1)
        found = powers.sum(axis=1) * (1 - 1e-14) - mu.sum(axis=1) * (1 + 1e-14)
        bound = np.fmax(bound, np.where(is_proof, found, np.nan))
    return bound


def _targets(problem: Problem, margin: float) -> np.ndarray:
    return np.expm1(np.log(2) * problem.shares) * (1 + margin)


def _uplink_powers(
    problem: Problem, slopes: np.ndarray, noises: np.ndarray, margin: float
) -> np.ndarray:
    """Return the q, (B, K), that meet the targets with these receivers."""
    users = slopes.shape[1]
    return _meeting(
        _targets(problem, margin), slopes[..., :users], times(slopes[..., users:], noises)
    )


def _signals(problem: Problem, slopes: np.ndarray, margin: float) -> np.ndarray:
    """Return the received signal powers, (B, K), that meet the targets with these beams."""
    targets = _targets(problem, margin)
    return _meeting(targets, slopes[..., : slopes.shape[1]].mT, np.ones(targets.shape))


def _meeting(targets: np.ndarray, coupling: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Solve x = targets (coupling x + noise). A second solve gives the small x their digits."""
    system = np.eye(targets.shape[1]) - targets[..., None] * coupling
    x = solve_linear(system, targets * noise)
    return x + solve_linear(system, targets * noise - times(system, x))
