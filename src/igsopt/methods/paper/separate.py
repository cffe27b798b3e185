"""Algorithm 2: keep the proper beamformers, and optimize the pseudo-covariances by SDR."""

from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import best_candidates
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.problem import Precoders, Problem, Solution
from igsopt.methods.settings import Settings


def design(problem: Problem, previous: Precoders, settings: Settings) -> Solution:
    """Return the best z of (P1.5) that was found, with the bound r* + tau_sdr."""
    beams = previous[0][..., 0]
    relaxation = relax(problem, beams, settings)
    a, b = widely_linear(beams, best_candidates(relaxation, settings)[0][:, 0])
    return Solution(a, b, relaxation.bound, relaxation.gap, relaxation.solved.fallback)
