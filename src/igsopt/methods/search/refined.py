"""Algorithm 2, followed by a local search on (P1.5) from its best randomized candidates.

With the beamformers fixed, (P1.5) is the problem of `joint` on the single-antenna channel h_kj t_j,
with every user at full power.
"""

from math import ceil

import numpy as np

from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import best_candidates
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points, as_columns, as_precoders
from igsopt.methods.search.rounds import run_rounds
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution, one_stream

_ROUNDS = (
    (8, Round(iterations=40, tolerance=1e-4, sharpness=100, last_sharpness=100)),
    (2, Round(iterations=40, tolerance=1e-4, sharpness=500, last_sharpness=60_000)),
)


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Keep the proper beamformers and the bound r* + tau_sdr, and improve z."""
    beams = earlier[0].a[..., 0]
    relaxation = relax(problem, beams, settings)
    keep = ceil(_ROUNDS[0][0] * settings.effort)
    candidates, loose = best_candidates(relaxation, settings, keep)
    z = candidates[:, 0].copy()
    if loose.any():
        heard, users = problem.heard(beams)[loose], z.shape[1]
        fixed = Problem(heard[..., None, None], np.arange(users), problem.objective.take(loose))
        # The surface of the disc is a stationary point of the search, so start just inside it.
        inside = 0.98 * candidates[loose]
        a, b = widely_linear(np.ones((*inside.shape, 1)), inside)
        starts = Points.starting_at(as_columns(a[..., None], b[..., None]))
        columns = run_rounds(fixed, starts, _ROUNDS, settings.effort, full_power=True)
        a, b = as_precoders(columns)
        found, ones = 2 * np.multiply(a, b)[..., 0, 0], np.ones((len(heard), users, 1))
        found /= np.maximum(np.abs(found), 1)
        with np.errstate(all="ignore"):
            new, old = (fixed.value(one_stream(*widely_linear(ones, x))) for x in (found, z[loose]))
        z[loose] = np.where((new > old)[:, None], found, z[loose])
    a, b = widely_linear(beams, z)
    return Solution(one_stream(a, b), relaxation.bound, relaxation.gap, relaxation.solved.fallback)
