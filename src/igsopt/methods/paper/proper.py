"""Optimal proper beamforming, (P1.1)."""

import numpy as np

from igsopt.methods.problem import Problem, Settings, Solution
from igsopt.solvers.engines import solve_certified
from igsopt.solvers.fractional import FractionalProgram


def design(problem: Problem, previous: None, settings: Settings) -> Solution:
    """Return beamformers t as the precoders a, with a bound on r*."""
    found = solve_certified(
        covariance_program(problem), _reference, settings.engine, settings.solver
    )
    beams = _spend_free_power(problem, _beamformers(problem, found.factor))
    silent = np.zeros_like(beams)
    gap = found.bound - problem.value(beams, silent)
    return Solution(beams, silent, found.bound, gap, found.fallback)


def covariance_program(problem: Problem) -> FractionalProgram:
    """Pose (P1.1): block j is C_j, E_k is the signal and D_k the interference plus noise."""
    count, users, _, antennas = problem.gains.shape
    identity = np.broadcast_to(np.eye(antennas), (count, users, antennas, antennas))
    own = np.eye(users)
    signal, interference, power = np.zeros((3, users, users, antennas + users))
    signal[..., antennas:] = own[:, :, None] * own[:, None]
    interference[..., antennas:] = (1 - own)[:, :, None] * own[:, None]
    power[..., :antennas] = own[..., None]
    return FractionalProgram(
        rows=np.concatenate([identity, problem.gains.swapaxes(1, 2)], axis=2),
        excess=signal,
        denominator=interference,
        caps=power.sum(axis=0, keepdims=True) if problem.broadcast else power,
        weight=np.log(2) * problem.shares,
        credit=np.zeros((count, users)),
        ceiling=problem.interference_free_bound(),
        start=_low_leakage_start(problem),
        negligible=0.0,
        max_trace=1.0,
    )


def _low_leakage_start(problem: Problem) -> np.ndarray:
    """Return factors of C_j ~ (I + weighted leakage)^-1, near zero forcing if that exists."""
    count, users, _, antennas = problem.gains.shape
    needed = np.expm1(np.log(2) * problem.shares * problem.interference_free_bound()[:, None])
    fragility = needed / (np.abs(problem.direct) ** 2).sum(axis=-1)
    leaks = problem.gains * np.sqrt(fragility[..., None] * (1 - np.eye(users)))[..., None]
    identity = np.broadcast_to(np.eye(antennas), (count, users, antennas, antennas))
    factor = np.linalg.inv(
        np.linalg.qr(np.concatenate([identity, leaks.swapaxes(1, 2)], axis=2), "r")
    )
    sharing = users if problem.broadcast else 1
    return factor / (np.sqrt(2 * sharing) * np.linalg.norm(factor, axis=(2, 3), keepdims=True))


def _reference(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    from igsopt.methods.paper.proper_cvxpy import bisect_socp

    return bisect_socp(program, solver)


def _beamformers(problem: Problem, factor: np.ndarray) -> np.ndarray:
    """Return t = C h^H / sqrt(h C h^H), which keeps the signal and adds no power or leakage."""
    heard = problem.direct[:, :, None] @ factor
    length = np.linalg.norm(heard, axis=-1)
    beams = (factor @ heard.conj().mT)[..., 0] / np.where(length > 0, length, 1)
    return np.where((length > 0).all(axis=1, keepdims=True), beams, problem.matched_beams())


def _spend_free_power(problem: Problem, beams: np.ndarray) -> np.ndarray:
    """Use the power that lowers nobody's rate: (P1.1) is flat there, but the next stage is not."""
    power = (np.abs(beams) ** 2).sum(axis=-1)
    if problem.broadcast:
        return beams / np.sqrt(power.sum(axis=1))[:, None, None]
    leaks = (problem.gains != 0).any(axis=-1) & ~np.eye(power.shape[1], dtype=bool)
    harmful, harmed = leaks.any(axis=1), leaks.any(axis=2)
    peak = np.where(harmful | harmed, power, 1e-300).max(axis=1)[:, None, None]
    return np.where(harmful[..., None], beams / np.sqrt(peak), problem.matched_beams())
