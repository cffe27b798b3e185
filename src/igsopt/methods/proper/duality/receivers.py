"""The dual uplink of proper beamforming (Yu and Lan, 2007), with any budgets and distortion.

User i sends the power q_i, and each of the G budgets has a noise mu_g. Transmitter t receives

    A_t = (1 + rho) sum_i q_i h_it^H h_it + diag(n_t),
    n_tm = mu_g / (the part of budget g) + sum_i q_i l_itm,   for antenna m of budget g,

with the `received` share rho and the `leakage` l of the distortion.
With its receiver w_k scaled to h_k w_k = 1, user k's SINR is q_k / cost_k, where
cost_k = w_k^H A_t w_k - q_k. The same vectors are the best beams of the downlink.
"""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import inverse, squared_magnitude, times


def antenna_noises(problem: Problem, powers: np.ndarray, noises: np.ndarray) -> np.ndarray:
    """Return n, (B, T, M), or (B, T, 1) if it is the same at all antennas."""
    each = noises.reshape(problem.count, problem.transmitters, -1) / problem.budgets.parts
    if not problem.tells_antennas_apart:
        return each
    each = problem.budgets.by_antenna(each, problem.antennas)
    if problem.distortion.paths:
        each = each + (powers[..., None, None] * problem.distortion.leakage).sum(axis=1)
    return each


def user_leakage(problem: Problem) -> np.ndarray:
    """Return the distortion at receiver i from each antenna of user k, (B, k, i, M)."""
    return problem.distortion.leakage[:, :, problem.serving].swapaxes(1, 2)


def interfering(problem: Problem) -> np.ndarray:
    """Return (K, K), the part of each received signal that counts against each user."""
    return 1 - np.eye(problem.users) + problem.distortion.received


def cost_slopes(problem: Problem, beams: np.ndarray, heard: np.ndarray | None = None) -> np.ndarray:
    """Return the slopes in (q, mu) of the costs with any receivers, (B, K, K + G).

    They are also what a unit of downlink signal for user k adds to each user's interference, and
    to each budget's use. `heard[:, k, i]` is h_i w_k, if that is known already.
    """
    sent = squared_magnitude(beams)
    power = squared_magnitude(problem.heard(beams).mT if heard is None else heard)
    leaked = power * interfering(problem)
    if problem.distortion.paths:
        leaked += times(user_leakage(problem), sent)
    used = problem.cells.T[..., None] * problem.budgets.use(sent)[:, :, None]
    slopes = np.concatenate([leaked, used.reshape(*leaked.shape[:2], -1)], axis=-1)
    return slopes / power.diagonal(0, 1, 2)[..., None]


class Receivers:
    """The best uplink receivers `beams`, (B, K, M), for z = (q, mu), and their `cost_slopes`."""

    def __init__(self, problem: Problem, z: np.ndarray) -> None:
        count, users = problem.count, problem.users
        transmitters, antennas = problem.transmitters, problem.antennas
        self._problem, self._cells, powers = problem, problem.cells, z[:, :users]
        rows = np.ascontiguousarray(problem.links[:, :, :, 0].swapaxes(1, 2))  # (B, T, K, M)
        received = rows.conj().mT @ (
            (1 + problem.distortion.received) * powers[:, None, :, None] * rows
        )
        diagonal = received.reshape(count, transmitters, -1)[..., :: antennas + 1]
        diagonal += antenna_noises(problem, powers, z[:, users:])
        whitening = inverse(received)
        if problem.broadcast or np.array_equal(problem.serving, np.arange(users)):
            self._rows, self._whitening = rows, whitening
        else:
            self._rows, self._whitening = rows[:, problem.serving], whitening[:, problem.serving]
        filters = times(self._whitening, problem.direct.conj())
        self._own = np.vecdot(problem.direct.conj(), filters).real
        self.beams = filters / self._own[..., None]

        heard = times(self._rows, self.beams)  # [k, i] = h_i w_k
        self._heard = heard * interfering(problem)
        self.cost_slopes = cost_slopes(problem, self.beams, heard)

    def curvature(self, sent: np.ndarray) -> np.ndarray:
        """Return the Hessian in z of sum_k sent_k cost_k, (B, K + G, K + G).

        A change of z_i pushes w_k by (dA / dz_i) w_k. It gives way by A^-1 - own_k w_k w_k^H,
        which keeps h_k w_k = 1.
        """
        count, users, _ = self.beams.shape
        problem, slopes, root = self._problem, self.cost_slopes, np.sqrt(sent)[..., None]
        half = (slopes * (sent * self._own)[..., None]).mT @ slopes

        # All pushes are conjugated, so that they are rows.
        pushes = self._rows * (self._heard.conj() * root)[..., None]  # (B, K, K, M)
        noise_pushes = self.beams.conj() * root
        if problem.distortion.paths:
            pushes += user_leakage(problem) * noise_pushes[:, :, None]
        moves = pushes @ self._whitening
        left, right = (
            x.view(float).swapaxes(1, 2).reshape(count, users, -1) for x in (moves, pushes)
        )
        half[:, :users, :users] -= left @ right.mT

        mixed = problem.budgets.use(np.multiply(moves, noise_pushes.conj()[:, :, None]).real)
        mixed = self._by_cell(mixed.mT).reshape(count, -1, users)
        half[:, users:, :users] -= mixed
        half[:, :users, users:] -= mixed.mT

        if problem.budgets.are_divided:
            outer = np.multiply(noise_pushes[..., None], noise_pushes.conj()[:, :, None])
            pure = np.multiply(outer, self._whitening).real
            pure = problem.budgets.use(problem.budgets.use(pure).mT)
        else:
            pure = sent * np.vecdot(self.beams, times(self._whitening, self.beams)).real
            pure = pure[..., None, None]
        in_blocks = self._by_cell(pure)[:, :, :, None] * np.eye(len(self._cells))[:, None, :, None]
        half[:, users:, users:] -= in_blocks.reshape(count, *2 * [mixed.shape[1]])
        return 2 * half

    def _by_cell(self, matrices: np.ndarray) -> np.ndarray:
        """Sum each user's matrix, (B, K, m, n), over each cell, (B, T, m, n)."""
        count, users, *shape = matrices.shape
        return (self._cells @ matrices.reshape(count, users, -1)).reshape(count, -1, *shape)
