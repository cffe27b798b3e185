"""Run one method on a network: scale it, strip what needs no solver, and scale the answer back."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.choice import expected_seconds, method_for
from igsopt.methods.own.calling import run_own
from igsopt.methods.own.functions import OwnMethod
from igsopt.methods.posing import Posed, simple_findings
from igsopt.methods.registry import Method
from igsopt.methods.settings import Settings
from igsopt.model.design import CERTIFIED, FEASIBLE, LOCAL, Design
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.problem import Earlier, Problem, Solution
from igsopt.model.signals import Signals
from igsopt.solvers.conic import choose_solver
from igsopt.solvers.cores import available_threads
from igsopt.solvers.engines import CERTIFIED_GAP
from igsopt.solvers.parallel import for_each, one_blas_thread

# Channel coefficients in one chunk, before and after the antennas are cut down to K N.
_READ_GAINS, _SOLVED_GAINS = 1_000_000, 50_000
_CACHED_GAINS = 30_000  # Broadcast duality is so quick that leaving the cache would show.
_SECONDS_WORTH_A_THREAD = 0.1
_CHUNK_PRECODERS = 300_000  # entries, which time slots multiply
_ROUNDING = 1e-9  # A bound that a value passes by more than this is a fault, and proves nothing.

Chunk = tuple[np.ndarray, np.ndarray]
"""Flat draws, and the users that are active in all of them."""


class AccuracyWarning(RuntimeWarning):
    """Some draws were not certified to their tolerance. They are feasible, with true bounds."""


def run_stage(
    name: str, network: Network, objective: Objective, settings: Settings, earlier: Sequence[Design]
) -> Design:
    """Run the method `name` for an objective of any batch shape, after its `earlier` stages."""
    posed = Posed(network, objective)
    if isinstance(name, OwnMethod):
        return run_own(name, posed)
    case = Case.of(network, objective)
    method = method_for(name, case, settings.engine)
    slots = method.slots(case) if method.slots else None
    whole = posed.silence(slots, method.splits)
    rates = np.zeros((posed.count, network.users))
    old_signals = [design.signals.changed(posed.flatten) for design in earlier]
    old_rates = [posed.flatten(design.rates) for design in earlier]

    def solve_chunk(chunk: Chunk) -> None:
        index, active = chunk
        problem, olds = posed.problem(index), [signals.take(index) for signals in old_signals]
        starts = [posed.in_budgets(signals) for signals in olds]
        found = _without_silent_users(method, problem, active, starts, settings)
        reached = problem.rates(found.signals)
        signals = posed.in_watts(found.signals).in_form_of(whole.signals)
        for old, start, known in zip(olds, starts, old_rates, strict=True):
            # With an estimate, the stored rates are those on the true channels.
            before = known[index] if network.estimate is None else problem.rates(start)
            worse = ~(posed.merit(index, reached, signals) > posed.merit(index, before, old))
            signals.put(worse, old.take(worse))
            reached[worse] = before[worse]
        if network.estimate is not None:
            truth = posed.on_true_channels(problem, index)
            reached, found = truth.rates(posed.in_budgets(signals)), simple_findings(truth, signals)
        rates[index] = reached
        whole.put(index, replace(found, signals=signals))

    threads = settings.threads or available_threads()
    seconds = expected_seconds(method, case, vars(settings))
    on_cvxpy = settings.engine == "cvxpy" and "engine" in method.settings
    if on_cvxpy:
        threads = 1  # Its compiled problems are shared.
    most: float = posed.count
    if threads > 1:
        most = max(_SECONDS_WORTH_A_THREAD / seconds, posed.count / (4 * threads))
    most = min(most, _CHUNK_PRECODERS / ((slots or 1) * math.prod(network.precoder_shape)))
    chunks = list(_chunks(posed.flat.active, network, most, method.status == CERTIFIED))
    # A method may use the threads that the chunks leave idle.
    settings = replace(settings, threads=max(1, threads // max(len(chunks), 1)))
    with one_blas_thread():
        for_each(solve_chunk, chunks, lambda chunk: len(chunk[0]), threads)

    status = FEASIBLE
    if network.estimate is None:
        is_decided = posed.flat.met(rates) | whole.impossible
        status = _status(name, method, case, whole, is_decided, settings)
    solver = choose_solver(settings.solver) if on_cvxpy or whole.fallback.any() else None
    for design in earlier:
        solver = solver or design.solver
        whole.fallback |= posed.flatten(design.fallback)
        if not method.branches:  # A global bound does not rest on the earlier stages.
            whole.gap = np.maximum(whole.gap, posed.flatten(design.gap))
    return posed.design(whole, rates, solver=solver, status=status)


def _status(
    name: str,
    method: Method,
    case: Case,
    found: Solution,
    is_decided: np.ndarray,
    settings: Settings,
) -> str:
    """Say what is proven of all draws, and warn if a proof fell short."""
    allowed = settings.tolerance if method.branches else CERTIFIED_GAP
    if method.status == CERTIFIED and not is_decided.all():
        warnings.warn(
            f"{name}: on {(~is_decided).sum()} of {len(is_decided)} draws the minimum rates are so "
            "close to the limit that they were neither met nor proven impossible",
            AccuracyWarning,
            stacklevel=5,
        )
        return FEASIBLE
    wide = ~((found.gap >= -_ROUNDING) & (found.gap <= allowed))  # A NaN proves nothing.
    if not wide.any():
        return method.status
    stopped = wide & (found.nodes >= settings.max_nodes)
    if method.optional_proof and not stopped.any() and not method.optional_proof(case, settings):
        return LOCAL
    cause = f"reached max_nodes = {settings.max_nodes:,} and " if stopped.any() else ""
    if method.branches and not stopped.any():
        cause = "stalled where the solver runs out of digits, which more nodes would not mend, and "
    warnings.warn(
        f"{name}: {wide.sum()} of {len(wide)} draws {cause}are certified only to "
        f"{np.abs(found.gap).max():.2g} bit, not {allowed:g}; the designs are feasible and the "
        "bounds hold",
        AccuracyWarning,
        stacklevel=5,
    )
    if method.status == CERTIFIED:
        return LOCAL if method.optional_proof else FEASIBLE
    return method.status


def _chunks(
    is_active: np.ndarray, network: Network, most: float, is_convex: bool
) -> Iterator[Chunk]:
    """Yield draws that have the same active users, few enough to keep working memory flat."""
    rows, antennas = network.users * network.rx_antennas, network.antennas
    solved = rows * max(rows, network.transmitters * min(antennas, rows))
    if network.budget_layout.are_divided or network.impairments.has_paths:
        solved = network.transmitters * antennas * max(rows, antennas)
    read = rows * network.transmitters * antennas
    readable = _CACHED_GAINS if network.broadcast and is_convex else _READ_GAINS
    # An iteration waits for its slowest draw, so it does better on more draws at once.
    solvable = _SOLVED_GAINS if is_convex else 3 * _SOLVED_GAINS
    size = max(1, math.ceil(min(solvable // solved, readable // read, most)))
    for start in range(0, len(is_active), size):
        active = is_active[start : start + size]
        for pattern in active[:1] if active.all() else np.unique(active, axis=0):
            yield start + np.flatnonzero((active == pattern).all(axis=1)), np.flatnonzero(pattern)


def _without_silent_users(
    method: Method, problem: Problem, active: np.ndarray, starts: Earlier, settings: Settings
) -> Solution:
    """Solve for the active users and their transmitters, and give the others zero precoders."""
    users, transmitters = problem.users, problem.transmitters
    used, cell = np.unique(problem.serving[active], return_inverse=True)
    if (len(active), len(used)) == (users, transmitters):
        return _solve(method, problem, starts, settings)
    smaller = Problem(
        np.ascontiguousarray(problem.links[:, active][:, :, used]),
        cell,
        problem.objective.for_users(active),
        problem.budgets,
        problem.impairments,
        problem.watts[:, used],
    )
    kept = {"a": active, "b": active, "common_a": used, "common_b": used}

    def narrowed(signals: Signals) -> Signals:
        arrays = signals.arrays()
        return signals._replace(**{k: arrays[k][..., kept[k], :, :] for k in kept if k in arrays})

    found = _solve(method, smaller, [narrowed(signals) for signals in starts], settings)
    arrays = found.signals.arrays()
    for name in kept.keys() & arrays.keys():
        part, length = arrays[name], users if name in ("a", "b") else transmitters
        arrays[name] = np.zeros((*part.shape[:-3], length, *part.shape[-2:]), complex)
        arrays[name][..., kept[name], :, :] = part
    return replace(found, signals=Signals(**arrays))


def _solve(method: Method, problem: Problem, starts: Earlier, settings: Settings) -> Solution:
    # Matched beams are optimal for a lone user, and as good as any where no rate is to be had.
    hard = ~problem.objective.is_hopeless(problem.alone)
    is_lone = problem.users == 1
    if is_lone and problem.is_ideal and not problem.objective.counts_power:
        hard[:] = False
    design = partial(_sparing_others, method) if hard.any() else None
    if design and hard.all():
        return design(problem, starts, settings)
    matched = Signals.proper(problem.matched_beams())
    if problem.budgets.are_divided:
        matched = problem.within_budgets(matched)
    if not design:
        return simple_findings(problem, matched)
    solved = design(problem.take(hard), [signals.take(hard) for signals in starts], settings)
    found = simple_findings(problem, matched.in_form_of(solved.signals))
    found.put(hard, solved)
    return found


def _sparing_others(
    method: Method, problem: Problem, starts: Earlier, settings: Settings
) -> Solution:
    """Run the method. LAPACK refuses a whole batch for one matrix, so single out that draw."""
    try:
        return import_module(f"igsopt.methods.{method.module}").design(problem, starts, settings)
    except np.linalg.LinAlgError:
        count = problem.count
    found = simple_findings(
        problem, problem.within_budgets(Signals.proper(problem.matched_beams()))
    )
    if count == 1:
        found.gap = np.abs(found.bound - problem.value(found.signals))
        return found
    for half in np.array_split(np.arange(count), 2):
        part = [signals.take(half) for signals in starts]
        solved = _sparing_others(method, problem.take(half), part, settings)
        found.signals = found.signals.in_form_of(solved.signals)
        found.put(half, solved)
    return found
