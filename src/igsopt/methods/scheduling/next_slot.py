"""The next slot: the one that earns most at given prices. It is the sum-rate search."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points
from igsopt.methods.search.rounds import run_round
from igsopt.methods.search.starts import Starts
from igsopt.model.objectives.base import Objective, SmoothForm
from igsopt.model.problem import Problem

_ROUND = Round(iterations=150, tolerance=2e-7)  # a slot must be exact enough to set prices
_HEADROOM = 2.0  # above the highest useful power, so that no optimum lies at the limit


class Tries(NamedTuple):
    """How many new starts of each kind that `Starts` makes."""

    steered: int
    random: int


@dataclass(frozen=True, eq=False)
class Earnings(Objective):
    """offset + shares . rates - prices . powers. The offset keeps it positive."""

    prices: np.ndarray  # (B, T)
    offset: np.ndarray  # (B, 1)
    name = noun = "prices"
    keywords: ClassVar = {}

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        return cls(**given)

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        return self.offset[:, 0] + np.vecdot(self.shares, rates) - np.vecdot(self.prices, powers)

    def smooth_form(self) -> SmoothForm:
        return SmoothForm(False, self.shares, offset=self.offset, prices=self.prices)


def best_slots(
    problem: Problem,
    prices: np.ndarray,
    peaks: np.ndarray,
    known: np.ndarray,
    starts: Starts,
    tries: Tries,
    proper: bool,
) -> np.ndarray:
    """Return the best distinct local optima, (B, K + T, K, C, M).

    Args:
        prices: (B, K + T), mu and lambda.
        peaks: (B, T), the most power in a slot.
        known: (B, slots, K, C, M), from which to climb besides new starts.
    """
    users = problem.users
    mu, lam = prices[:, :users], prices[:, users:]
    # Past this power, turning a transmitter down saves more than its users can lose.
    of_cell = np.vecdot(
        mu[:, None], problem.cells
    )  # A matrix product's digits depend on the batch.
    most = of_cell * problem.modes / np.log(2)
    with np.errstate(all="ignore"):
        peaks = np.fmin(peaks, _HEADROOM * most / lam).clip(1e-12)
    objective = Earnings(mu, lam, np.vecdot(lam, peaks)[:, None])
    priced = replace(problem, objective=objective, watts=np.ones(())).with_power(peaks)
    amplitude = np.sqrt(peaks)[:, None, problem.serving, None, None]
    beams = [
        starts.beside(priced, known / amplitude),
        starts.steered(priced, starts.some_on(priced, tries.steered)),
        starts.random(priced, tries.random, []),
    ]
    found = run_round(priced, Points.starting_at(np.concatenate(beams, axis=1)), _ROUND, proper)
    return found.best(prices.shape[1]).beams * amplitude
