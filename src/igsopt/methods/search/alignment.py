"""Interference alignment for three links with M antennas at each end (Cadambe and Jafar, 2008).

Each user sends M / 2 streams, such that both interferers share one half of each receiver's space.
At a high SNR, random starts rarely find the best of these few solutions.
"""

from itertools import combinations, islice

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import inverse

_MOST_SOLUTIONS = 70  # That is all of them up to M = 8.
_KEPT = 2


@np.errstate(all="ignore")  # A link of low rank gives some other start.
def aligned_signals(problem: Problem) -> list[Signals]:
    """Return the best few solutions, or none if the network is of another kind."""
    size = problem.antennas
    if not (problem.users == problem.transmitters == 3 and problem.rx_antennas == size > 1):
        return []
    h = problem.links[:, :, problem.serving]
    # The first user's beams fix the others' at receivers 3 and 2. Receiver 1 closes the loop.
    to_second, to_third = inverse(h[:, 2, 1]) @ h[:, 2, 0], inverse(h[:, 1, 2]) @ h[:, 1, 0]
    loop = inverse(h[:, 0, 1] @ to_second) @ h[:, 0, 2] @ to_third
    first = np.linalg.eig(np.where(np.isfinite(loop), loop, 0)).eigenvectors
    beams = np.nan_to_num(np.stack([first, to_second @ first, to_third @ first], axis=1))

    solutions = []
    for chosen in islice(combinations(range(size), size // 2), _MOST_SOLUTIONS):
        precoders = np.zeros(beams.shape, complex)
        precoders[..., : size // 2] = np.linalg.qr(beams[..., chosen]).Q / np.sqrt(size // 2)
        solutions.append(problem.within_budgets(Signals.steady(precoders)))
    merits = np.array([problem.merit(signals) for signals in solutions])
    stacked, draws = Signals(*map(np.stack, zip(*solutions, strict=True))), np.arange(problem.count)
    ranked = np.argsort(-merits, axis=0, kind="stable")[:_KEPT]
    return [Signals(*(array[order, draws] for array in stacked)) for order in ranked]
