"""Bisection that moves its ends only on evidence."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from igsopt.solvers import progress

_MAX_PROBES = 60


class Probe(NamedTuple):
    """The outcome of one solve at a trial level."""

    point: np.ndarray  # feasible
    reached: float  # the level of that point
    refuted: bool  # whether the trial level was proven out of reach


def bisect(
    probe: Callable[[float], Probe | None], best: Probe, ceiling: float, tolerance: float
) -> tuple[np.ndarray, float]:
    """Return the best point found and the lowest level proven out of reach.

    `probe` returns None when its solver fails. A level that is neither reached nor refuted decides
    nothing, so the search goes on at both sides of it.
    """
    undecided: list[float] = []
    for probes in range(_MAX_PROBES):
        progress.report_iteration(probes, usual=20)
        inside = sorted(level for level in undecided if best.reached < level < ceiling)
        ends = [best.reached, *inside, ceiling]
        low, high = max(ends[:2], ends[-2:], key=lambda pair: pair[1] - pair[0])
        if high - low <= tolerance:
            break
        level = (low + high) / 2
        undecided.append(level)
        if (found := probe(level)) is None:
            continue
        if found.reached > best.reached:
            best = found
        if found.refuted:
            ceiling = level
    return best.point, ceiling
