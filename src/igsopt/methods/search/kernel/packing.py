"""The edge of the compiled code: lay a problem and its points out as rows of floats, and back."""

import numpy as np

from igsopt.methods.search.kernel.ascent import Landscape, climb
from igsopt.methods.search.kernel.evaluation import Model, climb_mimo, climb_miso, work_lengths
from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.kernel.sample_mean import climb_mean
from igsopt.methods.search.kernel.terms import objective_terms
from igsopt.methods.search.points import Points
from igsopt.model.channel_errors import sampled_links
from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import squared_magnitude


def climb_from(
    problem: Problem, points: Points, this: Round, proper: bool, full_power: bool
) -> Points:
    """Climb from all of `points`."""
    count, users, transmitters = problem.count, problem.users, problem.transmitters
    rx_antennas, antennas = problem.rx_antennas, problem.antennas
    _, tries, streams, columns, _ = points.beams.shape
    budgets, distortion = problem.budgets, problem.distortion
    form = problem.objective.smooth_form()
    sizes = Sizes(users, transmitters, rx_antennas, antennas, streams, columns)
    model = Model(
        proper,
        full_power,
        form.is_minimum,
        has_min_rates=form.required_rates is not None,
        budgets=transmitters * budgets.per_transmitter,
        paths=len(distortion.paths),
        received=float(distortion.received),
        has_leaks=problem.errors is not None and not problem.samples,
        samples=problem.samples,
        senders=problem.senders.astype(np.int64),
        runs=_runs(problem, columns).astype(np.int64, order="C"),
    )
    # The compiled code gives each budget one unit of power.
    amplitude = np.sqrt(budgets.by_antenna(np.array(budgets.parts), antennas))
    # A complex noise of 1 has 1/2 in each real axis. A proper beam stands for two real ones.
    links = np.concatenate([problem.links, *distortion.paths], axis=2)
    scale = amplitude * (1 if proper else np.sqrt(2))
    numbers = [_as_floats(links.swapaxes(1, 2) * scale, count), objective_terms(problem)]
    go_on = climb_miso if rx_antennas == 1 else climb_mimo
    if problem.errors is not None and problem.samples:
        samples = sampled_links(problem.links, problem.errors, problem.samples)
        numbers.append(_as_floats(samples.swapaxes(2, 3) * scale, count))
        go_on = climb_mean
    elif problem.errors is not None:
        numbers.append((problem.errors.swapaxes(1, 2) * amplitude**2).reshape(count, -1))
    x = points.beams / amplitude
    if not full_power:
        x = _unfolded(problem, x)
    size = 2 * streams * columns * antennas
    landscape = Landscape(
        go_on,
        sizes,
        model,
        work_lengths(sizes, model),
        problems=np.hstack(numbers),
        is_soft=np.repeat([not model.has_min_rates, True], users),
        mapped=size,
        operations=size * (2 * users * rx_antennas + 100) * max(problem.samples, 1),
    )
    starts = np.concatenate([_as_floats(x, count, tries), points.parts], axis=-1)
    reached, multipliers, values = climb(landscape, this, starts, points.multipliers)
    beams = reached[..., :size].copy().view(complex).reshape(points.beams.shape)
    return Points(beams * amplitude, reached[..., size:], multipliers, values)


def _as_floats(array: np.ndarray, *batch: int) -> np.ndarray:
    return np.ascontiguousarray(array, complex).reshape(*batch, -1).view(float)


def _unfolded(problem: Problem, beams: np.ndarray) -> np.ndarray:
    """Return the x that `evaluate` maps to these beams, (B, S, J, C, M)."""
    each = problem.budgets.totals(squared_magnitude(beams).sum(axis=3))
    same_budget = (problem.senders == problem.senders[:, None]).astype(float)
    spent = problem.budgets.by_antenna(same_budget @ each, beams.shape[-1])
    return beams / (1 + np.sqrt(np.maximum(1 - spent, 0)))[..., None, :]


def _runs(problem: Problem, columns: int) -> np.ndarray:
    """Return the start, the end and the budget of each stretch of unknowns that has one budget."""
    groups = problem.budgets.per_transmitter
    budgets = problem.senders
    if groups > 1:
        budgets = (budgets.repeat(columns)[:, None] * groups + np.arange(groups)).ravel()
    length = 2 * len(problem.senders) * columns * problem.antennas // len(budgets)
    starts = length * np.arange(len(budgets))
    return np.column_stack([starts, starts + length, budgets])
