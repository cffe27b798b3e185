"""The best design that the branch and bound has met."""

import numpy as np

from igsopt.methods.search.points import Points, as_precoders
from igsopt.methods.search.recipes import PROFILE_POLISH
from igsopt.methods.search.rounds import run_rounds
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import real_form, squared_magnitude


class Incumbent:
    """The `signals` of one draw, and the `value` that they give."""

    def __init__(self, problem: Problem, signals: Signals) -> None:
        self._problem, self.signals = problem, signals
        self.value = float(problem.value(signals)[0])

    @np.errstate(all="ignore")
    def offer(self, covariances: np.ndarray, values: np.ndarray) -> None:
        """If the best of some real covariances, (B, K, 2M, 2M), gains, take it and climb on."""
        chosen = np.where(np.isfinite(values), values, -np.inf).argmax()
        if not values[chosen] > self.value:
            return
        columns = self._two_columns(covariances[chosen])[None]
        climbed = run_rounds(
            self._problem, Points.starting_at(columns[None]), PROFILE_POLISH, effort=0.1
        )
        for beams in (columns, climbed):
            spent = self._problem.spent(squared_magnitude(beams).sum(axis=(2, 3)))
            within = beams / np.sqrt(np.maximum(spent, 1))[..., None, None]
            signals = Signals.steady(*as_precoders(within))
            if (value := float(self._problem.value(signals)[0])) > self.value:
                self.signals, self.value = signals, value

    def _two_columns(self, covariances: np.ndarray) -> np.ndarray:
        """Return beams, (K, 2, M), with the same own signals and no more power or interference.

        Of a factor of the covariance, only two directions reach the user's own receiver.
        """
        variances, axes = np.linalg.eigh(covariances)
        factor = axes * np.sqrt(np.maximum(variances, 0))[:, None]
        heard = real_form(self._problem.direct_links[0]) @ factor
        real, imaginary = np.split(np.linalg.qr(heard.mT).Q.mT @ factor.mT, 2, axis=-1)
        return real + 1j * imaginary
