"""What one method reached on a whole batch."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from igsopt.model.batch import Batch
from igsopt.model.memory import check_memory
from igsopt.model.precoders import as_arrays, as_signals, scheme_of
from igsopt.model.scaling import from_unit_power
from igsopt.model.signals import Scheme, Signals
from igsopt.model.solution import FEASIBLE, FINDINGS, Solution


@dataclass
class Result:
    """A `Solution` of each problem in a row, and what its signals give on the true channels.

    Attributes:
        found: its signals are for the network's own budgets, and a level multiplies their power.
            Its bound has the unit of the user's objective.
        rates: (count, K).
        powers: (count, T), the true ones.
        status, solver, trusts_estimate: as in `Design`.
        seconds: what the method took, without the scoring.
    """

    batch: Batch
    scheme: Scheme
    found: Solution
    rates: np.ndarray
    powers: np.ndarray
    status: str = FEASIBLE
    solver: str | None = None
    trusts_estimate: bool = False
    seconds: float = 0.0

    @classmethod
    def empty(cls, batch: Batch, scheme: Scheme) -> "Result":
        """Return room for every problem, or refuse what cannot fit."""
        network, count = batch.network, batch.count
        streams = network.users + (network.transmitters if scheme.splits else 0)
        shape = count, scheme.slots or 1, streams, network.antennas, network.streams
        what = f"the precoders of {count:,} problems"
        check_memory(32 * math.prod(shape), what, "solve fewer draws at a time")
        found = Solution(Signals.zeros(shape), bound=np.zeros(count))
        rates, powers = np.zeros((count, network.users)), np.zeros((count, network.transmitters))
        return cls(batch, scheme, found, rates, powers)

    @classmethod
    def of_arrays(cls, batch: Batch, arrays: Mapping[str, np.ndarray], **others: Any) -> "Result":
        """Undo `arrays`. Rates that are not among them are computed from the precoders."""
        flat = {name: batch.flattened(array) for name, array in arrays.items()}
        signals, everything = as_signals(batch.network, flat), np.arange(batch.count)
        findings: dict[str, Any] = {name: flat[name] for name in FINDINGS if name in flat}
        found = Solution(signals, **findings)
        if "rates" not in flat:
            truth = batch.problem(everything, estimated=False)
            flat["rates"] = truth.rates(batch.to_unit_power(signals))
        powers = batch.true_powers(everything, signals)
        return cls(batch, scheme_of(flat), found, flat["rates"], powers, **others)

    @property
    def value(self) -> np.ndarray:
        """(count,), of the user's objective."""
        return self.batch.objective.flattened().value(self.rates, self.powers)

    @property
    def met(self) -> np.ndarray:
        """(count,), whether any minimum rates are reached."""
        return self.batch.flat_objective.met(self.rates)

    def arrays(self) -> dict[str, np.ndarray]:
        """Return everything in the batch's shape, under the names that a `Design` has for it."""
        flat = as_arrays(self.batch.network, self.found.signals, self.scheme)
        flat |= {name: getattr(self.found, name) for name in FINDINGS}
        flat |= {"rates": self.rates, "value": self.value, "met": self.met}
        return {name: self.batch.shaped(array) for name, array in flat.items()}

    def at(self, place: int) -> "Result":
        """Return the result of one problem, whose network has the true power of its level."""
        network, index = self.batch.network_at(place), np.array([place])
        batch = Batch(network, self.batch.objective_at(place))
        factors = np.full(network.transmitters, self.batch.power_factor(place))
        signals = from_unit_power(self.found.signals.take(index), factors, network.serving)
        found = Solution(signals, *(getattr(self.found, name)[index] for name in FINDINGS))
        rates, powers = self.rates[index], self.powers[index]
        return replace(self, batch=batch, found=found, rates=rates, powers=powers)
