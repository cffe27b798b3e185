"""The objective as a function of the streams' powers, and its gradient. Compiled; see `lanes.py`.

A stream's power is sinh(2 x)^2. Where it matters, that makes x a logarithm, and yet a stream can be
switched off. Each budget enters by the same penalty as a minimum rate does.
"""

from typing import NamedTuple

from igsopt.methods.search.kernel import objectives
from igsopt.methods.search.kernel.ascent import Climb, climbing
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import Lanes, Row, dot, exp, log, section, shifted, spread


class Sizes(NamedTuple):
    users: int
    modes: int  # S, the streams of each


class Model(NamedTuple):
    is_minimum: bool
    has_min_rates: bool
    budgets: int


class Work(NamedTuple):
    """Working memory. Up to `costs`, it is the problem; see `Coupling` and `objectives.py`."""

    channels: Row  # the gains
    leakage: Row
    use: Row
    limits: Row
    shares: Row
    required: Row
    prices: Row
    costs: Row
    multipliers: Row  # of the objective, then of the budgets
    pressures: Row
    sharpness: Row
    beams: Row  # the streams' powers
    growth: Row  # their derivatives by x
    noises: Row
    rates: Row
    rate_slopes: Row
    powers: Row  # the use of each budget
    power_slopes: Row
    headroom: Row  # 1 / powers
    headroom_slopes: Row


def work_lengths(sizes: Sizes, budgets: int) -> Work:
    """Return the number of rows of each field."""
    users, streams = sizes.users, sizes.users * sizes.modes
    return Work(
        channels=streams,
        leakage=streams * streams,
        use=budgets * streams,
        limits=budgets,
        shares=users,
        required=users,
        prices=budgets + 1,
        costs=budgets + 1,
        multipliers=users + budgets,
        pressures=users + budgets,
        sharpness=1,
        beams=streams,
        growth=streams,
        noises=streams,
        rates=users,
        rate_slopes=users,
        powers=budgets,
        power_slopes=budgets,
        headroom=budgets,
        headroom_slopes=budgets,
    )


@section
def evaluate(sizes: Sizes, model: Model, work: Work, x: Row, gradient: Row) -> Lanes:
    users, streams, sent = sizes.users, sizes.users * sizes.modes, work.beams
    for j in range(streams):
        rising = exp(2.0 * x[j])
        amplitude = 0.5 * (rising - 1.0 / rising)
        sent[j], work.growth[j] = amplitude * amplitude, 4.0 * amplitude * (rising - amplitude)
    for user in range(users):
        ratio = spread(1.0)
        for s in range(user * sizes.modes, (user + 1) * sizes.modes):
            work.noises[s] = 1.0 + dot(shifted(work.leakage, s * streams), sent, streams)
            ratio *= 1.0 + work.channels[s] * sent[s] / work.noises[s]
        work.rates[user] = 2.0 * log(ratio)
    for budget in range(model.budgets):
        work.powers[budget] = dot(shifted(work.use, budget * streams), sent, streams)
        work.headroom[budget] = 1.0 / (work.powers[budget] + 1e-100)
        work.power_slopes[budget] = work.headroom_slopes[budget] = spread(0.0)

    value = objectives.objective(users, model, work)
    value += objectives.penalty(
        model.budgets,
        work.headroom,
        work.limits,
        shifted(work.multipliers, users),
        work.sharpness[0],
        work.headroom_slopes,
        shifted(work.pressures, users),
    )

    for j in range(streams):
        gradient[j] = spread(0.0)
    for s in range(streams):
        signal = work.channels[s] * sent[s]
        slope = 2.0 * work.rate_slopes[s // sizes.modes] / (work.noises[s] + signal)
        gradient[s] += slope * work.channels[s]
        harm = slope * signal / work.noises[s]
        for j in range(streams):
            gradient[j] -= harm * work.leakage[s * streams + j]
    for budget in range(model.budgets):
        headroom = work.headroom[budget]
        slope = work.power_slopes[budget] - work.headroom_slopes[budget] * headroom * headroom
        for j in range(streams):
            gradient[j] += slope * work.use[budget * streams + j]
    for j in range(streams):
        gradient[j] *= work.growth[j]
    return value


_go_on = climbing(evaluate)


@compiled
def climb_powers(turns: int, sizes: Sizes, state: Climb) -> None:
    _go_on(turns, sizes, state)
