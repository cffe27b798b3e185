"""One evaluation of the search: from the unknowns x to a value and its gradient. Compiled.

The unknowns are free. Each budget's part of them is mapped into that budget, by 2 x / (1 + |x|^2),
which makes full power a smooth fold, or by x / |x| where the power is fixed.
"""

from typing import Any, NamedTuple

import numpy as np

from igsopt.methods.search.kernel import (
    common_streams,
    distortion,
    leaks,
    objectives,
    rate_gradient,
)
from igsopt.methods.search.kernel.ascent import Climb, climbing
from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import (
    Lanes,
    Row,
    helper,
    section,
    shifted,
    spread,
    sqrt,
)


class Model(NamedTuple):
    """What is the same for all problems of a climb, besides their sizes."""

    proper: bool
    full_power: bool
    is_minimum: bool
    has_min_rates: bool
    budgets: int  # G
    paths: int  # These two are as in `Distortion`.
    received: float
    has_leaks: bool  # through channel errors
    samples: int  # of those errors, for `sample_mean.py`
    senders: np.ndarray  # (J,)
    runs: np.ndarray  # the start and the end of some unknowns, and the budget that they draw on


class Work(NamedTuple):
    """Working memory. The first seven fields are the problem."""

    channels: Row  # then the paths of the distortion
    shares: Row
    required: Row
    prices: Row
    costs: Row
    variances: Row
    samples: Row
    multipliers: Row  # of the objective, then of the common streams
    pressures: Row  # the multipliers that the current point suggests
    sharpness: Row
    beams: Row
    heard: Row
    heard_slopes: Row
    matrices: Row
    rates: Row
    rate_slopes: Row
    scales: Row
    radial: Row
    powers: Row
    power_slopes: Row
    sent: Row
    received: Row
    sample_gradient: Row
    common: Row  # the memory of `common_streams.py`


def work_lengths(sizes: Sizes, model: Model) -> Work:
    """Return the number of rows of each field."""
    users, rows = sizes.users, sizes.users * sizes.rx_antennas
    columns, budgets = sizes.streams * sizes.columns, model.budgets
    gains = sizes.transmitters * rows * sizes.antennas
    return Work(
        channels=2 * (1 + model.paths) * gains,
        shares=users,
        required=users,
        prices=budgets + 1,
        costs=budgets + 1,
        variances=gains * model.has_leaks,
        samples=2 * gains * model.samples,
        multipliers=2 * users,
        pressures=2 * users,
        sharpness=1,
        beams=2 * columns * sizes.antennas,
        heard=2 * rows * columns,
        heard_slopes=2 * rows * columns,
        matrices=8 * rows * sizes.rx_antennas,
        rates=users,
        rate_slopes=users,
        scales=budgets,
        radial=budgets,
        powers=budgets,
        power_slopes=budgets,
        sent=sizes.transmitters * sizes.antennas,
        received=rows,
        sample_gradient=2 * columns * sizes.antennas + users,
        common=common_streams.memory_needed(sizes),
    )


@section
def evaluate(sizes: Sizes, model: Model, work: Work, x: Row, gradient: Row) -> Lanes:
    """Return the objective at x, and fill its `gradient`. Any K numbers z follow the beams."""
    senders, runs, common = model.senders, model.runs, common_streams.lay_out(sizes, work.common)
    users, splits, sharpness = sizes.users, sizes.streams > sizes.users, work.sharpness[0]
    distorts = model.paths > 0 or model.received > 0
    beams, heard, matrices, slopes = work.beams, work.heard, work.matrices, work.rate_slopes
    size = runs[-1, 1]
    z, common_pressures = shifted(x, size), shifted(work.pressures, users)

    _into_budgets(model, runs, work, x)
    rate_gradient.receive(sizes, work.channels, senders, beams, heard)
    if distorts:
        distortion.find_loads(sizes, senders, beams, heard, work.sent, work.received)
    if splits:
        common_streams.set_aside(sizes, senders, heard, common)
    rate_gradient.find_covariances(sizes, model.proper, heard, matrices)
    if distorts:
        unit = 1.0 if model.proper else 0.5  # Improper signals have their channels times sqrt(2).
        distortion.add_from_senders(sizes, model.paths, unit, work.channels, work.sent, matrices)
        distortion.add_at_receivers(sizes, unit * model.received, work.received, matrices)
    if model.has_leaks:
        leaks.add_leaks(sizes, senders, work.variances, beams, matrices)
    if splits:
        common_streams.find_common_rates(sizes, model.proper, matrices, common)
    rate_gradient.find_rates(sizes, matrices, work.rates)
    if splits:
        multipliers = shifted(work.multipliers, users)
        common_streams.share_out(
            sizes, senders, z, multipliers, sharpness, common, common_pressures
        )
        if model.samples and model.is_minimum:  # No z suits all samples.
            common_streams.fill_up(sizes, senders, work.shares, work.rates, common)
        common_streams.add_parts(sizes, senders, common, work.rates)

    value = objectives.objective(users, model, work)

    rate_gradient.weigh(sizes, model.proper, slopes, matrices)
    if splits:
        z_slopes = shifted(gradient, size)
        common_streams.weigh_common(
            sizes, model.proper, senders, z, slopes, common_pressures, common, matrices, z_slopes
        )
    rate_gradient.find_slopes(sizes, matrices, heard, work.heard_slopes)
    if splits:
        common_streams.put_back(sizes, senders, common, heard, work.heard_slopes)
    if distorts:
        distortion.add_receiver_slopes(sizes, model.received, matrices, heard, work.heard_slopes)
    rate_gradient.send_back(sizes, work.channels, senders, work.heard_slopes, gradient)
    if distorts:
        distortion.add_sender_slopes(
            sizes, model.paths, senders, work.channels, matrices, beams, work.sent, gradient
        )
    if model.has_leaks:
        leaks.add_leak_slopes(
            sizes, model.proper, senders, work.variances, matrices, beams, gradient
        )
    _out_of_budgets(model, runs, work, gradient)
    return value


@section
def _into_budgets(model: Model, runs: Any, work: Work, x: Row) -> None:
    """Fill the beams, and the power that they draw from each budget."""
    scales = work.scales
    _inner_products(model.budgets, runs, x, x, scales)
    for budget in range(model.budgets):
        length = scales[budget]
        scales[budget] = 1.0 / sqrt(length) if model.full_power else 2.0 / (1.0 + length)
        work.powers[budget] = scales[budget] * scales[budget] * length
    for run in range(len(runs)):
        scale = scales[runs[run, 2]]
        for i in range(runs[run, 0], runs[run, 1]):
            work.beams[i] = scale * x[i]


@section
def _out_of_budgets(model: Model, runs: Any, work: Work, gradient: Row) -> None:
    """Turn the gradient for the beams into that for x, and add that of the powers."""
    _inner_products(model.budgets, runs, work.beams, gradient, work.radial)
    for run in range(len(runs)):
        budget = runs[run, 2]
        scale, along = work.scales[budget], work.radial[budget]
        if model.full_power:
            along = along * scale
        else:
            along -= 2.0 * work.power_slopes[budget] * (scale - work.powers[budget])
        for i in range(runs[run, 0], runs[run, 1]):
            gradient[i] = scale * gradient[i] - along * work.beams[i]


@helper
def _inner_products(budgets: int, runs: Any, first: Row, second: Row, totals: Row) -> None:
    """Fill `totals`, (G,), with the inner product of each budget's part."""
    for budget in range(budgets):
        totals[budget] = spread(0.0)
    for run in range(len(runs)):
        total = totals[runs[run, 2]]
        for i in range(runs[run, 0], runs[run, 1]):
            total += first[i] * second[i]
        totals[runs[run, 2]] = total


_go_on = climbing(evaluate)


@compiled
def climb_miso(turns: int, sizes: Sizes, state: Climb) -> None:
    """With a constant for N, the 2 x 2 loops are unrolled."""
    users, transmitters, _, antennas, streams, columns = sizes
    _go_on(turns, Sizes(users, transmitters, 1, antennas, streams, columns), state)


@compiled
def climb_mimo(turns: int, sizes: Sizes, state: Climb) -> None:
    _go_on(turns, sizes, state)
