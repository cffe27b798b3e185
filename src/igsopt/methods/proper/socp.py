"""(P1.1) as the paper solves it: bisection over the SOCP (P1.2), in CVXPY."""

from functools import cache

import cvxpy as cp
import numpy as np

from igsopt.methods.proper.covariance_program import covariance_program
from igsopt.model.problem import Problem
from igsopt.solvers.bisection import Probe, bisect
from igsopt.solvers.conic import try_solve
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import real_form

_INSIDE = 1 - 1e-7  # Of each budget, so that the solver's errors stay within it.


class BeamformingSocp:
    """(P1.2) for one network size, compiled once. Complex numbers are [Re, Im] pairs.

    `margin` maximizes the margin by which the SINR constraints hold, so it is never infeasible and
    a failure cannot pass for a verdict. Im(h_kk t_k) = 0 holds at the optimum by itself. `power`
    minimizes the norm of the beams, each times its `prices`, with those constraints.

    Args:
        budget_of: for each of the K M complex unknowns, the budget that it draws on.
        distorts: whether the antennas' powers disturb the receivers.
    """

    def __init__(self, budget_of: tuple[int, ...], users: int, distorts: bool) -> None:
        self.budget_of = np.tile(np.reshape(budget_of, (users, -1)), 2)
        shape = self.budget_of.shape
        self.beams, margin = cp.Variable(shape), cp.Variable()
        # Row k gives Re(h_kk t_k) / sqrt(2^(alpha_k r) - 1).
        self.direct = cp.Parameter(shape)
        # Entry j gives what transmitter j leaks to each receiver.
        self.cross = [cp.Parameter((2 * users, shape[1])) for _ in range(users)]
        leaks = [
            cp.reshape(cross @ self.beams[j], (2, users), order="C")
            for j, cross in enumerate(self.cross)
        ]
        # Column k gives the distortion that each unknown causes at receiver k.
        self.spread = cp.Parameter((self.budget_of.size, users))
        if distorts:
            flat = cp.reshape(self.beams, (self.budget_of.size, 1), order="C")
            leaks.append(cp.multiply(self.spread, flat @ np.ones((1, users))))
        signal = cp.sum(cp.multiply(self.direct, self.beams), axis=1)
        disturbance = cp.vstack([np.ones((1, users)), *leaks])
        self.sinr = cp.SOC(signal - margin, disturbance, axis=0)
        self.limits = cp.Parameter(max(budget_of) + 1)
        norms = [cp.norm(self.beams[self.budget_of == g]) for g in range(max(budget_of) + 1)]
        self.caps = cp.hstack(norms) <= self.limits
        self.margin = cp.Problem(cp.Maximize(margin), [self.sinr, self.caps])
        self.prices = cp.Parameter(shape)
        cost = cp.norm(cp.multiply(self.prices, self.beams), "fro")
        self.power = cp.Problem(cp.Minimize(cost), [self.sinr, self.caps, margin == 0])

    def lengths(self, vectors: np.ndarray) -> np.ndarray:
        """Return the norm of each budget's part of real beams, (K, 2M)."""
        return np.sqrt(np.bincount(self.budget_of.ravel(), vectors.ravel() ** 2))


_compiled = cache(BeamformingSocp)


def _filled_in(program: FractionalProgram, unit: float = 1.0) -> tuple[BeamformingSocp, np.ndarray]:
    """Return the SOCP of a `covariance_program`, in beams / `unit`, and the rows of the signals."""
    _, users, forms, antennas = program.rows.shape
    caps = program.caps[..., :antennas]  # (G, K, M)
    amplitudes = unit * np.sqrt(program.denominator.reshape(users, users, forms))
    spread = np.tile(amplitudes[..., :antennas], 2).reshape(users, -1).T
    socp = _compiled(tuple(caps.argmax(axis=0).ravel().tolist()), users, bool(spread.any()))
    rows = program.rows[0, :, antennas:]  # (transmitter, receiver, M)
    leaking = rows * amplitudes[..., antennas:].sum(axis=-1).T[..., None]
    for parameter, value in zip(socp.cross, real_form(leaking), strict=True):
        parameter.value = value
    socp.spread.value = spread
    socp.limits.value = 1 / (unit * np.sqrt(caps.max(axis=(1, 2)).clip(1)))
    own = unit * rows.diagonal().T
    return socp, np.hstack([own.real, -own.imag])


def bisect_socp(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    """Solve one `covariance_program`; return factors of the covariances and a bound on r*."""
    _, users, _, antennas = program.rows.shape
    socp, own = _filled_in(program)
    cross, limits = np.array([parameter.value for parameter in socp.cross]), socp.limits.value
    assert limits is not None

    def probe(level: float) -> Probe | None:
        socp.direct.value = direct = own / np.sqrt(np.expm1(program.weight.T * level))
        if not try_solve(socp.margin, solver):
            return None
        excess = np.maximum(socp.lengths(socp.beams.value) / limits, 1)
        beams = socp.beams.value / excess[socp.budget_of]
        factor = np.zeros((users, antennas, antennas), complex)
        factor[..., 0] = beams[:, :antennas] + 1j * beams[:, antennas:]

        # Weak duality: for any cone vectors (|u_k|, u_k), feasible beams make this sum >= 0.
        dual = np.reshape(socp.sinr.dual_value[1], (-1, users))
        of_noise, of_leaks, of_distortion = np.split(dual, [1, 1 + 2 * users])
        parts = [
            np.linalg.norm(dual, axis=0)[:, None] * direct,
            (of_leaks.reshape(users, 1, 2 * users) @ cross)[:, 0],
        ]
        if of_distortion.size:
            parts += list((of_distortion * socp.spread.value).T.reshape(users, users, -1))
        rounding = 1e-14 * (np.abs(parts).sum() + np.abs(of_noise).sum())
        refuted = socp.lengths(np.sum(parts, axis=0)) @ limits + of_noise.sum() < -rounding
        return Probe(factor, program.level_of(factor[None])[0], refuted)

    silence, ceiling = np.zeros((users, antennas, antennas), complex), program.ceiling[0]
    return bisect(probe, Probe(silence, 0.0, False), ceiling, TARGET_GAP * min(1, ceiling))


def least_power_socp(
    problem: Problem, usual_power: float, solver: str | None
) -> tuple[np.ndarray, np.ndarray] | None:
    """Solve one draw. Return the beams, (1, K, M), and the budgets' mu, (1, G), unless it fails."""
    watts = problem.watts[0, problem.serving]
    unit = min(1, np.sqrt(usual_power / watts.max()))  # The solver wants beams near 1.
    socp, own = _filled_in(covariance_program(problem.as_profile()), unit)
    socp.direct.value = own / np.sqrt(np.expm1(np.log(2) * problem.shares.T))
    socp.prices.value = np.broadcast_to(np.sqrt(watts / watts.max())[:, None], own.shape)
    assert socp.limits.value is not None
    # A limit that is out of all reach would only cost the solver digits.
    socp.limits.value = limits = np.minimum(socp.limits.value * _INSIDE, 1e6)
    if not try_solve(socp.power, solver):
        return None
    real, imaginary = np.split(socp.beams.value, 2, axis=1)
    # From the multipliers of norms to those of powers.
    mu = socp.caps.dual_value * limits * socp.power.value * unit**2 * watts.max()
    return unit * (real + 1j * imaginary)[None], np.maximum(mu, 0)[None]
