"""Run one method on a batch, a chunk at a time, and compute the rates of what it returns."""

import math
from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

import numpy as np

from igsopt.methods.boundary import with_neighbours
from igsopt.methods.case import ESTIMATE, Case
from igsopt.methods.method import Chunk, Method
from igsopt.methods.settings import Settings
from igsopt.methods.simplifying import simple_findings
from igsopt.methods.status import earned_status
from igsopt.model.batch import Batch
from igsopt.model.result import Result
from igsopt.model.solution import CERTIFIED
from igsopt.solvers.conic import choose_solver
from igsopt.solvers.cores import available_threads
from igsopt.solvers.parallel import for_each, one_blas_thread
from igsopt.solvers.small_matrices import in_chunks

# What one chunk may hold, so that working memory stays flat.
_READ_GAINS = 1_000_000  # channel coefficients
_SOLVED_GAINS = 50_000  # the same, after the antennas are cut down to K N
_PRECODERS = 300_000  # entries, which time slots multiply
_CACHED_GAINS = 30_000  # Broadcast duality is so quick that leaving the cache would show.
_SECONDS_WORTH_A_THREAD = 0.1


def run_stage(
    method: Method, batch: Batch, settings: Settings, earlier: Sequence[Result] = ()
) -> Result:
    """Run a method, after the `earlier` stages that it builds on."""
    case = Case.of(batch.network, batch.objective)
    result = Result.empty(batch, method.scheme(case))
    threads = (settings.threads or available_threads()) if method.is_thread_safe(settings) else 1
    size = _chunk_size(method, case, result)
    if threads > 1:
        worth_a_thread = _SECONDS_WORTH_A_THREAD / method.seconds(case, settings)
        size = min(size, max(worth_a_thread, batch.count / (4 * threads)))
    if batch.is_boundary and method.follows_boundary:
        size = batch.count
    chunks = in_chunks(np.arange(batch.count), math.ceil(size))
    # A method may use the threads that the chunks leave idle.
    settings = replace(settings, threads=max(1, threads // max(len(chunks), 1)))
    with one_blas_thread():
        for_each(
            lambda index: _fill(result, index, method, settings, earlier), chunks, len, threads
        )

    found = result.found
    if found.signals.a.shape[2] > case.users:  # A user's design says only now that it splits.
        result.scheme = result.scheme._replace(splits=True)
    if ESTIMATE in case.features:
        result.trusts_estimate = not (case.has_errors and method.is_robust(settings))
    else:
        result.status = earned_status(method, case, result, settings)
    if not batch.objective.higher_is_better:
        # A design that misses its rates may spend less than any that meets them.
        found.bound = np.where(result.met, found.bound, np.minimum(found.bound, result.value))
    if method.uses_cvxpy(settings) or found.fallback.any():
        result.solver = choose_solver(settings.solver)
    for before in earlier:
        result.solver = result.solver or before.solver
        found.fallback |= before.found.fallback
        if not method.branches:  # A global bound does not rest on the earlier stages.
            found.gap = np.maximum(found.gap, before.found.gap)
    return result


def _fill(
    result: Result, index: np.ndarray, method: Method, settings: Settings, earlier: Sequence[Result]
) -> None:
    """Solve the problems at `index`. Where an earlier stage did as well, keep its signals."""
    batch = result.batch
    problem, has_estimate = batch.problem(index), batch.network.estimate is not None
    if not method.is_robust(settings):
        problem = replace(problem, errors=None)
    elif problem.errors is not None:
        problem = replace(problem, samples=method.error_samples(problem))
    known = [before.found.signals.take(index) for before in earlier]
    starts = [batch.to_unit_power(signals) for signals in known]
    chunk, began = Chunk(batch, index, problem, starts), perf_counter()
    found = method.solve(chunk, settings)
    if batch.is_boundary and method.follows_boundary:
        found.signals = with_neighbours(method, chunk, found.signals, settings)
    result.seconds += perf_counter() - began if found.seconds is None else found.seconds

    signals = batch.from_unit_power(found.signals).padded_like(result.found.signals)
    if has_estimate:  # The stored rates are those on the true channels, so they must not decide.
        if earlier:
            best = problem.best_of(*(x.padded_like(signals) for x in (*starts, found.signals)))
            signals = batch.from_unit_power(best)
        truth = batch.problem(index, estimated=False)
        rates, found = truth.rates(batch.to_unit_power(signals)), simple_findings(truth, signals)
        powers = batch.true_powers(index, signals)
    else:
        rates, powers = problem.rates(found.signals), batch.true_powers(index, signals)
        for before, old_signals in zip(earlier, known, strict=True):
            old_rates, old_powers = before.rates[index], before.powers[index]
            merit = problem.objective.merit
            worse = ~(merit(rates, powers) > merit(old_rates, old_powers))
            signals.put(worse, old_signals.take(worse))
            rates[worse], powers[worse] = old_rates[worse], old_powers[worse]
    result.rates[index], result.powers[index] = rates, powers
    bound = found.bound * batch.value_unit[index]
    result.found.put(index, replace(found, signals=signals, bound=bound))


def _chunk_size(method: Method, case: Case, result: Result) -> float:
    read = case.rows * case.transmitters * case.antennas
    solved = case.rows * max(case.rows, case.transmitters * case.used_antennas)
    if case.tells_antennas_apart:
        solved = case.transmitters * case.antennas * max(case.rows, case.antennas)
    readable, solvable = _READ_GAINS, _SOLVED_GAINS
    if method.status != CERTIFIED:
        solvable *= 3  # An iteration waits for its slowest draw, so it does better on more at once.
    elif case.transmitters == 1:
        readable = _CACHED_GAINS
    precoders = math.prod(result.found.signals.a.shape[1:])
    return max(1, min(solvable // solved, readable // read, _PRECODERS / precoders))
