"""The weighted MMSE iteration of Shi, Razaviyayn, Luo and He (2011), from one start.

Each step sets the MMSE receivers U, then the weights W = E^-1 of their errors, and then the
precoders V that minimize the weighted error within the budgets. No step lowers the sum rate.
"""

from functools import reduce

import numpy as np

from igsopt.methods.case import ESTIMATE, RX_ANTENNAS, Case, Refusal
from igsopt.methods.method import LOOSE_BOUND, Method
from igsopt.methods.settings import Settings
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from igsopt.model.rates import arrivals, own_part
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import eigh, product, squared_magnitude

_MAX_ITERATIONS, _LEAST_GAIN = 500, 1e-6  # the stopping rule that docs/method.md states
_NEWTON_STEPS = 50  # a limit that only a broken draw reaches


class Wmmse(Method):
    name = "wmmse"
    about = f"the weighted MMSE iteration from one start, with proper signals. {LOOSE_BOUND}"

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(WeightedSum) or case.takes_only(RX_ANTENNAS, ESTIMATE)

    def milliseconds(self, case: Case) -> float:
        return case.rows * case.used_antennas

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """Iterate until a step gains less than a millionth, or for 500 steps."""
        return in_span(problem, (), _iterate)


def _iterate(problem: Problem, earlier: Earlier) -> Solution:
    beams = _start(problem)
    best, values = beams.copy(), np.full(len(beams), -np.inf)
    part, going = problem, np.arange(len(beams))
    for iteration in range(_MAX_ITERATIONS + 1):
        reached, stepped = _step(part, beams)
        gain = reached - values[going]
        rose = gain > 0  # Only rounding can make it fall.
        best[going[rose]], values[going[rose]] = beams[rose], reached[rose]
        goes_on = gain > _LEAST_GAIN * reached
        if not goes_on.any():
            break
        beams = stepped
        if not goes_on.all():
            part, going, beams = part.take(goes_on), going[goes_on], beams[goes_on]
        progress.report_iteration(iteration, usual=100)
    return Solution(Signals.steady(best), problem.interference_free_bound)


def _start(problem: Problem) -> np.ndarray:
    """Return each user's own eigenbeams, (B, K, M, S), with equal powers."""
    rows = np.linalg.svd(problem.direct_links, full_matrices=False).Vh
    streams = rows.shape[2] * problem.sharing
    return rows.conj().mT / np.sqrt(streams)[:, None, None]


def _step(problem: Problem, beams: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the value of the beams, (B,), and the next ones."""
    count, users, transmitters = problem.count, problem.users, problem.transmitters
    rx_antennas, antennas = problem.rx_antennas, problem.antennas
    heard = arrivals(problem.links, problem.serving, beams)
    signal = own_part(heard)  # (B, K, N, S)
    others = (heard * (1 - np.eye(users))[:, None, :, None]).reshape(count, users, rx_antennas, -1)
    # With D the interference plus noise, U W = D^-1 H V and W = I + V^H H^H D^-1 H V.
    variances, axes = eigh(_outer(others))
    whitened = product(axes, product(axes.conj().mT, signal) / (1 + variances.clip(0))[..., None])
    strengths, modes = eigh(product(signal.conj().mT, whitened))
    strengths = strengths.clip(0)
    value = np.vecdot(problem.shares, np.log1p(strengths).sum(axis=-1))
    root = product(whitened, modes) / np.sqrt(1 + strengths)[..., None, :]  # of U W U^H

    # V_k = (A_t + mu_t I)^-1 B_k, with A_t = sum_j w_j H_jt^H U_j W_j U_j^H H_jt.
    weights = problem.shares[..., None, None]
    rows = problem.links.swapaxes(2, 3).reshape(count, users, rx_antennas, -1)
    leaked = product((np.sqrt(weights) * root).conj().mT, rows)
    leaked = leaked.reshape(count, -1, transmitters, antennas).transpose(0, 2, 3, 1)
    levels, bases = eigh(_outer(leaked).conj())
    bases = bases[:, problem.serving]
    wanted = product(bases.conj().mT, weights * product(problem.direct_links.conj().mT, whitened))
    energy = problem.cells @ squared_magnitude(wanted).sum(axis=-1)
    levels = levels.clip(0)
    loaded = levels + _multiplier(levels, energy)
    return value, product(bases, wanted / loaded[:, problem.serving, :, None])


def _outer(rows: np.ndarray) -> np.ndarray:
    """Return rows rows^H."""
    if rows.shape[-2] > 2:
        return rows @ rows.conj().mT
    return np.vecdot(rows[..., None, :, :], rows[..., None, :])


def _multiplier(levels: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """Return the least mu, (B, T, 1), with sum_m energy_m / (levels_m + mu)^2 <= 1.

    Newton's method on 1 / sqrt(power) rises to it from below.
    """
    levels, energy = (np.moveaxis(x, -1, 0).copy() for x in (levels, energy))
    # Below this, rounding in the null space of A would be amplified.
    least = 1e-14 * np.sqrt(reduce(np.add, energy)) + 1e-100
    mu = np.maximum((np.sqrt(energy) - levels).max(axis=0), least)
    for _ in range(_NEWTON_STEPS):
        inverse = 1 / (levels + mu)
        terms = energy * inverse * inverse
        power = reduce(np.add, terms)  # In a fixed order, so that no digit depends on the batch.
        is_over = power > 1 + 1e-13
        if not is_over.any():
            break
        slope = reduce(np.add, terms * inverse) + 1e-300
        mu = np.where(is_over, mu + (np.sqrt(power) - 1) * power / slope, mu)
    return mu[..., None]
