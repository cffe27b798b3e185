"""Where the search starts. Every draw gets the same random numbers, whatever its batch."""

import numpy as np

from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import inverse, squared_magnitude
from igsopt.solvers.subsets import all_subsets

# Starts grow from low power, which finds better optima at high SNR than full power does.
_STRONGEST, _FAINTEST = 0.1, 0.003


class Starts:
    """Makes beams (B, S, K, C, M) for the problems of one shape."""

    def __init__(self, problem: Problem, columns: int, seed: int | list[int]) -> None:
        self._problem, self._columns = problem, columns
        self._rng = np.random.default_rng(seed)

    def random(self, problem: Problem, count: int, near: list[np.ndarray]) -> np.ndarray:
        """Return starts with all columns. The first are next to the beams `near`, (B, J, C, M)."""
        directions = self._directions(max(count, len(near)), self._columns)
        if problem.objective.smooth_form().is_minimum or not count:
            starts = _faint(problem, directions)
        else:
            starts = self._for_a_sum(problem, directions)
        common = len(problem.senders) - problem.users
        usual = np.sqrt(np.pad(problem.usual_power, [(0, 0), (0, common)], "maximum"))[
            ..., None, None
        ]
        starts *= usual[:, None]
        for place, beams in enumerate(near):
            # A proper design is a saddle point, so this start is nudged.
            starts[:, place] = 0.95 * beams + 0.04 * usual * directions[place]
        return starts

    def beside(self, problem: Problem, beams: np.ndarray) -> np.ndarray:
        """Return starts next to beams, (B, S, J, C, M). Silent streams start below the noise."""
        nudge = self._directions(beams.shape[1], self._columns)
        return 0.99 * beams + _below_noise(problem)[..., None] * nudge

    def steered(self, problem: Problem, is_on: np.ndarray) -> np.ndarray:
        """Return starts with the modes `is_on`, ([B,] S, K, modes), aimed away from each other.

        At high SNR, random beams interfere so much that a climb switches most of them off.
        """
        return self.beside(problem, _steered(problem, is_on, self._columns))

    def with_strong_common(
        self, problem: Problem, shares: tuple[float, ...], random: int
    ) -> np.ndarray:
        """Return starts that give these shares of the power to the common streams.

        Each is on the direction that its users hear best, beside regularized zero forcing. So many
        further starts have `random` directions, since multicasting has many optima.
        """
        directions = (
            problem.direct / np.maximum(np.linalg.norm(problem.direct, axis=-1), 1e-100)[..., None]
        )
        in_cells = problem.cells[..., None] * directions[:, None]
        common = np.linalg.svd(in_cells, full_matrices=False).Vh[:, :, :1].conj()
        if self._columns > 1:
            common = np.concatenate([common, 1j * common], axis=2) / np.sqrt(2)
        starts, everyone = [], np.ones((1, problem.users, 1))
        for share in shares:
            left = problem.with_power(np.full(problem.watts.shape, 1 - share))
            private = np.sqrt(1 - share) * _steered(left, everyone, self._columns)[:, 0]
            starts.append(np.concatenate([private, 0.9 * np.sqrt(share) * common], axis=1))
        further = np.stack(starts, axis=1)[:, np.arange(random) % len(shares)]
        drawn = self._directions(random, self._columns)[:, problem.users :]
        length = np.linalg.norm(further[:, :, problem.users :], axis=(3, 4), keepdims=True)
        further[:, :, problem.users :] = (
            length * drawn / np.linalg.norm(drawn, axis=(2, 3), keepdims=True)
        )
        return self.beside(problem, np.concatenate([np.stack(starts, axis=1), further], axis=1))

    def some_on(self, problem: Problem, count: int) -> np.ndarray:
        """Return which modes are on, (S, K, modes): all sets if they are few, or of every size."""
        users, modes = problem.users, problem.modes
        if 2**users <= count + 1 and modes == 1:
            sets = all_subsets(users)[1:]
            return np.resize(sets[::-1], (count, users))[::-1, :, None]
        sizes = np.linspace(1, users * modes, count).round()[:, None]
        # Users get their first streams before their second ones, more often than not.
        turn = self._rng.random((count, users, modes)) + np.arange(modes) / 2
        ranks = turn.reshape(count, -1).argsort(axis=1).argsort(axis=1)
        return (ranks < sizes).reshape(count, users, modes)

    def at_full_power(self, problem: Problem, count: int) -> np.ndarray:
        """Return random starts near full power."""
        return np.tile(0.9 * self._directions(count, self._columns), (problem.count, 1, 1, 1, 1))

    def real(self, problem: Problem, count: int) -> np.ndarray:
        """Return starts with half the columns."""
        return _faint(problem, self._directions(count, self._columns // 2))

    def widened(self, real: np.ndarray) -> np.ndarray:
        """Give real signals their other columns, faintly, since zeros would stay zero."""
        length = np.sqrt(squared_magnitude(real).sum(axis=(3, 4), keepdims=True))
        added = 0.03 * length * self._directions(1, self._columns // 2)
        return np.concatenate([0.98 * real, added], axis=3)

    def _directions(self, count: int, columns: int) -> np.ndarray:
        """Return random beams, (S, K, C, M), that spend each budget."""
        streams, antennas = len(self._problem.senders), self._problem.antennas
        normal = self._rng.normal(size=(count, streams, 2, antennas, columns))
        beams = (normal[:, :, 0] + 1j * normal[:, :, 1]).mT
        spent = self._problem.spent(squared_magnitude(beams).sum(axis=(2, 3)))
        return beams / np.sqrt(spent)[..., None, None]

    def _for_a_sum(self, problem: Problem, directions: np.ndarray) -> np.ndarray:
        """Sum-rate optima switch users and streams off, so most starts have only some on.

        The others start below the noise, and grow if that pays.
        """
        count, users, columns = directions.shape[:3]
        modes, with_sets = problem.modes, count - count // 3
        if 2**users <= count and modes == 1:
            with_sets = max(with_sets, 2**users - 1)
        sets = self.some_on(problem, with_sets)
        common = users - sets.shape[1]  # These streams are always on.
        sets = np.pad(sets, [(0, 0), (0, common), (0, 0)], constant_values=True)
        sets = np.tile(sets, columns // modes)
        is_on, required = sets[None], problem.objective.required_rates
        if required is not None:
            is_on = is_on | np.pad(required > 0, [(0, 0), (0, common)])[:, None, :, None]
        some_on = (
            np.where(is_on, 0.7, _below_noise(problem))[..., None] * directions[count - len(sets) :]
        )
        return np.concatenate([_faint(problem, directions[: count - len(sets)]), some_on], axis=1)


def _steered(problem: Problem, is_on: np.ndarray, columns: int) -> np.ndarray:
    count, users = problem.count, problem.users
    transmitters, antennas = problem.transmitters, problem.antennas
    rows, modes = problem.mode_rows, is_on.shape[-1]  # (B, T, K modes, M)
    is_on = np.broadcast_to(is_on, (count, *is_on.shape[-3:])).astype(float)
    sharing = is_on.sum(axis=-1) @ problem.cells.T @ problem.cells
    power = (is_on / np.maximum(sharing, 1)[..., None]).reshape(count, -1, 1, users * modes, 1)
    # These are the MMSE receivers of the dual uplink.
    received = np.eye(antennas) + rows.conj().mT[:, None] @ (power * rows[:, None])
    own = rows.reshape(count, transmitters, users, modes, antennas)
    own = own[:, problem.serving, np.arange(users)]
    beams = (own[:, None] @ inverse(received)[:, :, problem.serving]).conj()
    beams[~np.isfinite(beams)] = 0  # The noise was lost in rounding.
    length = squared_magnitude(beams).sum(axis=-1, keepdims=True)
    beams *= 0.8 * np.sqrt(power.reshape(length.shape) / np.maximum(length, 1e-300))
    if columns > modes:
        beams = np.concatenate([beams, 1j * beams], axis=3) / np.sqrt(2)
    return beams


def _below_noise(problem: Problem) -> np.ndarray:
    """Return an amplitude, (B, 1, 1, 1), that disturbs nobody."""
    strongest = squared_magnitude(problem.links).sum(axis=(3, 4)).max(axis=(1, 2))
    return (0.03 / np.sqrt(1 + strongest))[:, None, None, None]


def _faint(problem: Problem, directions: np.ndarray) -> np.ndarray:
    amplitudes = np.geomspace(_STRONGEST, _FAINTEST, len(directions))[:, None, None, None]
    return np.tile(directions * amplitudes, (problem.count, 1, 1, 1, 1))
