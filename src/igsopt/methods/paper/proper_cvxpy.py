"""(P1.1) as the paper solves it: bisection over the SOCP (P1.2), in CVXPY."""

from functools import cache

import cvxpy as cp
import numpy as np

from igsopt.solvers.bisection import Probe, bisect
from igsopt.solvers.conic import try_solve
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import real_form


class BeamformingSocp:
    """(P1.2) for one network size, compiled once. Complex numbers are [Re, Im] pairs.

    It maximizes the margin by which the SINR constraints hold, so it is never infeasible and a
    failure cannot pass for a verdict. Im(h_kk t_k) = 0 holds at the optimum by itself.
    """

    def __init__(self, serving: tuple[int, ...], antennas: int) -> None:
        users = len(serving)
        self.beams, margin = cp.Variable((users, 2 * antennas)), cp.Variable()
        # Row k gives Re(h_kk t_k) / sqrt(2^(alpha_k r) - 1).
        self.direct = cp.Parameter((users, 2 * antennas))
        # Entry j gives what transmitter j leaks to each receiver.
        self.cross = [cp.Parameter((2 * users, 2 * antennas)) for _ in range(users)]
        leaks = [
            cp.reshape(cross @ self.beams[j], (2, users), order="C")
            for j, cross in enumerate(self.cross)
        ]
        signal = cp.sum(cp.multiply(self.direct, self.beams), axis=1)
        self.sinr = cp.SOC(signal - margin, cp.vstack([np.ones((1, users)), *leaks]), axis=0)
        cells = [np.flatnonzero(np.equal(serving, t)) for t in range(max(serving) + 1)]
        power = cp.hstack([cp.norm(self.beams[cell], "fro") for cell in cells])
        self.problem = cp.Problem(cp.Maximize(margin), [self.sinr, power <= 1])


_compiled = cache(BeamformingSocp)


def bisect_socp(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    """Solve one `covariance_program`; return factors of the covariances and a bound on r*."""
    _, users, _, antennas = program.rows.shape
    cells = program.caps[:, :, 0]  # (T, K)
    serving = cells.argmax(axis=0)
    socp = _compiled(tuple(serving.tolist()), antennas)
    rows = program.rows[0, :, antennas:]  # (transmitter, receiver, M)
    own, leaking = rows.diagonal().T, rows * (1 - np.eye(users))[..., None]
    cross = real_form(leaking)
    for parameter, value in zip(socp.cross, cross, strict=True):
        parameter.value = value

    def lengths(vectors: np.ndarray) -> np.ndarray:
        return np.sqrt(cells @ (vectors**2).sum(axis=1))

    def probe(level: float) -> Probe | None:
        direct = np.hstack([own.real, -own.imag]) / np.sqrt(np.expm1(program.weight.T * level))
        socp.direct.value = direct
        if not try_solve(socp.problem, solver):
            return None
        beams = socp.beams.value / np.maximum(lengths(socp.beams.value), 1)[serving, None]
        factor = np.zeros((users, antennas, antennas), complex)
        factor[..., 0] = beams[:, :antennas] + 1j * beams[:, antennas:]

        # Weak duality: for any cone vectors (|u_k|, u_k), feasible beams make this sum >= 0.
        dual = np.reshape(socp.sinr.dual_value[1], (2 * users + 1, users))
        parts = (
            np.linalg.norm(dual, axis=0)[:, None] * direct,
            (dual[1:].reshape(users, 1, 2 * users) @ cross)[:, 0],
        )
        rounding = 1e-14 * (np.abs(parts).sum() + np.abs(dual[0]).sum())
        refuted = lengths(parts[0] + parts[1]).sum() + dual[0].sum() < -rounding
        return Probe(factor, program.level_of(factor[None])[0], refuted)

    silence, ceiling = np.zeros((users, antennas, antennas), complex), program.ceiling[0]
    return bisect(probe, Probe(silence, 0.0, False), ceiling, TARGET_GAP * min(1, ceiling))
