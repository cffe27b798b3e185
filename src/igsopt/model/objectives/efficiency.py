"""Energy efficiency: weights . rates / (total power / amplifier_efficiency + circuit_power)."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from igsopt.model.checks import as_numbers
from igsopt.model.objectives.base import Alone, Keyword, SmoothForm
from igsopt.model.objectives.minimum_rates import MIN_RATES, as_min_rates
from igsopt.model.objectives.shares import in_one_batch
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.scaling import as_power

_LEAST_EFFICIENCY = 1e-6
_LEAST_POWER, _MOST_POWER = 1e-30, 1e30


@dataclass(frozen=True, eq=False)
class Efficiency(WeightedSum):
    """The shares are the weights, all 1 by default."""

    circuit_power: np.ndarray
    amplifier_efficiency: np.ndarray
    name = noun = "efficiency"
    keywords: ClassVar = WeightedSum.keywords | {
        "circuit_power": Keyword("Maximize the energy efficiency", None, "0.5 or 27dBm"),
        "amplifier_efficiency": Keyword("Of the power amplifiers; by default 1", None, "0.35"),
    }
    required: ClassVar[tuple[str, ...]] = ("circuit_power",)
    labels = ("energy efficiency",)
    heading = "efficiency"
    explanation = "The value is the weighted sum rate over the consumed power."
    counts_power = True
    unit, unit_in_watts = "bit/s/Hz per unit of power", "bit/s/Hz/W"

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        return cls(*in_one_batch(**_checked(users, given, has_min_rates=False)))

    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        consumed = powers.sum(axis=-1) / self.amplifier_efficiency[..., 0]
        consumed = consumed + self.circuit_power[..., 0]
        return (self.shares * rates).sum(axis=-1) / np.maximum(consumed, 1e-300)

    def smooth_form(self) -> SmoothForm:
        form = super().smooth_form()
        return form._replace(base=self.circuit_power, costs=1 / self.amplifier_efficiency)

    def bound(self, alone: Alone) -> np.ndarray:
        """No rate passes that of a user alone, nor grows faster than at zero power."""
        steepest = (self.shares * alone.gains * self.amplifier_efficiency).max(axis=-1) / np.log(2)
        with np.errstate(all="ignore"):
            for_free = np.vecdot(self.shares, alone.rates) / self.circuit_power[..., 0]
        return np.fmin(steepest, for_free) * (1 + 1e-9)

    def usual_power(self, alone: Alone) -> np.ndarray:
        """One link does best near the circuit's power, or above it at a low SNR."""
        circuit = self.circuit_power * self.amplifier_efficiency
        power = circuit + np.sqrt(circuit) / np.sqrt(np.maximum(alone.gains, 1e-300))
        if self.required_rates is not None:
            power = power + 10 * alone.least_powers(self.required_rates).max(axis=-1, keepdims=True)
        return np.minimum(power, alone.budgets) / alone.budgets

    @property
    def label(self) -> str:
        return self.labels[0]


@dataclass(frozen=True, eq=False)
class GuaranteedEfficiency(Efficiency):
    """The same, with a minimum rate for each user."""

    min_rates: np.ndarray
    name = noun = "efficiency with min_rates"
    keywords: ClassVar = Efficiency.keywords | {"min_rates": MIN_RATES}
    required = ("circuit_power", "min_rates")

    @classmethod
    def checked(cls, users: int, **given: Any) -> Self:
        rates = as_min_rates(given["min_rates"], users)
        others = _checked(users, given, has_min_rates=bool(rates.any(axis=-1).all()))
        return cls(*in_one_batch(**others, min_rates=rates))

    @property
    def required_rates(self) -> np.ndarray:
        return self.min_rates


def _checked(users: int, given: dict[str, Any], has_min_rates: bool) -> dict[str, np.ndarray]:
    weights = WeightedSum.checked(users, weights=given.get("weights", np.ones(users))).shares
    circuit = as_power("circuit_power", given["circuit_power"])
    if not has_min_rates and (circuit == 0).any():
        raise ValueError(
            "circuit_power must be positive, unless there are min_rates: without either, the "
            "efficiency keeps rising as the power falls to zero"
        )
    wrong = circuit[(circuit != 0) & ((circuit < _LEAST_POWER) | (circuit > _MOST_POWER))]
    if wrong.size:
        raise ValueError(
            f"circuit_power must be from {_LEAST_POWER:g} to {_MOST_POWER:g}, in the unit of the "
            f"transmit power, not {wrong[0]:g}; for dBm write it as '27dBm'"
        )
    efficiency = as_numbers("amplifier_efficiency", given.get("amplifier_efficiency", 1), float)
    wrong = efficiency[(efficiency < _LEAST_EFFICIENCY) | (efficiency > 1)]
    if wrong.size:
        raise ValueError(
            f"amplifier_efficiency must be from {_LEAST_EFFICIENCY:g} to 1, not {wrong[0]:g}; "
            "35% is 0.35"
        )
    return {
        "weights": weights,
        "circuit_power": circuit[..., None],
        "amplifier_efficiency": efficiency[..., None],
    }
