"""Where the search starts. Every draw gets the same random numbers, whatever its batch."""

import numpy as np

from igsopt.methods.problem import Problem
from igsopt.solvers.small_matrices import squared_magnitude

# Starts grow from low power, which finds better optima at high SNR than full power does.
_LOUDEST, _FAINTEST = 0.1, 0.003


class Starts:
    """Makes beams (B, S, K, C, M) for the problems of one shape."""

    def __init__(self, problem: Problem, columns: int, seed: int) -> None:
        self._problem, self._columns = problem, columns
        self._rng = np.random.default_rng(seed)

    def full(self, problem: Problem, count: int, near: np.ndarray | None) -> np.ndarray:
        """Return starts with all columns. The first is next to the beams `near`, (B, K, C, M)."""
        directions = self._directions(count, self._columns)
        if problem.objective.smooth_form().is_minimum:
            starts = _faint(problem, directions)
        else:
            starts = self._for_a_sum(problem, directions)
        if near is not None:
            # A proper design is a saddle point, so this start is nudged.
            starts[:, 0] = 0.95 * near + 0.04 * directions[0]
        return starts

    def thin(self, problem: Problem, count: int) -> np.ndarray:
        """Return starts with half the columns."""
        return _faint(problem, self._directions(count, self._columns // 2))

    def grown(self, thin: np.ndarray) -> np.ndarray:
        """Give thin beams their other columns, faintly, since a column of zeros would stay one."""
        length = np.sqrt(squared_magnitude(thin).sum(axis=(3, 4), keepdims=True))
        added = 0.03 * length * self._directions(1, self._columns // 2)
        return np.concatenate([0.98 * thin, added], axis=3)

    def _directions(self, count: int, columns: int) -> np.ndarray:
        """Return random beams, (S, K, C, M), that spend each budget."""
        _, users, _, _, antennas = self._problem.links.shape
        normal = self._rng.normal(size=(count, users, 2, antennas, columns))
        beams = (normal[:, :, 0] + 1j * normal[:, :, 1]).mT
        spent = self._problem.spent(squared_magnitude(beams).sum(axis=(2, 3)))
        return beams / np.sqrt(spent)[..., None, None]

    def _for_a_sum(self, problem: Problem, directions: np.ndarray) -> np.ndarray:
        """Sum-rate optima switch users and streams off, so most starts have only some on.

        The others start below the noise, and grow if that pays.
        """
        count, users, columns = directions.shape[:3]
        streams = min(problem.links.shape[3:])
        if 2**users <= count and streams == 1:
            sets = (np.arange(1, 2**users)[:, None] >> np.arange(users)) % 2 > 0
            sets = np.resize(sets[::-1], (max(len(sets), count - count // 3), users))[::-1]
        else:
            sizes = np.linspace(1, users * streams, count - count // 3).round()[:, None]
            # Users get their first streams before their second ones, more often than not.
            turn = self._rng.random((len(sizes), users, streams)) + np.arange(streams) / 2
            sets = turn.reshape(len(sizes), -1).argsort(axis=1).argsort(axis=1) < sizes
        sets = np.tile(sets.reshape(len(sets), users, streams), columns // streams)
        loudest = squared_magnitude(problem.links).sum(axis=(3, 4)).max(axis=(1, 2))
        off = (0.03 / np.sqrt(1 + loudest))[:, None, None, None]
        some_on = np.where(sets, 0.7, off)[..., None] * directions[count - len(sets) :]
        return np.concatenate([_faint(problem, directions[: count - len(sets)]), some_on], axis=1)


def _faint(problem: Problem, directions: np.ndarray) -> np.ndarray:
    amplitudes = np.geomspace(_LOUDEST, _FAINTEST, len(directions))[:, None, None, None]
    return np.tile(directions * amplitudes, (len(problem.links), 1, 1, 1, 1))
