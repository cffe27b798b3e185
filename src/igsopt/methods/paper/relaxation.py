"""The pseudo-covariances for fixed beamformers: from (P1.3) to the relaxation (P1.5-SDR').

With the covariances fixed, (P1) is (P1.3). Taking out the proper rate r* leaves the gain tau, which
is (P1.4). By Lemma 1, each pseudo-covariance is one number z_k, which gives (P1.5). Putting any
Z >= 0 in the place of z z^H is (P1.5-SDR), or with tau as an unknown (P1.5-SDR').
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.conic import MAX_CONIC_USERS
from igsopt.solvers.engines import Certified, solve_certified
from igsopt.solvers.fractional import FractionalProgram
from igsopt.solvers.small_matrices import real_form, squared_magnitude

_NO_GAIN = 1e-7  # bit; a ceiling on tau below this needs no solve


@dataclass(frozen=True)
class Relaxation:
    """A solved (P1.5-SDR'). Its level is tau, the gain over `proper_value`, and |z_k| <= 1."""

    program: FractionalProgram
    solved: Certified
    proper_value: np.ndarray  # (B,)

    @cached_property
    def covariance(self) -> np.ndarray:
        """(B, K, K), the solution Z."""
        factor = self.solved.factor[:, 0]
        return factor @ factor.conj().mT

    @cached_property
    def components(self) -> tuple[np.ndarray, np.ndarray]:
        """The eigenvectors of Z times the roots of their rising eigenvalues, and without those."""
        values, vectors = np.linalg.eigh(self.covariance)
        return vectors * np.sqrt(np.maximum(values, 0))[:, None], vectors

    @cached_property
    def real_rows(self) -> np.ndarray:
        """(B, 4K, 2K), all m_k^H and w_k^H in real form."""
        return real_form(self.program.rows[:, 0, self.program.rows.shape[-1] :])

    @property
    def bound(self) -> np.ndarray:
        """(B,), r* + tau_sdr, with room for the rounding of a rate."""
        return (self.proper_value + self.solved.bound) * (1 + 1e-13)

    @property
    def gap(self) -> np.ndarray:
        """(B,), how far the relaxation is from optimal at most."""
        return self.solved.bound - self.solved.level


def relax(problem: Problem, beams: np.ndarray, settings: Settings) -> Relaxation:
    """Solve (P1.5-SDR') for the beamformers t, (B, K, M).

    The rows of the program are e_k, then m_k^H, then w_k^H. A user whose proper rate is above
    alpha_k r* keeps the surplus as credit, where (P1.3) as printed would discard it.
    """
    count, users = problem.shares.shape
    own, none = np.eye(users), np.zeros((users, users))
    heard = problem.heard(beams)
    power, squares = squared_magnitude(heard), np.multiply(heard, heard)
    interference = (power * (1 - own)).sum(axis=-1)
    m = squares / (1 + power.sum(axis=-1))[..., None]
    w = squares * (1 - own) / (1 + interference)[..., None]

    rates = problem.rates(Signals.of_beams(beams))
    value = (rates / problem.shares).min(axis=1)
    weight = np.log(4) * problem.shares
    credit = np.maximum(np.log(4) * rates - weight * value[:, None], 0)
    # Theorem 1 with the sharper 1 - |w^H z|^2 >= (1 + 2 I) / (1 + I)^2.
    most = np.log1p(interference**2 / (1 + 2 * interference))
    # The stronger the interference, the closer to |z| = 1 the optimum lies.
    near_cap = np.sqrt(1 - 0.5 * np.exp(-0.75 * most.min(axis=1)))
    program = FractionalProgram(
        rows=np.concatenate([np.broadcast_to(own, (count, users, users)), m, w], axis=1)[:, None],
        excess=np.hstack([none, -own, own])[:, None],
        denominator=np.hstack([none, none, -own])[:, None],
        caps=np.hstack([own, none, none])[:, None],
        weight=weight,
        credit=credit,
        ceiling=np.fmin(
            ((credit + most) / weight).min(axis=1), _ceiling_if_concave(m, w, most, credit, weight)
        ),
        start=near_cap[:, None, None, None] * own,
        negligible=_NO_GAIN,
        max_trace=users,
    )
    reference = _reference if users <= MAX_CONIC_USERS else None
    solved = solve_certified(program, reference, settings.engine, settings.solver)
    return Relaxation(program, solved, value)


def _ceiling_if_concave(
    m: np.ndarray, w: np.ndarray, most: np.ndarray, credit: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """Return a bound on tau, (B,), that is near 0 where interference is weak; elsewhere infinity.

    User k gains at most credit_k + e^most_k |w_k^H z|^2 - |m_k^H z|^2. If a weighted sum of these
    quadratic forms is negative definite, only the credits are left.
    """
    scale = 1 / np.maximum(np.abs(m.diagonal(0, 1, 2)), 1e-100)
    lost, won = m * scale[..., None], w * (scale * np.exp(most / 2))[..., None]
    smallest = np.linalg.eigvalsh(lost.conj().mT @ lost - won.conj().mT @ won)[:, 0]
    rounding = 1e-12 * (squared_magnitude(lost) + squared_magnitude(won)).sum(axis=(1, 2))
    bound = np.vecdot(scale**2, credit) / np.vecdot(scale**2, weight)
    return np.where(smallest > rounding, bound, np.inf)


def _reference(program: FractionalProgram, solver: str | None) -> tuple[np.ndarray, float]:
    from igsopt.methods.paper.relaxation_cvxpy import bisect_sdp

    return bisect_sdp(program, solver)
