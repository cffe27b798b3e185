"""What every objective can say of itself, so that nothing else has to ask which one it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from igsopt.model.objectives.shares import levelling_parts

_MET = 1 - 1e-12  # Rounding alone fails no minimum rate.
NO_RATE = 1e-30


class Keyword(NamedTuple):
    """An argument that poses an objective. It is a flag and a config key of the same name too."""

    help: str
    each: str | None  # what it gives for each user, such as "weight"; None for one number
    example: str
    one_for_all: bool = False  # whether one number may stand for each user's


class SmoothForm(NamedTuple):
    """An objective as the search climbs it, for B problems, with the rates r and the powers p.

    With `is_minimum` it is min_k r[k] / shares[k]. Otherwise it is

        (offset + shares . r - prices . p) / (base + costs . p),   subject to r >= required_rates.
    """

    is_minimum: bool
    shares: np.ndarray  # (B, K)
    required_rates: np.ndarray | None = None  # (B, K)
    offset: np.ndarray | float = 0.0  # (B, 1)
    prices: np.ndarray | float = 0.0  # (B, T)
    base: np.ndarray | float = 1.0  # (B, 1)
    costs: np.ndarray | float = 0.0  # (B, T)


class Alone(NamedTuple):
    """What each user would get without interference or distortion. All are (B, K)."""

    rates: np.ndarray  # with its transmitter's whole budget
    gains: np.ndarray  # the SNR on its best beam, for one unit of true power
    budgets: np.ndarray  # its transmitter's, as a true power
    streams: int

    def least_powers(self, rates: np.ndarray) -> np.ndarray:
        """Return a true power, (B, K), below which a user cannot have its rate."""
        snr = self.streams * np.expm1(np.log(2) * rates / self.streams)
        return np.minimum(snr, self.gains * self.budgets) / np.maximum(self.gains, 1e-300)


@dataclass(frozen=True, eq=False)
class Objective(ABC):
    """A batch of problems. Each field is an array with the batch's axes and one more.

    Attributes:
        shares: (..., K), how much each user counts.
        name, noun: of the problem, as the methods list those that they take, and in a sentence.
        keywords: the arguments that pose it, one for each field.
        required: those of them that must be given.
        labels: what a sweep's table may call it. A plot finds the `unit` by these.
        heading, explanation: of the value, for a table at the terminal.
        unit, unit_in_watts: of the value; the second where the powers are known to be in watts.
        counts_power: whether the value depends on the power, so that less of it can be better.
    """

    shares: np.ndarray
    name: ClassVar[str]
    noun: ClassVar[str]
    keywords: ClassVar[dict[str, Keyword]]
    required: ClassVar[tuple[str, ...]]
    labels: ClassVar[tuple[str, ...]]
    heading: ClassVar[str] = "value"
    explanation: ClassVar[str]
    unit: ClassVar[str] = "bit/s/Hz"
    unit_in_watts: ClassVar[str] = unit
    higher_is_better: ClassVar[bool] = True
    counts_power: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def checked(cls, users: int, **given: Any) -> Self:
        """Check the user's keywords, or raise a ValueError."""

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """Undo `arguments`."""
        arrays = {name: np.asarray(arguments[name]) for name in cls.keywords}
        return cls(*(x if cls.keywords[name].each else x[..., None] for name, x in arrays.items()))

    def arguments(self) -> dict[str, np.ndarray]:
        """Return the keywords that pose this objective."""
        found = {}
        for (name, keyword), item in zip(self.keywords.items(), fields(self), strict=True):
            array = getattr(self, item.name)
            found[name] = array if keyword.each else array[..., 0]
        return found

    @abstractmethod
    def value(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        """Return the value, (...), of rates, (..., K), and the transmitters' powers, (..., T)."""

    @abstractmethod
    def smooth_form(self) -> SmoothForm:
        """Return what the search needs to know."""

    @property
    def label(self) -> str:
        """The name of `plotted`."""
        return self.labels[0]

    def plotted(self, value: np.ndarray) -> np.ndarray:
        """Return what a sweep averages, from the value."""
        return value

    @classmethod
    def unit_for(cls, in_watts: bool) -> str:
        return cls.unit_in_watts if in_watts else cls.unit

    def normalized(self) -> tuple[Self, np.ndarray]:
        """Return the same problem with numbers near 1, and the ratio of the values, (...)."""
        return self, np.ones(self.batch_shape)

    def bound(self, alone: Alone) -> np.ndarray:
        """Return a value, (B,), that no design passes."""
        return self.value(alone.rates, alone.budgets) * (1 + 1e-13)

    def is_hopeless(self, alone: Alone) -> np.ndarray:
        """Tell, (B,), where the channels leave nothing to optimize."""
        no_rate = np.vecdot(self.shares, alone.rates) <= NO_RATE
        return no_rate | self.is_out_of_reach(alone)

    def is_out_of_reach(self, alone: Alone) -> np.ndarray:
        """Tell, (B,), where a user misses its minimum rate even when it is alone."""
        return ~self.met(alone.rates * (1 + 1e-13))

    def usual_power(self, alone: Alone) -> np.ndarray:
        """Guess what part of its budget each user needs, (B, K), or (B, 1) for all of them."""
        return np.ones((len(self.shares), 1))

    @property
    def required_rates(self) -> np.ndarray | None:
        """(..., K), the rates that must be reached, if any."""
        return None

    def met(self, rates: np.ndarray) -> np.ndarray:
        """Tell, (...), where the rates reach their minimums."""
        required_rates = 0 if self.required_rates is None else self.required_rates
        return np.all(~(rates < required_rates * _MET), axis=-1)

    def merit(self, rates: np.ndarray, powers: np.ndarray) -> np.ndarray:
        """Rank designs, (...), the higher the better. Those that miss a minimum rate come last."""
        value = self.value(rates, powers)
        if not self.higher_is_better:
            value = 1 / np.maximum(value, 1e-300)
        if self.required_rates is None:
            return value
        reached = np.divide(
            rates, self.required_rates, out=np.ones(rates.shape), where=self.required_rates > 0
        )
        return np.where(self.met(rates), value, -1 / (1e-300 + reached.min(axis=-1)))

    def divided(self, common: np.ndarray, private: np.ndarray) -> np.ndarray:
        """Return each user's part, (..., K), of a common rate, (...), given its private rate.

        Any minimum rates come first. The users with the largest share divide the rest.
        """
        largest = self.shares == self.shares.max(axis=-1, keepdims=True)
        of_rest = largest / largest.sum(axis=-1, keepdims=True)
        if self.required_rates is None:
            return common[..., None] * of_rest
        needed = np.maximum(self.required_rates - private, 0)
        rest = (common - needed.sum(axis=-1))[..., None]
        closest = levelling_parts(self.required_rates, common, private)
        return np.where(rest >= 0, needed + rest * of_rest, closest)

    @property
    def active(self) -> np.ndarray:
        """(..., K), false for the users that stay silent."""
        if self.required_rates is None:
            return self.shares > 0
        return (self.shares > 0) | (self.required_rates > 0)

    @property
    def batch_shape(self) -> tuple[int, ...]:
        return self.shares.shape[:-1]

    def changed(self, change: Callable[[np.ndarray], np.ndarray]) -> Self:
        """Apply a change of the batch's axes to every field."""
        return replace(self, **{f.name: change(getattr(self, f.name)) for f in fields(self)})

    def flattened(self) -> Self:
        """Return the problems along one axis."""
        return self.changed(lambda array: array.reshape(-1, array.shape[-1]))

    def take(self, index: Any) -> Self:
        """Return the problems at `index`."""
        return self.changed(lambda array: array[index])

    def for_users(self, users: np.ndarray) -> Self:
        """Return the problem without the other users."""
        pairs = zip(self.keywords.values(), fields(self), strict=True)
        each = {item.name: getattr(self, item.name) for keyword, item in pairs if keyword.each}
        return replace(self, **{k: np.ascontiguousarray(x[..., users]) for k, x in each.items()})
