"""Proper beamforming with sites and distortion as one would write it in CVXPY, for one draw."""

import cvxpy as cp
import numpy as np

from igsopt import Network


class PlainSocp:
    """The least power that gives each user its rate. It is compiled once for a draw."""

    def __init__(self, net: Network) -> None:
        h = net.unit_links().squeeze(-2)
        users, transmitters, antennas = h.shape
        beams = cp.Variable((users, antennas), complex=True)
        self._inverse_roots = cp.Parameter(users, nonneg=True)
        constraints, parts = [], np.array(net.budget_layout.parts)
        for k in range(users):
            rows = h[k, net.serving]
            heard = cp.sum(cp.multiply(rows, beams), axis=1)
            noise = [np.ones(1), cp.multiply(np.arange(users) != k, heard)]
            if net.impairments.rx_evm:
                noise.append(net.impairments.rx_evm * heard)
            if net.impairments.tx_evm:
                noise.append(net.impairments.tx_evm * cp.vec(cp.multiply(rows, beams), order="C"))
            signal = self._inverse_roots[k] * cp.real(heard[k])
            constraints.append(cp.norm(cp.hstack(noise)) <= signal)
        for t in range(transmitters):
            for part, group in zip(parts, np.split(np.arange(antennas), len(parts)), strict=True):
                block = beams[np.flatnonzero(net.serving == t)][:, group]
                constraints.append(cp.norm(block, "fro") <= np.sqrt(part))
        amplitudes = np.sqrt(net.budgets[net.serving])[:, None]
        cost = cp.norm(cp.multiply(amplitudes, beams), "fro")
        self._problem = cp.Problem(cp.Minimize(cost), constraints)
        self._highest = users * np.log2(1 + (np.abs(h) ** 2).sum(axis=(1, 2)).min())

    def least_power(self, rates: np.ndarray) -> float:
        """Return infinity if the solver finds the rates infeasible, and NaN if it fails."""
        self._inverse_roots.value = 1 / np.sqrt(2 ** np.asarray(rates, float) - 1)
        try:
            return self._problem.solve(solver="CLARABEL", max_threads=1) ** 2
        except cp.SolverError:
            return np.nan

    def max_min(self, tolerance: float = 1e-5) -> float:
        """Return the highest R at equal shares that bisection reaches."""
        (users,), low, high = self._inverse_roots.shape, 0.0, self._highest
        while high - low > tolerance:
            level = (low + high) / 2
            if np.isfinite(self.least_power(np.full(users, level / users))):
                low = level
            else:
                high = level
        return low
