"""(P1.5-SDR') as the paper solves it: bisection over the SDP (P1.6), in CVXPY."""

from functools import cache

import cvxpy as cp
import numpy as np

from igsopt.solvers.bisection import Probe, bisect
from igsopt.solvers.certificate import out_of_reach
from igsopt.solvers.conic import try_solve
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import real_form


class PseudoCovarianceSdp:
    """(P1.6) for K users, compiled once. Its variable lifts [Re z, Im z], so it is real.

    Where the paper minimizes Z_11, this maximizes the margin of the rate constraints. That answers
    the same question and is never infeasible, so a failure cannot pass for a verdict.
    """

    def __init__(self, users: int) -> None:
        self.lifted, margin = cp.Variable((2 * users, 2 * users), PSD=True), cp.Variable()
        # Row k: Tr(M_k Z) / g_k - Tr(W_k Z) <= 1 / g_k - 1, with g_k = 2^(2 alpha_k tau).
        self.matrices, self.limits = cp.Parameter((users, 4 * users**2)), cp.Parameter(users)
        self.slopes = cp.Parameter(users, nonneg=True)
        traces = self.matrices @ cp.vec(self.lifted, order="C")
        self.rates = traces + margin * self.slopes <= self.limits
        self.caps = cp.diag(self.lifted)[:users] + cp.diag(self.lifted)[users:] <= 1
        self.problem = cp.Problem(cp.Maximize(margin), [self.rates, self.caps])


_compiled = cache(PseudoCovarianceSdp)


def bisect_sdp(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    """Solve one program of `relax`; return a factor of Z, (1, K, K), and a bound on tau_sdr."""
    rows, users = program.rows[0, 0], program.rows.shape[-1]
    sdp = _compiled(users)
    sdp.slopes.value = np.ones(users)

    def probe(level: float) -> Probe | None:
        left, limits = program.constraints(np.array([level]))
        matrices = rows.conj().T @ (left[0, :users, 0, :, None] * rows)
        lifted = real_form(matrices)
        sdp.matrices.value, sdp.limits.value = lifted.reshape(users, -1), limits[0, :users]
        if not try_solve(sdp.problem, solver):
            return None
        pairs = np.hstack([np.eye(users), 1j * np.eye(users)])
        values, vectors = np.linalg.eigh(pairs @ sdp.lifted.value @ pairs.conj().T)
        factor = vectors * np.sqrt(np.maximum(values, 0))
        factor = factor[None] / np.maximum(np.linalg.norm(factor, axis=1, keepdims=True), 1)
        multipliers = np.concatenate([sdp.rates.dual_value, sdp.caps.dual_value])
        refuted = out_of_reach(program, np.array([level]), multipliers[None])[0]
        with np.errstate(all="ignore"):
            reached = program.level_of(factor[None])[0]
        return Probe(factor, reached if np.isfinite(reached) else -np.inf, refuted)

    proper = Probe(np.zeros((1, users, users), complex), 0.0, False)
    return bisect(probe, proper, program.ceiling[0], TARGET_GAP)
