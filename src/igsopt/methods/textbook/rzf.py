"""Regularized zero forcing. With receive antennas it is regularized block diagonalization."""

import numpy as np

from igsopt.methods.settings import Settings
from igsopt.methods.textbook.linear import WITH_POWERS, LinearPrecoder, loaded_inverse, unit_beams
from igsopt.methods.textbook.powers import with_best_powers
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution

# The most steps, and the miss in the power's logarithm that ends them.
_FOR_THE_LEAST_POWER = 30, 1e-6
_FOR_AN_EFFICIENCY = 5, 0.1  # It is so flat at its peak that it needs no more.
_LEAST_SHARE = 1e-30  # of a budget, so that a transmitter that is off has a finite loading


class RegularizedZeroForcing(LinearPrecoder):
    name = "rzf"
    about = f"regularized zero forcing, {WITH_POWERS}"

    def directions(self, problem: Problem, sent: np.ndarray | float = 1.0) -> np.ndarray:
        """Return beams from H^H (H H^H + K_t N / sent I)^-1, for a transmitter with K_t users.

        `sent`, (B, T), is the share of its budget, so that is the textbook's K noise / power. With
        one user a transmitter, this maximizes the ratio of signal to leakage plus noise. Channel
        errors add their variance at each receive antenna.
        """
        served = problem.rx_antennas * problem.cells.sum(axis=1)
        loading = np.broadcast_to(served / sent, problem.watts.shape)
        if problem.errors is not None:
            loading = loading + problem.errors.mean(axis=-1).sum(axis=(1, 3))
        return loaded_inverse(problem, loading)

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        found = super().design(problem, earlier, settings)
        if not problem.objective.counts_power:
            return found
        matched = self._for_its_own_power(problem, settings)
        found.signals = problem.best_of(found.signals, matched)
        if not problem.objective.higher_is_better:  # An unused budget must not change the answer.
            met = problem.objective.met(problem.rates(matched))
            found.signals.put(met, matched.take(met))
        return found

    def _for_its_own_power(self, problem: Problem, settings: Settings) -> Signals:
        """Regularize for a power, see what that design sends, and repeat until the two agree."""
        objective = problem.objective
        steps, settled = _FOR_AN_EFFICIENCY if objective.higher_is_better else _FOR_THE_LEAST_POWER
        usual = np.vecdot(problem.usual_power[:, None], problem.cells)
        level = np.log(np.clip(usual, _LEAST_SHARE, 1))
        step, last_miss = np.ones(level.shape), np.zeros(level.shape)
        signals, going = Signals.steady(problem.matched_beams()), np.arange(problem.count)
        for _ in range(steps):
            part = problem.take(going)
            beams = unit_beams(self.directions(part, np.exp(level[going])))
            found = with_best_powers(part, beams, settings)
            signals.put(going, found)
            sent = found.powers(part.serving, part.transmitters)
            miss = np.log(np.maximum(sent, _LEAST_SHARE)) - level[going]
            miss = np.minimum(miss, 1)  # A design that fails spends its whole budget.
            step[going] *= np.where(miss * last_miss[going] < 0, 0.5, 1)  # It has overshot.
            level[going] += step[going] * miss
            last_miss[going] = miss
            going = going[np.abs(miss).max(axis=1) > settled]
            if not len(going):
                break
        return signals
