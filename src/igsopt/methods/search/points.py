"""Where the search stands: many points for each problem, and their form as signals."""

from typing import NamedTuple

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals

_SAME_OPTIMUM = 2e-5  # Values that are closer than this count as one optimum.


class Points(NamedTuple):
    """S points of each of B problems."""

    beams: np.ndarray  # (B, S, J, C, M), the vectors v of `rate_gradient.py`
    parts: np.ndarray  # (B, S, K), the z of `common_streams.py`; (B, S, 0) without those
    multipliers: np.ndarray  # (B, S, 2 K)
    values: np.ndarray  # (B, S)

    @classmethod
    def starting_at(cls, beams: np.ndarray, users: int | None = None) -> "Points":
        """Streams beyond the `users` are common ones."""
        batch, streams = beams.shape[:2], beams.shape[2]
        users = users or streams
        parts = np.full((*batch, users if streams > users else 0), 0.5)
        return cls(beams, parts, np.full((*batch, 2 * users), 1 / users), np.zeros(batch))

    def best(self, count: int) -> "Points":
        """Return the best points, with those that found the same optimum again last."""
        order = np.argsort(-self.values, axis=1, kind="stable")
        with np.errstate(invalid="ignore"):
            steps = np.diff(np.take_along_axis(self.values, order, axis=1), prepend=np.inf)
        distinct_first = np.argsort(~(steps < -_SAME_OPTIMUM), axis=1, kind="stable")
        chosen = np.take_along_axis(order, distinct_first[:, :count], axis=1)
        return Points(*(array[np.arange(len(order))[:, None], chosen] for array in self))

    def joined(self, other: "Points", index: np.ndarray) -> "Points":
        """Add points for the problems at `index`. The rest get ones that never rank first."""
        added = Points(*(np.zeros((len(self.values), *x.shape[1:]), x.dtype) for x in other))
        added.values[:] = -np.inf
        for whole, part in zip(added, other, strict=True):
            whole[index] = part
        return Points(*(np.concatenate(pair, axis=1) for pair in zip(self, added, strict=True)))


def as_columns(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the vectors, (B, K, 2S, M), that the real and imaginary parts of the symbols drive."""
    return np.concatenate([a + b, 1j * (a - b)], axis=-1).mT / np.sqrt(2)


def as_precoders(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Undo `as_columns`."""
    first, second = np.split(columns.mT / np.sqrt(2), 2, axis=-1)
    return first - 1j * second, first + 1j * second


def columns_of(problem: Problem, signals: Signals, proper: bool) -> np.ndarray:
    """Return each slot of the signals as a point of the search, (B, L, J, C, M)."""
    columns = signals.a.mT if proper else as_columns(signals.a, signals.b)
    silent = len(problem.senders) - columns.shape[2]
    return np.pad(columns, [(0, 0), (0, 0), (0, silent), (0, 0), (0, 0)])


def signals_of(columns: np.ndarray, proper: bool) -> Signals:
    """Return points, (..., J, C, M), as signals that are sent all the time."""
    if proper:
        return Signals.steady(columns.mT)
    return Signals.steady(*as_precoders(columns))
