"""The local search: climb from many starts, and let the best few go on to sharper rounds."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from igsopt.methods.problem import Precoders, Problem
from igsopt.methods.search.ascent import Rules, climb
from igsopt.solvers import progress

_SAME_OPTIMUM = 2e-5


class Round(NamedTuple):
    """The fields of `ascent.Rules` that say how far to climb."""

    sharpness: float
    last_sharpness: float
    iterations: int
    tolerance: float


class Points(NamedTuple):
    """S points of each of B problems, as `ascent.climb` takes and returns them."""

    beams: np.ndarray  # (B, S, K, C, M)
    multipliers: np.ndarray  # (B, S, K)
    values: np.ndarray  # (B, S)

    @classmethod
    def starting_at(cls, beams: np.ndarray) -> "Points":
        users = beams.shape[2]
        return cls(beams, np.full(beams.shape[:3], 1 / users), np.zeros(beams.shape[:2]))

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


def run_round(
    problem: Problem, points: Points, this: Round, proper: bool = False, full_power: bool = False
) -> Points:
    """Climb from all of `points`."""
    # A complex noise of 1 has 1/2 in each real axis. A proper beam stands for two real ones.
    channels = problem.links.swapaxes(1, 2) * (1 if proper else np.sqrt(2))
    form = problem.objective.smooth_form()
    rules = Rules(proper, full_power, form.is_minimum, *this)
    return Points(
        *climb(channels, problem.serving, problem.budget_of, form.shares, *points[:2], rules)
    )


def run_rounds(
    problem: Problem,
    points: Points,
    rounds: Sequence[tuple[int, Round]],
    effort: float,
    **kind: bool,
) -> np.ndarray:
    """Return the best beams, (B, K, C, M), after each (points kept at an effort of 1, round)."""
    for kept, this in progress.in_turn(rounds):
        points = run_round(problem, points.best(ceil(kept * effort)), this, **kind)
    return points.best(1).beams[:, 0]


def as_columns(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the vectors, (B, K, 2S, M), that the real and imaginary parts of the symbols drive."""
    return np.concatenate([a + b, 1j * (a - b)], axis=-1).mT / np.sqrt(2)


def as_precoders(columns: np.ndarray) -> Precoders:
    """Undo `as_columns`."""
    first, second = np.split(columns.mT / np.sqrt(2), 2, axis=-1)
    return first - 1j * second, first + 1j * second
