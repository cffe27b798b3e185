"""Between a problem and the compiled code, in which each budget is 1."""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import squared_magnitude


class Packed:
    """The fields of `Links`, for a batch with single-antenna receivers."""

    def __init__(self, problem: Problem) -> None:
        self._problem, budgets = problem, problem.budgets
        self._amplitudes = np.sqrt(budgets.by_antenna(np.array(budgets.parts), problem.antennas))
        self.rows = np.ascontiguousarray(problem.rows)
        if budgets.are_divided:
            self.rows = self.rows * self._amplitudes
        self.grams = self.rows @ self.rows.conj().mT
        self.serving, self.cells = problem.serving.astype(np.int64), problem.cells.copy()
        self.errors = np.zeros((problem.count, 0, problem.users, budgets.per_transmitter))
        if problem.errors is not None:  # Within a site, the antennas get their mean variance.
            each = problem.errors[:, :, :, 0].swapaxes(1, 2) * np.ones(problem.antennas)
            size = problem.antennas // budgets.per_transmitter
            self.errors = np.ascontiguousarray(budgets.totals(each) / size * budgets.parts)

    def signals(self, mixes: np.ndarray, loading: np.ndarray) -> Signals:
        """Return the beams D H^H x of the mixes, (B, K, K), for the prices (B, T, groups)."""
        problem = self._problem
        if problem.broadcast:
            beams = (mixes.conj() @ self.rows[:, 0]).conj()
        else:
            beams = (mixes.conj()[:, :, None] @ self.rows[:, self.serving])[:, :, 0].conj()
        loading = problem.budgets.by_antenna(loading, problem.antennas)
        beams *= (self._amplitudes / loading)[:, self.serving]
        beams[~np.isfinite(beams).all(axis=(1, 2))] = 0
        use = problem.budgets.use(problem.cells @ squared_magnitude(beams)).max(axis=-1)
        beams *= 1 / np.sqrt(np.maximum(use, 1))[:, self.serving, None]
        return Signals.of_beams(beams)
