"""The weighted MMSE iteration of Shi, Razaviyayn, Luo and He (2011), from one start.

Each step sets the MMSE receivers U, then the weights W = E^-1 of their errors, and then the
precoders V that minimize the weighted error within the budgets. No step lowers the sum rate.
"""

import numpy as np

from igsopt.methods.problem import Earlier, Problem, Solution, in_span
from igsopt.methods.settings import Settings
from igsopt.model.rates import arrivals, own_part
from igsopt.model.signals import Signals
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import squared_magnitude

_MAX_ITERATIONS, _LEAST_GAIN = 500, 1e-6
_BISECTIONS = 50


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Iterate until a step gains less than a millionth, or for 500 steps."""
    return in_span(problem, (), _iterate)


def _iterate(problem: Problem, earlier: Earlier) -> Solution:
    beams = _start(problem)
    value = problem.value(Signals.proper(beams))
    going = np.arange(len(beams))
    for iteration in range(_MAX_ITERATIONS):
        part = problem.take(going)
        stepped = _step(part, beams[going])
        reached = part.value(Signals.proper(stepped))
        gain = reached - value[going]
        rose = gain > 0  # Only rounding can make it fall.
        beams[going[rose]], value[going[rose]] = stepped[rose], reached[rose]
        going = going[gain > _LEAST_GAIN * reached]
        if not len(going):
            break
        progress.report_iteration(iteration, usual=100)
    return Solution(Signals.proper(beams), problem.interference_free_bound)


def _start(problem: Problem) -> np.ndarray:
    """Return each user's own eigenbeams, (B, K, M, S), with equal powers."""
    rows = np.linalg.svd(problem.direct_links, full_matrices=False).Vh
    streams = rows.shape[2] * problem.cells.sum(axis=1)[problem.serving]
    return rows.conj().mT / np.sqrt(streams)[:, None, None]


def _step(problem: Problem, beams: np.ndarray) -> np.ndarray:
    count, users, _, rx_antennas, _ = problem.links.shape
    heard = arrivals(problem.links, problem.serving, beams)
    signal = own_part(heard)  # (B, K, N, S)
    others = (heard * (1 - np.eye(users))[:, None, :, None]).reshape(count, users, rx_antennas, -1)
    # With D the interference plus noise, U W = D^-1 H V and W = I + V^H H^H D^-1 H V.
    variances, axes = np.linalg.eigh(others @ others.conj().mT)
    whitened = axes @ (axes.conj().mT @ signal / (1 + variances.clip(0))[..., None])
    strengths, modes = np.linalg.eigh(signal.conj().mT @ whitened)
    root = whitened @ modes / np.sqrt(1 + strengths.clip(0))[..., None, :]  # of U W U^H

    # V_k = (A_t + mu_t I)^-1 B_k, with A_t = sum_j w_j H_jt^H U_j W_j U_j^H H_jt.
    weights = problem.shares[..., None, None]
    leaked = problem.links.conj().mT @ (np.sqrt(weights) * root)[:, :, None]  # (B, K, T, M, S)
    levels, bases = np.linalg.eigh((leaked @ leaked.conj().mT).sum(axis=1))
    bases = bases[:, problem.serving]
    wanted = bases.conj().mT @ (weights * (problem.direct_links.conj().mT @ whitened))
    energy = problem.cells @ squared_magnitude(wanted).sum(axis=-1)
    levels = levels.clip(0)
    loaded = levels + _multiplier(levels, energy)[..., None]
    return bases @ (wanted / loaded[:, problem.serving, :, None])


def _multiplier(levels: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """Return the least mu, (B, T), with sum_m energy_m / (levels_m + mu)^2 <= 1."""
    high = np.sqrt(energy.sum(axis=-1)) + 1e-100
    low = 1e-14 * high  # Below this, rounding in the null space of A would be amplified.
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        fits = (energy / (levels + middle[..., None]) ** 2).sum(axis=-1) <= 1
        low, high = np.where(fits, low, middle), np.where(fits, middle, high)
    return high
