"""Algorithm 2, followed by a local search on (P1.5) from its best randomized candidates.

With the beamformers fixed, (P1.5) is the problem of `joint` on the single-antenna channel h_kj t_j,
with every user at full power.
"""

from math import ceil

import numpy as np

from igsopt.methods.case import ESTIMATE, Case, Refusal
from igsopt.methods.method import ENGINE, Method
from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import SAMPLING, algorithm_1
from igsopt.methods.paper.rank_one import rank_test
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points, as_columns, as_precoders
from igsopt.methods.search.rounds import run_rounds
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import LOCAL, Earlier, Solution

_INSIDE = 0.98  # The edge of the disc |z| <= 1 is a stationary point of the search.
# The candidates are good already, so the climbs are short, but they end very sharp.
_ROUNDS = (
    (8, Round(iterations=40, tolerance=1e-4, sharpness=100, last_sharpness=100)),
    (2, Round(iterations=40, tolerance=1e-4, sharpness=500, last_sharpness=60_000)),
)


class Refined(Method):
    name = "refined"
    about = "a local optimum for proper's beams. Its bound holds for those beams only."
    status = LOCAL
    after = ("proper",)
    settings = (*ENGINE, *SAMPLING, "effort")

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(Profile) or case.takes_only(ESTIMATE) or case.limits_users(48)

    def milliseconds(self, case: Case) -> float:
        return case.users**2 / 15

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        """Keep the proper beamformers and the bound r* + tau_sdr, and improve z."""
        beams = earlier[0].beams
        relaxation = relax(problem, beams, settings)
        principal, higher_rank = rank_test(relaxation)
        z = principal.best().z[:, 0]
        if len(higher_rank):
            keep = max(1, ceil(_ROUNDS[0][0] * settings.effort))
            sampled = algorithm_1(relaxation, higher_rank, settings, keep)
            starts = sampled.added_to(principal, higher_rank).best(keep).z
            part = problem.take(higher_rank)
            z[higher_rank] = _climbed(part, beams[higher_rank], starts, settings.effort)
        signals = Signals.of_beams(*widely_linear(beams, z))
        return Solution(signals, relaxation.bound, relaxation.gap, relaxation.solved.fallback)


def _climbed(problem: Problem, beams: np.ndarray, starts: np.ndarray, effort: float) -> np.ndarray:
    """Return the best z, (B, K), from `starts`, (B, S, K), of which the first is the best."""
    links = problem.heard(beams)[..., None, None]
    fixed = Problem(links, np.arange(problem.users), problem.objective)
    a, b = widely_linear(np.ones((*starts.shape, 1)), _INSIDE * starts)
    points = Points.starting_at(as_columns(a[..., None], b[..., None]))
    a, b = as_precoders(run_rounds(fixed, points, _ROUNDS, effort, full_power=True))
    found = 2 * np.multiply(a, b)[..., 0, 0]
    found /= np.maximum(np.abs(found), 1)

    @np.errstate(all="ignore")
    def value(z: np.ndarray) -> np.ndarray:
        return fixed.value(Signals.of_beams(*widely_linear(np.ones((*z.shape, 1)), z)))

    return np.where((value(found) > value(starts[:, 0]))[:, None], found, starts[:, 0])
