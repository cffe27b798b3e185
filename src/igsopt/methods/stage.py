"""Run one method on a network: scale it, strip what needs no solver, and scale the answer back."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np

from igsopt.methods.cases import Case
from igsopt.methods.choice import expected_seconds, method_for
from igsopt.methods.own import run_own
from igsopt.methods.own_functions import OwnMethod
from igsopt.methods.problem import Precoders, Problem, Solution
from igsopt.methods.registry import Method
from igsopt.methods.settings import Settings
from igsopt.model.design import CERTIFIED, FEASIBLE, Design
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.rates import precoder_rates
from igsopt.solvers.conic import choose_solver
from igsopt.solvers.cores import available_threads
from igsopt.solvers.engines import CERTIFIED_GAP
from igsopt.solvers.parallel import for_each, one_blas_thread

# Channel coefficients in one chunk, before and after the antennas are cut down to K N.
_READ_GAINS, _SOLVED_GAINS = 1_000_000, 50_000
_CACHED_GAINS = 30_000  # Broadcast duality is so quick that leaving the cache would show.
_SECONDS_WORTH_A_THREAD = 0.1
_NO_RATE = 1e-30

Chunk = tuple[np.ndarray, np.ndarray]
"""Flat draws, and the users that are active in all of them."""


class AccuracyWarning(RuntimeWarning):
    """Some draws were not certified to their tolerance. They are feasible, with true bounds."""


def run_stage(
    name: str, network: Network, objective: Objective, settings: Settings, earlier: Sequence[Design]
) -> Design:
    """Run the method `name` for an objective of any batch shape, after its `earlier` stages."""
    if isinstance(name, OwnMethod):
        return run_own(name, network, objective)
    case, previous = Case.of(network, objective), earlier[0] if earlier else None
    method, batch = method_for(name, case, settings.engine), objective.shares.shape[:-1]
    count, users = math.prod(batch), network.users
    shape = users, network.antennas, network.streams
    # Methods see numbers near 1, so that their thresholds mean the same at any scale.
    flat, unit = objective.flattened().normalized()
    draws = network.flat_points(batch)
    amplitude = np.sqrt(network.budgets[network.serving])[:, None, None]
    whole = Solution(*np.zeros((2, count, *shape), complex), bound=np.zeros(count))  # type: ignore[misc]
    rates = np.zeros((count, users))

    def solve_chunk(chunk: Chunk) -> None:
        index, active = chunk
        links, part = network.unit_links(draws[index]), flat.take(index)
        old = previous and [
            array.reshape(count, *shape)[index]
            for array in (previous.precoder, previous.conjugate_precoder)
        ]
        start = (old[0] / amplitude, old[1] / amplitude) if old else None
        found = _without_silent_users(method, links, network.serving, part, active, start, settings)
        rates[index] = precoder_rates(links, network.serving, found.a, found.b)
        found.a *= amplitude
        found.b *= amplitude
        if previous and old:
            old_rates = previous.rates.reshape(count, users)[index]
            worse = ~part.beats(part.value(rates[index]), part.value(old_rates))
            found.a[worse], found.b[worse] = old[0][worse], old[1][worse]
            rates[index[worse]] = old_rates[worse]
        whole.put(index, found)

    threads = settings.threads or available_threads()
    seconds = expected_seconds(method, case, vars(settings))
    on_cvxpy = settings.engine == "cvxpy" and "engine" in method.settings
    if on_cvxpy:
        threads = 1  # Its compiled problems are shared.
    most = max(_SECONDS_WORTH_A_THREAD / seconds, count / (4 * threads)) if threads > 1 else count
    with one_blas_thread():
        for_each(
            solve_chunk, list(_chunks(flat.active, network, most)), lambda c: len(c[0]), threads
        )

    proven = _check_gaps(name, method, whole.gap, settings)
    solver = choose_solver(settings.solver) if on_cvxpy or whole.fallback.any() else None
    gap, fallback = whole.gap.reshape(batch), whole.fallback.reshape(batch)
    if previous is not None:
        fallback = fallback | previous.fallback
        # A global bound does not rest on the earlier stages.
        gap = gap if method.branches else np.maximum(gap, previous.gap)
    return Design.solving(
        objective,
        network=network,
        precoder=whole.a.reshape(*batch, *network.precoder_shape),
        conjugate_precoder=whole.b.reshape(*batch, *network.precoder_shape),
        bound=(whole.bound * unit).reshape(batch)[()],
        gap=gap[()],
        fallback=fallback[()],
        solver=solver or (previous.solver if previous else None),
        rates=rates.reshape(*batch, users),
        status=method.status if proven or method.status != CERTIFIED else FEASIBLE,
        nodes=whole.nodes.reshape(batch)[()],
    )


def _check_gaps(name: str, method: Method, gap: np.ndarray, settings: Settings) -> bool:
    """Tell whether every draw was certified, and warn if not."""
    allowed = settings.tolerance if method.branches else CERTIFIED_GAP
    if (wide := ~(gap <= allowed)).any():  # A NaN proves nothing.
        cause = f"reached max_nodes = {settings.max_nodes:,} and " if method.branches else ""
        warnings.warn(
            f"{name}: {wide.sum()} of {len(gap)} draws {cause}are certified only to "
            f"{gap.max():.2g} bit, not {allowed:g}; the designs are feasible and the bounds hold",
            AccuracyWarning,
            stacklevel=5,
        )
    return not wide.any()


def _chunks(is_active: np.ndarray, network: Network, most: float) -> Iterator[Chunk]:
    """Yield draws that have the same active users, few enough to keep working memory flat."""
    rows, antennas = network.users * network.rx_antennas, network.antennas
    solved = rows * max(rows, network.transmitters * min(antennas, rows))
    read = rows * network.transmitters * antennas
    readable = _CACHED_GAINS if network.broadcast else _READ_GAINS
    size = max(1, math.ceil(min(_SOLVED_GAINS // solved, readable // read, most)))
    for start in range(0, len(is_active), size):
        active = is_active[start : start + size]
        for pattern in active[:1] if active.all() else np.unique(active, axis=0):
            yield start + np.flatnonzero((active == pattern).all(axis=1)), np.flatnonzero(pattern)


def _without_silent_users(
    method: Method,
    links: np.ndarray,
    serving: np.ndarray,
    objective: Objective,
    active: np.ndarray,
    start: Precoders | None,
    settings: Settings,
) -> Solution:
    """Solve for the active users and their transmitters, and give the others zero precoders."""
    used, cell = np.unique(serving[active], return_inverse=True)
    if (len(active), len(used)) == links.shape[1:3]:
        problem = Problem(links, serving, objective)
        return _solve(method, problem, start, settings)
    problem = Problem(
        np.ascontiguousarray(links[:, active][:, :, used]),
        cell,
        objective.for_users(active),
    )
    found = _solve(method, problem, start and (start[0][:, active], start[1][:, active]), settings)
    a, b = np.zeros((2, len(links), len(serving), *found.a.shape[2:]), complex)
    a[:, active], b[:, active] = found.a, found.b
    return replace(found, a=a, b=b)


def _solve(
    method: Method, problem: Problem, start: Precoders | None, settings: Settings
) -> Solution:
    # Matched beams are optimal for a lone user, and as good as any where no rate is to be had.
    hard = (problem.interference_free_bound > _NO_RATE) & (len(problem.serving) > 1)
    design = import_module(f"igsopt.methods.{method.module}").design if hard.any() else None
    if design and hard.all():
        return design(problem, start, settings)
    beams = problem.matched_beams()
    found = Solution(beams, np.zeros_like(beams), problem.interference_free_bound.copy())
    if design:
        found.put(
            hard, design(problem.take(hard), start and (start[0][hard], start[1][hard]), settings)
        )
    return found
