"""(P1.1) over the covariances, in the form that both engines solve."""

import numpy as np

from igsopt.methods.proper.duality.receivers import interfering
from igsopt.model.problem import Problem
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import inverse, squared_magnitude


def covariance_program(problem: Problem) -> FractionalProgram:
    """Pose (P1.1): block j is C_j, E_k is the signal and D_k the interference plus noise."""
    count, users, _, antennas = problem.gains.shape
    identity = np.broadcast_to(np.eye(antennas), (count, users, antennas, antennas))
    own = np.eye(users)
    signal, interference = np.zeros((2, users, users, antennas + users))
    signal[..., antennas:] = own[:, :, None] * own[:, None]
    interference[..., antennas:] = interfering(problem)[:, :, None] * own[:, None]
    if problem.distortion.paths:
        interference = np.tile(interference, (count, 1, 1, 1))
        interference[..., :antennas] = problem.distortion.leakage[:, :, problem.serving]
    in_group = problem.budgets.use(np.eye(antennas + users, antennas)).T  # (groups, M + K)
    caps = problem.cells[:, None, :, None] * in_group[:, None]
    return FractionalProgram(
        rows=np.concatenate([identity, problem.gains.swapaxes(1, 2)], axis=2),
        excess=signal,
        denominator=interference,
        caps=caps.reshape(-1, users, antennas + users),
        weight=np.log(2) * problem.shares,
        credit=np.zeros((count, users)),
        ceiling=problem.interference_free_bound,
        start=_low_leakage_start(problem),
        negligible=0.0,
        max_trace=1.0,
    )


def _low_leakage_start(problem: Problem) -> np.ndarray:
    """Return factors of C_j ~ (I + weighted leakage)^-1, near zero forcing if that exists."""
    count, users, _, antennas = problem.gains.shape
    needed = np.expm1(np.log(2) * problem.shares * problem.interference_free_bound[:, None])
    fragility = needed / (np.abs(problem.direct) ** 2).sum(axis=-1)
    leaks = problem.gains * np.sqrt(fragility[..., None] * (1 - np.eye(users)))[..., None]
    identity = np.broadcast_to(np.eye(antennas), (count, users, antennas, antennas))
    stacked = np.concatenate([identity, leaks.swapaxes(1, 2)], axis=2)
    factor = inverse(np.asarray(np.linalg.qr(stacked, "r")))
    sharing = problem.sharing[:, None, None]
    use = problem.budgets.use(squared_magnitude(factor).sum(axis=-1)).max(axis=-1)
    return factor / np.sqrt(2 * sharing * use[..., None, None])
