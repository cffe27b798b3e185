"""Algorithm 2, followed by a local search on (P1.5) from its best randomized candidates."""

from collections.abc import Callable
from math import ceil

import numpy as np

from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.randomization import best_candidates
from igsopt.methods.paper.relaxation import relax
from igsopt.methods.problem import Precoders, Problem, Settings, Solution
from igsopt.solvers.max_min import Round, maximize_minimum
from igsopt.solvers.small_matrices import squared_magnitude, times


def design(problem: Problem, previous: Precoders, settings: Settings) -> Solution:
    """Keep the proper beamformers and the bound r* + tau_sdr, and improve z."""
    beams = previous[0]
    relaxation = relax(problem, beams, settings)
    many, few = ceil(8 * settings.effort), ceil(2 * settings.effort)
    candidates, loose = best_candidates(relaxation, settings, keep=many)
    z = candidates[:, 0].copy()
    if loose.any():
        program = relaxation.program.take(np.flatnonzero(loose))
        # In units of tau_sdr every draw is equally sharp.
        weight = program.weight * relaxation.solved.bound[loose, None]
        data = program.rows[:, 0, z.shape[1] :], program.credit, weight
        # The surface of the disc is a stationary point of the search, so start just inside it.
        starts = 0.98 * candidates[loose, :, :, None].view(float)
        rounds = Round(many, 10, 40), Round(few, 50, 40), Round(1, 300, 40), Round(1, 3000, 40)
        found = maximize_minimum(relative_gains, starts, data, rounds).view(complex)
        with np.errstate(all="ignore"):
            new, old = (program.level_of(x[:, None]) for x in (found, z[loose, :, None]))
        z[loose] = np.where((new > old)[:, None], found[..., 0], z[loose])
    a, b = widely_linear(beams, z)
    return Solution(a, b, relaxation.bound, relaxation.gap, relaxation.solved.fallback)


def relative_gains(
    points: np.ndarray, rows: np.ndarray, credit: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """Return the K terms of (P1.5), (N, K), and the gradient of their weighted sum.

    Args:
        points: (N, K, 2), the real and imaginary parts of z.
        rows: (N, 2K, K), the vectors m_k^H, then w_k^H.
        credit, weight: (N, K), as in `FractionalProgram`.
    """
    users = points.shape[1]
    pseudo = times(rows, points.view(complex)[..., 0])
    left = 1 - squared_magnitude(pseudo)

    def gradient(weights: np.ndarray) -> np.ndarray:
        scale = 2 * np.concatenate([-weights / weight, weights / weight], axis=1) / left
        return times(rows.mT, pseudo.conj() * scale).conj()[..., None].view(float)

    return (credit + np.log(left[:, :users] / left[:, users:])) / weight, gradient
