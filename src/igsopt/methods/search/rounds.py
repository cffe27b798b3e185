"""The local search: climb from many starts, and let the best few go on to sharper rounds."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from igsopt.methods.search.kernel.ascent import Round, climb
from igsopt.methods.search.kernel.evaluation import Model
from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.model.objectives.base import SmoothForm
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import squared_magnitude

_SAME_OPTIMUM = 2e-5
_ABOVE_FLOORS = 1 + 2e-7  # A climb ends on either side of what it aims at.
_RATE_UNIT = np.log(4)  # The compiled rate, ln det of a real form, for one bit.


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


def run_round(
    problem: Problem, points: Points, this: Round, proper: bool = False, full_power: bool = False
) -> Points:
    """Climb from all of `points`."""
    count, users, transmitters, rx_antennas, antennas = problem.links.shape
    _, tries, streams, columns, _ = points.beams.shape
    hardware, form = problem.hardware, problem.objective.smooth_form()
    sites = len(hardware.sites)
    sizes = Sizes(users, transmitters, rx_antennas, antennas, streams, columns)
    model = Model(
        proper,
        full_power,
        form.is_minimum,
        has_floors=form.floors is not None,
        budgets=transmitters * sites,
        tx_evm=hardware.tx_evm,
        rx_evm=hardware.rx_evm,
    )
    # The compiled code gives each site one unit of power.
    amplitude = np.sqrt(hardware.by_antenna(np.array(hardware.sites), antennas))
    # A complex noise of 1 has 1/2 in each real axis. A proper beam stands for two real ones.
    channels = problem.links.swapaxes(1, 2) * (amplitude * (1 if proper else np.sqrt(2)))
    x = points.beams / amplitude
    if not full_power:
        x = _unfolded(problem, x)
    reached, multipliers, values = climb(
        sizes,
        model,
        this,
        problem.senders,
        _runs(problem, columns),
        np.hstack([_as_floats(channels, count), _terms(problem, form)]),
        np.concatenate([_as_floats(x, count, tries), points.parts], axis=-1),
        points.multipliers,
    )
    size = 2 * streams * columns * antennas
    beams = reached[..., :size].copy().view(complex).reshape(points.beams.shape)
    return Points(beams * amplitude, reached[..., size:], multipliers, values)


def _as_floats(array: np.ndarray, *batch: int) -> np.ndarray:
    return np.ascontiguousarray(array, complex).reshape(*batch, -1).view(float)


def _unfolded(problem: Problem, beams: np.ndarray) -> np.ndarray:
    """Return the x that `evaluate` maps to these beams, (B, S, J, C, M)."""
    each = problem.hardware.by_site(squared_magnitude(beams).sum(axis=3))
    same_budget = (problem.budget_of == problem.budget_of[:, None]).astype(float)
    spent = problem.hardware.by_antenna(same_budget @ each, beams.shape[-1])
    return beams / (1 + np.sqrt(np.maximum(1 - spent, 0)))[..., None, :]


def _runs(problem: Problem, columns: int) -> np.ndarray:
    """Return the start, the end and the budget of each stretch of unknowns that has one budget."""
    sites = len(problem.hardware.sites)
    budgets = problem.budget_of
    if sites > 1:
        budgets = (budgets.repeat(columns)[:, None] * sites + np.arange(sites)).ravel()
    length = 2 * len(problem.senders) * columns * problem.links.shape[-1] // len(budgets)
    starts = length * np.arange(len(budgets))
    return np.column_stack([starts, starts + length, budgets])


def _terms(problem: Problem, form: SmoothForm) -> np.ndarray:
    """Return the shares, floors, prices and costs of `Work` side by side."""
    count, users = form.shares.shape
    watts = problem.budget_watts
    budgets, sites = watts.shape[1], len(problem.hardware.sites)
    terms = np.zeros((count, 2 * users + 2 * budgets + 2))
    shares, floors, prices, costs = np.split(terms, np.cumsum([users, users, budgets + 1]), axis=1)
    shares[:] = form.shares
    if form.floors is not None:
        floors[:] = _RATE_UNIT * form.floors * _ABOVE_FLOORS
    each = np.ones(problem.watts.shape)
    prices[:, :-1] = _RATE_UNIT * watts * (form.prices * each).repeat(sites, axis=1)
    costs[:, :-1] = watts * (form.costs * each).repeat(sites, axis=1)
    prices[:, -1:], costs[:, -1:] = _RATE_UNIT * form.offset, form.base
    return terms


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


def as_precoders(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Undo `as_columns`."""
    first, second = np.split(columns.mT / np.sqrt(2), 2, axis=-1)
    return first - 1j * second, first + 1j * second


def columns_of(problem: Problem, signals: Signals, proper: bool) -> np.ndarray:
    """Return signals as the search's beams, (B, J, C, M), or with slots (B, L, J, C, M)."""
    a, b, senders = signals.streams(problem.serving)
    columns = a.mT if proper else as_columns(a, b)
    missing = len(problem.senders) - len(senders)  # Silent common streams.
    return np.pad(columns, [(0, 0), (0, missing), (0, 0), (0, 0)]) if missing else columns


def signals_of(problem: Problem, columns: np.ndarray, proper: bool) -> Signals:
    """Undo `columns_of`, for any leading axes."""
    a, b = (columns.mT, np.zeros_like(columns.mT)) if proper else as_precoders(columns)
    if not problem.splits:
        return Signals(a, b)
    users = len(problem.serving)
    (a, common_a), (b, common_b) = (np.split(x, [users], axis=-3) for x in (a, b))
    return Signals(a, b, None, common_a, common_b)
