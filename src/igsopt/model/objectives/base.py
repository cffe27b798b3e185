"""What every objective can say of itself, so that nothing else has to ask which one it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np


class Keyword(NamedTuple):
    """An argument that poses an objective. It is a flag and a config key of the same name too."""

    help: str
    each: str  # what it gives for each user, such as "weight"
    example: str


class SmoothForm(NamedTuple):
    """An objective as the search climbs it, for B problems at unit budgets.

    With `is_minimum` it is min_k rates[k] / shares[k], and otherwise shares . rates.
    """

    is_minimum: bool
    shares: np.ndarray  # (B, K), summing to 1


@dataclass(frozen=True, eq=False)
class Objective(ABC):
    """A batch of problems. Each field is an array with the batch's axes and one more.

    Attributes:
        shares: (..., K), how much each user counts.
        name, noun: of the problem, as the methods list those that they take, and in a sentence.
        keywords: the arguments that pose it, one for each field. The first must be given.
        labels: what a sweep's table may call it. A plot finds the `unit` by these.
        heading, explanation: of the value, for a table at the terminal.
    """

    shares: np.ndarray
    name: ClassVar[str]
    noun: ClassVar[str]
    keywords: ClassVar[dict[str, Keyword]]
    labels: ClassVar[tuple[str, ...]]
    heading: ClassVar[str] = "value"
    explanation: ClassVar[str]
    unit: ClassVar[str] = "bit/s/Hz"
    higher_is_better: ClassVar[bool] = True

    @classmethod
    @abstractmethod
    def posed(cls, users: int, **given: Any) -> Self:
        """Check the user's keywords, or raise a ValueError."""

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """Undo `arguments`."""
        return cls(*(np.asarray(arguments[name]) for name in cls.keywords))

    def arguments(self) -> dict[str, np.ndarray]:
        """Return the keywords that pose this objective."""
        return {
            name: getattr(self, f.name) for name, f in zip(self.keywords, fields(self), strict=True)
        }

    @abstractmethod
    def value(self, rates: np.ndarray, powers: np.ndarray | None = None) -> np.ndarray:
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

    def normalized(self) -> tuple[Self, np.ndarray]:
        """Return the same problem with numbers near 1, and the ratio of the values, (...)."""
        return self, np.ones(self.batch_shape)

    def beats(self, value: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Tell where one value is better than another. A NaN is not."""
        return value > other if self.higher_is_better else value < other

    @property
    def active(self) -> np.ndarray:
        """(..., K), false for the users that stay silent."""
        return self.shares > 0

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
        return replace(self, shares=np.ascontiguousarray(self.shares[..., users]))
