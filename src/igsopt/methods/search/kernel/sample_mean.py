"""The objective's mean over samples of the true channels, for N = 1. Compiled."""

from igsopt.methods.search.kernel.ascent import Climb, climbing
from igsopt.methods.search.kernel.evaluation import Model, Work, evaluate
from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import Lanes, Row, exp, log, section, spread


@section
def evaluate_mean(sizes: Sizes, model: Model, work: Work, x: Row, gradient: Row) -> Lanes:
    """As `evaluate`, which gives logarithms. Each sample in turn takes the channels' place."""
    length = 2 * sizes.transmitters * sizes.users * sizes.antennas
    unknowns = model.runs[-1, 1] + (sizes.users if sizes.streams > sizes.users else 0)
    used = model.runs[-1, 1] if model.is_minimum else unknowns  # A profile needs no z.
    total = spread(0.0)
    for i in range(unknowns):
        gradient[i] = spread(0.0)
    for sample in range(model.samples):
        for i in range(length):
            work.channels[i] = work.samples[sample * length + i]
        value = exp(evaluate(sizes, model, work, x, work.sample_gradient))
        total += value
        for i in range(used):
            gradient[i] += value * work.sample_gradient[i]
    for i in range(unknowns):
        gradient[i] /= total
    return log(total / float(model.samples))


_go_on = climbing(evaluate_mean)


@compiled
def climb_mean(turns: int, sizes: Sizes, state: Climb) -> None:
    users, transmitters, _, antennas, streams, columns = sizes
    _go_on(turns, Sizes(users, transmitters, 1, antennas, streams, columns), state)
