"""The linear program that gives known slots their lengths f.

    maximize R   with   sum_l f_l r_l >= alpha R,   sum_l f_l p_l <= 1,   sum_l f_l <= 1

Its duals are the prices mu of the users' rates, with mu . alpha = 1, and lambda of the powers.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import highspy
import numpy as np

_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_strategy": 4,  # primal, since a new slot leaves the last solution feasible
    "threads": 1,
    "dual_feasibility_tolerance": 1e-10,  # Or it would ignore the last small gains.
}


@contextmanager
def one_highs_thread() -> Iterator[None]:
    """HiGHS fixes a thread's number of workers at its first run, and refuses any other later.

    So we start afresh, and so does whoever uses HiGHS after us.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    for name, choice in _OPTIONS.items():
        if highs.setOptionValue(name, choice) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS refused the option {name} = {choice}")
    return highs


class Master:
    """The slots of one draw. HiGHS keeps its basis, so a solve after a few new slots is quick.

    Attributes:
        beams: (slots, K, C, M), as in the search.
        outcomes: (slots, K + T), each slot's rates, and minus its powers.
        value, fractions, prices: R, f, and mu followed by lambda, from the last solve.
    """

    def __init__(self, shares: np.ndarray, transmitters: int, usual_value: float) -> None:
        self._users, self._usual = len(shares), usual_value
        # With this scale, every row's numbers are near 1.
        self._scale = np.concatenate([1 / (shares * usual_value), np.ones(transmitters)])
        self.beams: list[np.ndarray] = []
        self.outcomes = np.empty((0, len(self._scale)))
        self.value, self.fractions = 0.0, np.zeros(0)
        self.prices = np.concatenate([np.ones(self._users), np.zeros(transmitters)])

        self._highs = highs = _new_highs()
        least = np.concatenate([np.zeros(self._users), -np.ones(transmitters + 1)])
        none, self._rows = np.zeros(0, np.int32), np.arange(len(least), dtype=np.int32)
        highs.addRows(len(least), least, np.full(len(least), np.inf), 0, none, none, np.zeros(0))
        highs.addCol(-1.0, 0.0, np.inf, self._users, self._rows, -np.ones(self._users))

    def add(self, beams: np.ndarray, outcomes: np.ndarray) -> None:
        """Offer more slots, and solve again. If HiGHS fails, the last solution stays."""
        self.beams += list(beams)
        self.outcomes = np.vstack([self.outcomes, outcomes])
        for outcome, unit in zip(outcomes, self._units(outcomes), strict=True):
            column = np.append(outcome * self._scale, -1) * unit
            self._highs.addCol(0.0, 0.0, np.inf, len(column), self._rows, column)
        if not self._solve():
            return
        solution = self._highs.getSolution()
        level, *fractions = solution.col_value
        self.value = level * self._usual
        self.fractions = np.maximum(fractions, 0) * self._units(self.outcomes)
        self.prices = np.maximum(solution.row_dual[:-1], 0) * self._scale * self._usual

    def _solve(self) -> bool:
        """Tell whether HiGHS found the optimum, from the last basis or else from none."""
        for _ in range(2):
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return True
            self._highs.clearSolver()
        # A numerical failure has the same status as a refusal, but spares an empty program.
        if _new_highs().run() == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused to run; is it set to another number of threads?")
        return False

    def _units(self, outcomes: np.ndarray) -> np.ndarray:
        """Return each slot's longest length. Rounding in this unit cannot break a budget."""
        return 1 / np.maximum(-outcomes[:, self._users :].min(axis=1), 1)

    def worth(self, prices: np.ndarray) -> float:
        """Return sum lambda + max_l (mu . r_l - lambda . p_l), which bounds R on these slots."""
        return prices[self._users :].sum() + (self.outcomes @ prices).max()

    def longest(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the beams and the fractions of so many slots. Fewer are repeated, at length 0."""
        order = np.argsort(-self.fractions, kind="stable")
        used = order[: min(count, np.count_nonzero(self.fractions))]
        chosen, fractions = np.resize(used, count), np.zeros(count)
        fractions[: len(used)] = self.fractions[used]
        return np.array([self.beams[slot] for slot in chosen]), fractions
