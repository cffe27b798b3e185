"""Algorithm 2: keep the proper beamformers, and optimize the pseudo-covariances by SDR."""

from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import best_candidates
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution, one_stream


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best z of (P1.5) that was found, with the bound r* + tau_sdr."""
    beams = earlier[0].a[..., 0]
    relaxation = relax(problem, beams, settings)
    a, b = widely_linear(beams, best_candidates(relaxation, settings)[0][:, 0])
    return Solution(one_stream(a, b), relaxation.bound, relaxation.gap, relaxation.solved.fallback)
