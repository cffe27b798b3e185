"""Column generation: the linear program sets prices, and the search finds slots that earn more."""

from collections.abc import Callable
from math import ceil

import numpy as np

from igsopt.methods.scheduling.linear_program import Master, one_highs_thread
from igsopt.methods.scheduling.next_slot import Tries, best_slots
from igsopt.methods.scheduling.turns import beams_alone, turns
from igsopt.methods.search.points import columns_of, signals_of
from igsopt.methods.search.starts import Starts
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.rates import signal_rates
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.model.span import in_span
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks

_MAX_ROUNDS = 300  # about 6 K are usual
_RELATIVE_GAP, _OF_TOLERANCE = 1e-4, 0.25  # the search ends when slots promise less than both
_IMPROPER_TRIES = Tries(4, 16)  # improper optima depend less on which users are on
_MOST_POWER = 1e6  # Budgets. A slot with more is too short to matter.
_GROWTH = 8  # A new slot may have this many times the power of any before it.
_LEAST_EFFORT = 0.1  # Without new starts, no new slot would be found.
_GROUP = 128  # Draws at a time. HiGHS takes a quarter of a megabyte for each.
RESOLUTION = 1e-8
"""The least relative gain that the linear program is sure to notice."""


def in_groups(
    problem: Problem, earlier: Earlier, schedule: Callable[[Problem, Earlier], Solution]
) -> Solution:
    """Schedule some draws at a time, so that working memory stays flat."""
    parts = []
    with one_highs_thread():
        for index in progress.in_turn(in_chunks(np.arange(problem.count), _GROUP), len):
            starts = [signals.take(index) for signals in earlier]
            parts.append(in_span(problem.take(index), starts, schedule))
    return Solution.joined(parts)


class Schedules:
    """The slots that are known for each draw, and the `prices` that came closest to a proof."""

    def __init__(
        self, problem: Problem, earlier: Earlier, settings: Settings, proper: bool
    ) -> None:
        self._problem, self._settings, self._proper = problem, settings, proper
        self._peak = settings.peak or _MOST_POWER
        self._users, transmitters = problem.users, problem.transmitters
        tdma = turns(problem, beams_alone(problem), problem.alone.rates)
        values = problem.value(tdma)
        self.masters = [
            Master(shares, transmitters, value)
            for shares, value in zip(problem.shares, values, strict=True)
        ]
        # Each user alone at its budget, and at the powers that short turns would allow.
        alone, boost = columns_of(problem, tdma, proper), 1 / tdma.fractions[..., None, None, None]
        first = [alone]
        if self._peak > 1:
            first += [alone * np.sqrt(np.minimum(x * boost, self._peak)) for x in (0.5, 1, 2)]
        first += [columns_of(problem, signals, proper) for signals in earlier]
        self.offer(np.arange(len(values)), np.concatenate(first, axis=1), only_gains=False)
        self.prices = np.array([master.prices for master in self.masters])

    def offer(self, draws: np.ndarray, beams: np.ndarray, only_gains: bool = True) -> np.ndarray:
        """Add slots, (draws, S, K, C, M). Return their rates and minus their powers."""
        problem, signals = self._problem, signals_of(beams, self._proper)
        links, objective = problem.links[draws, None], problem.objective
        rates = signal_rates(links, problem.serving, problem.impairments, signals, objective)
        powers = signals.powers(problem.serving, problem.transmitters)
        outcomes = np.concatenate([rates, -powers], axis=-1)
        for draw, slots, outcome in zip(draws, beams, outcomes, strict=True):
            master, useful = self.masters[draw], np.isfinite(outcome).all(axis=1)
            if only_gains:
                earned = outcome @ master.prices + master.prices[self._users :].sum()
                useful &= earned > master.value * (1 + RESOLUTION / 10)
            if useful.any():
                master.add(slots[useful], outcome[useful])
        return outcomes

    def improve(self, draws: np.ndarray) -> None:
        """Search until new slots promise next to nothing, several times in a row."""
        patience = 1 if self._proper and self._users <= 4 else 3
        usual = Tries(min(2**self._users - 1, 24), 2) if self._proper else _IMPROPER_TRIES
        tries = Tries(*(ceil(max(self._settings.effort, _LEAST_EFFORT) * count) for count in usual))
        calm = np.zeros(len(self.masters), int)
        for number in range(_MAX_ROUNDS):
            progress.report_iteration(number, usual=6 * self._users)
            masters = [self.masters[draw] for draw in draws]
            # The program's own prices jump about, so they are drawn halfway to the best so far.
            prices = (self.prices[draws] + [master.prices for master in masters]) / 2
            known = np.array([master.longest(self._users + 2)[0] for master in masters])
            highest = [-master.outcomes[:, self._users :].min(axis=0) for master in masters]
            peaks = np.minimum(_GROWTH * np.array(highest), self._peak)
            part = self._problem.take(draws)
            starts = Starts(part, known.shape[3], [self._settings.seed, number])
            found = best_slots(part, prices, peaks, known, starts, tries, self._proper)
            outcomes = self.offer(draws, found)
            for draw, tried, outcome in zip(draws, prices, outcomes, strict=True):
                calm[draw] = calm[draw] + 1 if self._settles(draw, tried, outcome) else 0
            draws = draws[calm[draws] < patience]
            if not len(draws):
                return

    def _settles(self, draw: int, tried: np.ndarray, outcomes: np.ndarray) -> bool:
        """Keep the better prices, and tell whether the value is close to what they allow."""
        master = self.masters[draw]
        earned = tried[self._users :].sum() + np.fmax.reduce(outcomes @ tried)
        new, old = np.fmax(earned, master.worth(tried)), master.worth(self.prices[draw])
        if new < old:
            self.prices[draw] = tried
        enough = min(_RELATIVE_GAP * master.value, _OF_TOLERANCE * self._settings.tolerance)
        ceiling = min(new, old, self._problem.interference_free_bound[draw])
        return bool(ceiling - master.value <= max(enough, RESOLUTION * master.value))

    def signals(self) -> Signals:
        """Return each draw's best schedule, in K + T slots."""
        problem = self._problem
        chosen = [master.longest(problem.users + problem.transmitters) for master in self.masters]
        beams, fractions = map(np.array, zip(*chosen, strict=True))
        beams[fractions == 0] = 0
        fractions /= np.maximum(fractions.sum(axis=1, keepdims=True), 1e-300)
        a, b, _ = signals_of(beams, self._proper)
        signals = Signals(a[:, :, 0], b[:, :, 0], fractions)
        # The program keeps its limits only to 1e-7.
        return problem.within_budgets(signals)
