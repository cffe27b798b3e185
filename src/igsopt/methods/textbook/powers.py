"""The best powers for beams whose directions are fixed."""

import numpy as np

from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Solution
from igsopt.solvers.small_matrices import solve_linear, squared_magnitude

_BISECTIONS = 40  # of the level's logarithm, which leaves an error near 1e-11


def with_best_powers(problem: Problem, directions: np.ndarray, settings: Settings) -> Solution:
    """Scale unit `directions`, (B, K, M). For a profile that is exact, and otherwise a search."""
    heard = problem.heard(directions)
    even = 1 / problem.spent(np.ones(problem.shares.shape))
    if problem.objective.smooth_form().is_minimum:
        powers = _balanced(problem, squared_magnitude(heard), even)
    else:
        powers = _searched(problem, heard, even, settings)
    beams = directions * np.sqrt(powers)[..., None]
    return Solution(Signals.of_beams(beams), problem.interference_free_bound)


@np.errstate(all="ignore")  # A level that is out of reach may give any numbers.
def _balanced(problem: Problem, gains: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Bisect on R, from the value of `powers` up. The SINR targets give K linear equations.

    gains[:, k, j] is what receiver k gets of beam j at unit power.
    """
    own = np.eye(gains.shape[1])
    signal, leakage = gains.diagonal(0, 1, 2), gains * (1 - own)
    sinr = signal * powers / (1 + (leakage @ powers[..., None])[..., 0])
    low = (np.log1p(sinr) / problem.shares).min(axis=1)
    high = (np.log1p(signal) / problem.shares).min(axis=1)
    for _ in range(_BISECTIONS):
        level = np.sqrt(low * high)
        needed = np.expm1(problem.shares * level[:, None]) / signal
        found = solve_linear(own - needed[..., None] * leakage, needed)
        reached = np.all((found > 0) & (problem.spent(found) <= 1), axis=1)
        powers = np.where(np.expand_dims(reached, 1), found, powers)
        low, high = np.where(reached, level, low), np.where(reached, high, level)
    # Raising all powers by one factor lowers no rate.
    return powers / problem.spent(powers).max(axis=1, keepdims=True)


def _searched(
    problem: Problem, heard: np.ndarray, even: np.ndarray, settings: Settings
) -> np.ndarray:
    """Search on the single-antenna links `heard`, which keep their transmitters' budgets."""
    links = Problem(
        heard[..., None, None],
        np.arange(heard.shape[1]),
        problem.objective,
        watts=problem.watts[:, problem.serving],
        owners=problem.cells.argmax(axis=1)[problem.serving],  # the first user of each cell
    )
    start = Signals.of_beams(np.sqrt(even).astype(complex)[..., None])
    found = search(links, [start], settings, proper=True).signals
    return squared_magnitude(links.best_of(start, found).beams[..., 0])
