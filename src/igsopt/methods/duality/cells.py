"""Several transmitters: the dual uplink has a noise mu_t for each budget (Yu and Lan, 2007).

With the receivers w_k scaled to h_k w_k = 1, the optimum solves

    uplink:    q_k = gamma_k (mu_t |w_k|^2 + sum_{i != k} q_i |h_i w_k|^2),    t = serving[k],
    downlink:  s_i = gamma_i (1 + sum_{k != i} s_k |h_i w_k|^2),
    budgets:   sum_{k served by t} s_k |w_k|^2 + tau / mu_t = 1,     and sum q = 1,

for the target SINRs gamma_k = 2^(alpha_k R) - 1 and tau -> 0. Each side is a sum of positive
terms, so Newton's method works on logarithms, while tau falls as in an interior-point method.
"""

import numpy as np

from igsopt.methods.duality.certificate import uplink_bound
from igsopt.methods.problem import Problem
from igsopt.solvers import progress
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.small_matrices import inverse, solve_linear, squared_magnitude, times

_WARM_UP, _MAX_STEPS, _LONGEST_STEP = 2, 50, 2.5


class _Receivers:
    """The best uplink receivers for z = (q, mu). A user's cost is the bracket of its equation.

    Attributes:
        beams: w, (B, K, M).
        cost_slopes: (B, K, K + T), in z: |h_i w_k|^2, then |w_k|^2 at k's transmitter.
    """

    def __init__(self, problem: Problem, z: np.ndarray) -> None:
        _, users, transmitters, _, antennas = problem.links.shape
        each, self._cells = np.arange(users), problem.cells
        rows = np.ascontiguousarray(problem.links[:, :, :, 0].swapaxes(1, 2))  # (B, T, K, M)
        received = rows.conj().mT @ (z[:, None, :users, None] * rows)
        received.reshape(len(z), transmitters, -1)[..., :: antennas + 1] += z[:, users:, None]
        whitening = inverse(received)
        if not np.array_equal(problem.serving, each):
            rows, whitening = rows[:, problem.serving], whitening[:, problem.serving]
        self._rows, self._whitening = rows, whitening
        filters = times(whitening, problem.direct.conj())
        self._own = np.vecdot(problem.direct.conj(), filters).real
        self.beams = filters / self._own[..., None]
        self._heard = times(rows, self.beams) * (1 - np.eye(users))  # [k, i] = h_i w_k
        length = squared_magnitude(self.beams).sum(axis=-1, keepdims=True)
        self.cost_slopes = np.concatenate(
            [squared_magnitude(self._heard), length * self._cells.T], -1
        )

    def curvature(self, sent: np.ndarray) -> np.ndarray:
        """Return the Hessian in z of sum_k sent_k cost_k, (B, K + T, K + T).

        A change of z_i pushes w_k by h_i^H h_i w_k, or by w_k for the noise. It gives way by
        A^-1 - own_k w_k w_k^H, which keeps h_k w_k = 1.
        """
        count, users, _ = self.beams.shape
        pushes = self._rows * (self._heard.conj() * np.sqrt(sent)[..., None])[..., None]
        noise_pushes = self.beams.conj() * np.sqrt(sent)[..., None]
        moves = pushes @ self._whitening
        slopes = self.cost_slopes
        half = (slopes * (sent * self._own)[..., None]).mT @ slopes
        left, right = (
            x.view(float).swapaxes(1, 2).reshape(count, users, -1) for x in (moves, pushes)
        )
        half[:, :users, :users] -= left @ right.mT
        mixed = self._cells @ times(moves.view(float), noise_pushes.view(float))
        half[:, users:, :users] -= mixed
        half[:, :users, users:] -= mixed.mT
        pure = sent * np.vecdot(self.beams, times(self._whitening, self.beams)).real
        half[:, users:, users:] -= times(self._cells, pure)[..., None] * np.eye(len(self._cells))
        return 2 * half


@np.errstate(all="ignore")  # A draw that breaks down gets the bound NaN.
def solve(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return beams within the budgets, (B, K, M), and a proven bound on r*, (B,)."""
    count, users, transmitters = problem.links.shape[:3]
    whole, duals = problem, users + transmitters
    z, sent, level = _start(problem)
    tau = np.full(count, 0.5 / transmitters)
    last_tau = 0.03 * TARGET_GAP / (users * transmitters)

    beams, final, index = np.empty(problem.direct.shape, complex), z.copy(), np.arange(count)
    for step in range(_MAX_STEPS):
        progress.report_iteration(step, usual=20)
        receivers = _Receivers(problem, z)
        misses, system = _conditions(problem, receivers, z, sent, level, tau)
        error = np.abs(misses).max(axis=1)
        done = ((tau <= last_tau) & (error < 0.1 * TARGET_GAP / users)) | ~np.isfinite(error)
        done |= step == _MAX_STEPS - 1
        beams[index[done]] = (receivers.beams * np.sqrt(sent)[..., None])[done]
        final[index[done]] = z[done]
        if done.all():
            break
        # Near the path, tau falls fast. The step aims at the new tau along the path's tangent.
        lower = np.maximum(tau * np.clip(2 * error, 0.1, 1), last_tau)
        slack = system[:, 2 * users : -1, -1]
        misses[:, 2 * users : -1] += slack * np.log(lower / tau)[:, None]
        move = -solve_linear(system[..., :-1], misses)
        length = 1 / np.maximum(np.abs(move).max(axis=1) / _LONGEST_STEP, 1)
        factor = np.exp(move * length[:, None])
        z, sent, level = z * factor[:, :duals], sent * factor[:, duals:-1], level * factor[:, -1]
        tau = np.where(length < 1, tau * (lower / tau) ** length, lower)
        if done.any():
            index, z, sent, level, tau = (x[~done] for x in (index, z, sent, level, tau))
            problem = problem.take(~done)

    bound = uplink_bound(whole, final[:, :users], final[:, users:], beams, whole.heard(beams))
    spent = whole.spent(squared_magnitude(beams).sum(axis=-1))
    return beams / np.sqrt(np.maximum(spent, 1))[..., None], bound


def _start(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return z, s and R that nearly solve the first two equations, for equal noises mu."""
    count, users, transmitters = problem.links.shape[:3]
    weight, strength = np.log(2) * problem.shares, squared_magnitude(problem.direct).sum(axis=-1)
    powers, noises = 1 / strength, np.full((count, transmitters), 1 / transmitters)
    for _ in range(_WARM_UP):
        z = np.concatenate([powers / powers.sum(axis=1, keepdims=True), noises], axis=1)
        slopes = _Receivers(problem, z).cost_slopes
        # Power control for these receivers is cheap, so it gets several steps.
        for _ in range(5):
            cost = times(slopes, z)
            levels = np.log1p(z[:, :users] / cost) / weight
            level = np.exp(np.log(levels).mean(axis=1, keepdims=True))
            powers = np.sqrt(z[:, :users] * cost * np.expm1(np.minimum(weight * level, 50)))
            z[:, :users] = powers / powers.sum(axis=1, keepdims=True)
    level = (np.log1p(z[:, :users] / times(slopes, z)) / weight).min(axis=1)
    system = np.eye(users) / np.expm1(weight * level[:, None])[..., None] - slopes[..., :users].mT
    sent = np.abs(solve_linear(system, np.ones((count, users))))
    spent = times(slopes[..., users:].mT, sent)
    return z, sent * (0.5 / spent.mean(axis=1, keepdims=True)), level


def _conditions(
    problem: Problem,
    receivers: _Receivers,
    z: np.ndarray,
    sent: np.ndarray,
    level: np.ndarray,
    tau: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the log-ratios of the module's equations, and their Jacobian.

    Its columns are the logarithms of q, mu, s, R and tau.
    """
    count, users = sent.shape
    duals, slopes = z.shape[1], receivers.cost_slopes
    exponent = np.log(2) * problem.shares * level[:, None]
    target = np.expm1(exponent)
    target_slope = exponent * (1 + 1 / target)
    cost, slack = times(slopes, z), tau[:, None] / z[:, users:]
    # Interference plus noise at each user, then what each budget holds.
    load = times(slopes.mT, sent) + np.concatenate([np.ones((count, users)), slack], axis=1)
    misses = np.log(load)
    misses[:, :users] += np.log(target / sent)
    total = z[:, :users].sum(axis=1, keepdims=True)
    misses = np.concatenate([np.log(target * cost / z[:, :users]), misses, np.log(total)], axis=1)

    system = np.zeros((count, users + duals + 1, users + duals + 2))
    uplink, loads, each = system[:, :users], system[:, users:-1], np.arange(users)
    uplink[..., :duals] = slopes * z[:, None] / cost[..., None]
    uplink[:, each, each], uplink[..., -2] = -1, target_slope
    loads[..., :duals] = receivers.curvature(sent) * z[:, None] / load[..., None]
    loads[..., duals:-2] = slopes.mT * sent[:, None] / load[..., None]
    loads[:, each, duals + each], loads[:, :users, -2] = -1, target_slope
    budgets = np.arange(users, duals)
    loads[:, users:, -1] = slack / load[:, users:]
    loads[:, budgets, budgets] -= slack / load[:, users:]
    system[:, -1, :users] = z[:, :users] / total
    return misses, system
