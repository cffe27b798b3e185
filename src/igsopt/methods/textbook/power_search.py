"""A local search on the powers of fixed beams, for any objective."""

from math import ceil

import numpy as np

from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.kernel.terms import objective_terms
from igsopt.methods.search.points import Points
from igsopt.methods.settings import Settings
from igsopt.methods.textbook.coupling import Coupling, filling_a_budget
from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import times
from igsopt.solvers.subsets import all_subsets

# The budgets are a penalty, which starts soft to rank the starts, and ends sharp to be exact.
_RANKING = Round(iterations=100, tolerance=1e-3, sharpness=10, last_sharpness=10)
_POLISH = (
    (3, Round(iterations=200, tolerance=1e-7, sharpness=10, last_sharpness=50)),
    (1, Round(iterations=200, tolerance=1e-11, sharpness=50, last_sharpness=6000)),
)
_INSIDE = 1 - 1e-7  # Of each budget, so that turning down what is left over misses no minimum rate.
_SETS = 24  # of streams that are on, at an effort of 1
_GREEDY_SETS, _GREEDY_WORK = 8, 600_000  # and the rates that one draw may evaluate for those
_OFF = 1e-3  # A stream that is off starts this far below the power at which it would matter.


def searched_powers(
    problem: Problem, coupling: Coupling, known: list[np.ndarray], settings: Settings | None = None
) -> np.ndarray:
    """Climb from the `known` powers, each (B, J): even ones, and any that minimum rates need.

    With `settings`, add starts of our own.
    """
    unit = _unit_powers(problem, coupling, known[0])
    starts = np.stack(known, axis=1)
    if settings and not problem.objective.smooth_form().is_minimum:
        some_on = _on_and_off(problem, coupling, settings)
        if len(known) > 1:
            some_on = np.maximum(some_on, known[1][:, None])
        starts = np.concatenate([starts, some_on], axis=1)
    x = np.arcsinh(np.sqrt(np.maximum(starts / unit[:, None], _OFF))) / 2
    counts = problem.users, coupling.use.shape[1]
    multipliers = np.tile(1 / np.repeat(counts, counts), (*x.shape[:2], 1))
    points = Points(x, x[..., :0], multipliers, np.zeros(x.shape[:2]))
    if x.shape[1] > 1:
        points = _climb(problem, coupling, unit, points, _RANKING)
    for kept, rules in _POLISH:
        points = _climb(problem, coupling, unit, points.best(kept), rules)
    powers = np.nan_to_num(unit * np.sinh(2 * points.beams[:, 0]) ** 2)
    if problem.objective.counts_power:
        return powers / np.maximum(coupling.highest_use(powers), 1)
    return filling_a_budget(coupling.use, powers)


def _unit_powers(problem: Problem, coupling: Coupling, even: np.ndarray) -> np.ndarray:
    """Return the power, (B, J), at which each stream starts to matter."""
    strongest = np.maximum(coupling.gains, coupling.leakage.max(axis=1))
    usual = problem.usual_power.repeat(problem.modes, axis=1)
    usual = np.minimum(usual, even.max(axis=1, keepdims=True))
    return 1 / np.maximum(strongest, 1 / np.maximum(usual, 1e-200))


def _climb(
    problem: Problem, coupling: Coupling, unit: np.ndarray, points: Points, rules: Round
) -> Points:
    from igsopt.methods.search.kernel.ascent import Landscape, climb  # These load Numba.
    from igsopt.methods.textbook.power_kernel import Model, Sizes, climb_powers, work_lengths

    form, (count, budgets, streams) = problem.objective.smooth_form(), coupling.use.shape
    sizes = Sizes(problem.users, problem.modes)
    model = Model(form.is_minimum, form.required_rates is not None, budgets)
    matrices = np.concatenate([coupling.gains[:, None], coupling.leakage, coupling.use], axis=1)
    limits = np.full((count, budgets), 1 / _INSIDE if model.has_min_rates else 1)
    numbers = (matrices * unit[:, None]).reshape(count, -1), limits, objective_terms(problem)
    landscape = Landscape(
        climb_powers,
        sizes,
        model,
        work_lengths(sizes, budgets),
        problems=np.hstack(numbers),
        is_soft=np.repeat([form.is_minimum, False], [problem.users, budgets]),
        mapped=0,
        operations=streams * (3 * streams + 2 * budgets + 100),
    )
    x, multipliers, values = climb(landscape, rules, points.beams, points.multipliers)
    return Points(x, points.parts, multipliers, values)


def _on_and_off(problem: Problem, coupling: Coupling, settings: Settings) -> np.ndarray:
    """Return starts, (B, sets, J), with only some streams on, as the best powers often have."""
    count, streams = coupling.gains.shape
    if 2**streams <= _SETS:
        every_set = all_subsets(streams)[1:]
        is_on = np.broadcast_to(every_set, (count, *every_set.shape))
    else:
        tries = ceil(_SETS * settings.effort)
        sizes = np.geomspace(1, streams, tries)[:, None]
        ranks = np.random.default_rng(settings.seed).random((tries, streams)).argsort(axis=1)
        random = np.broadcast_to(ranks < sizes, (count, tries, streams))
        is_on = np.concatenate([_greedy_sets(problem, coupling, settings.effort), random], axis=1)
    powers = is_on * problem.usual_power.repeat(problem.modes, axis=1)[:, None]
    return powers / np.maximum(times(coupling.use[:, None], powers).max(axis=-1, keepdims=True), 1)


def _greedy_sets(problem: Problem, coupling: Coupling, effort: float) -> np.ndarray:
    """From each of the strongest streams, add the best next one while the sum rate rises."""
    count, streams = coupling.gains.shape
    weights, own = problem.shares.repeat(problem.modes, axis=1), np.eye(streams, dtype=bool)
    seeds = min(streams, max(1, int(effort * min(_GREEDY_SETS, _GREEDY_WORK / streams**3))))
    alone = weights * np.log1p(coupling.gains)
    first = np.argsort(-alone, axis=1, kind="stable")[:, :seeds]
    is_on, values = own[first].reshape(-1, streams), np.take_along_axis(alone, first, 1).ravel()
    senders = problem.serving.repeat(problem.modes)
    going = np.arange(len(is_on))
    while len(going):
        draws, tried = going // seeds, is_on[going, None] | own
        # Each transmitter that is on spends its power evenly.
        powers = tried / np.maximum(tried @ (senders == senders[:, None]).astype(float), 1)
        sinrs = coupling.gains[draws, None] * powers / (1 + powers @ coupling.leakage[draws].mT)
        reached = np.where(is_on[going], 0, times(np.log1p(sinrs), weights[draws]))
        added, rises = reached.argmax(axis=1), reached.max(axis=1) > values[going]
        going, added = going[rises], added[rises]
        is_on[going, added], values[going] = True, reached.max(axis=1)[rises]
    return is_on.reshape(count, seeds, streams)
