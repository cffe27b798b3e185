"""Power outside the span of the channels reaches nobody, so a method may leave it out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution


def spanned(problem: Problem) -> tuple[Problem, np.ndarray | None]:
    """Return the same problem with at most K N antennas, and the new basis if there is one."""
    if problem.used_antennas == problem.antennas:
        return problem, None
    span, triangle = np.linalg.qr(problem.rows.conj().mT)
    links = triangle.conj().mT.reshape(*span.shape[:2], problem.users, problem.rx_antennas, -1)
    return replace(problem, links=links.swapaxes(1, 2).copy()), span


def in_span(
    problem: Problem, earlier: Earlier, solve: Callable[[Problem, Earlier], Solution]
) -> Solution:
    """Solve the `spanned` problem, and return its signals for the true antennas."""
    smaller, span = spanned(problem)
    if span is None:
        return solve(problem, earlier)

    def turned(signals: Signals, bases: np.ndarray) -> Signals:
        each = bases if problem.broadcast else bases[:, signals.senders(problem.serving)]
        return signals.with_precoders(lambda precoders: each[:, None] @ precoders)

    inside = [turned(signals, span.conj().mT) for signals in earlier]
    found = solve(smaller, inside)
    return replace(found, signals=turned(found.signals, span))
