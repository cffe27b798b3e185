"""Algorithm 2: separate optimization of the covariances and the pseudo-covariances, for (P1)."""

from igsopt.methods.case import ESTIMATE, Case, Refusal
from igsopt.methods.method import ENGINE, Method
from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import SAMPLING, algorithm_1
from igsopt.methods.paper.rank_one import rank_test
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution


def algorithm_2(problem: Problem, proper: Signals, settings: Settings) -> Solution:
    """Return improper signals on the beams of `proper`, with the bound r* + tau_sdr."""
    # Step 1: (P1.1) gives the beamformers t. It is the method `proper`, which has run already.
    beams = proper.beams

    # Step 2: (P1.5-SDR') gives Z.
    relaxation = relax(problem, beams, settings)

    # Step 3: z is the principal component of Z if that has rank one. Otherwise, randomize.
    principal, higher_rank = rank_test(relaxation)
    z = principal.best().z[:, 0]
    if len(higher_rank):
        sampled = algorithm_1(relaxation, higher_rank, settings)
        z[higher_rank] = sampled.added_to(principal, higher_rank).best().z[:, 0]

    # Step 4: Lemma 1 gives the pseudo-covariances z t t^T. The runner computes their rates.
    signals = Signals.of_beams(*widely_linear(beams, z))
    return Solution(signals, relaxation.bound, relaxation.gap, relaxation.solved.fallback)


class Separate(Method):
    name = "separate"
    about = (
        "the paper's algorithm: it keeps proper's beams and makes the symbols improper. Its bound "
        "holds for those beams only, so joint can pass it."
    )
    after = ("proper",)
    settings = (*ENGINE, *SAMPLING)

    def refuses(self, case: Case) -> Refusal | None:
        return case.needs_objective(Profile) or case.takes_only(ESTIMATE) or case.limits_users(128)

    def milliseconds(self, case: Case) -> float:
        return case.users**2 / 30

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        (proper,) = earlier
        return algorithm_2(problem, proper, settings)
