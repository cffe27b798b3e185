"""What a method gives back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from igsopt.model.signals import Signals

CERTIFIED, LOCAL, FEASIBLE = "certified", "local optimum", "feasible"
LOOSE = "loose"
"""Of an outer bound whose search stopped early: it holds, but is not within the tolerance."""

Earlier = Sequence[Signals]
"""The designs of the stages that a method comes `after`, in that order."""

FINDINGS = ("bound", "gap", "fallback", "nodes", "impossible")


@dataclass
class Solution:
    """A method's answer. The fields mean what they mean in `Design`; a scalar is for all draws."""

    signals: Signals
    bound: np.ndarray  # (B,)
    gap: np.ndarray = field(default_factory=lambda: np.zeros(()))
    fallback: np.ndarray = field(default_factory=lambda: np.zeros((), bool))
    nodes: np.ndarray = field(default_factory=lambda: np.zeros((), int))
    impossible: np.ndarray = field(default_factory=lambda: np.zeros((), bool))
    # Where only a part of `Method.solve` is the method's own time.
    seconds: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name in FINDINGS:
            setattr(self, name, np.broadcast_to(getattr(self, name), self.bound.shape).copy())

    @classmethod
    def joined(cls, parts: Sequence["Solution"]) -> "Solution":
        """Return the draws of several solutions in a row."""
        signals = map(np.concatenate, zip(*(part.signals for part in parts), strict=True))
        findings = [np.concatenate([getattr(part, name) for part in parts]) for name in FINDINGS]
        return cls(Signals(*signals), *findings)

    def put(self, index: np.ndarray, part: "Solution") -> None:
        """Replace the draws at `index`. All draws get any further slots or streams of `part`."""
        self.signals = self.signals.padded_like(part.signals)
        self.signals.put(index, part.signals)
        for name in FINDINGS:
            getattr(self, name)[index] = getattr(part, name)


def common_status(statuses: Iterable[str]) -> str:
    """Return what can be said of several solutions together."""
    distinct = set(statuses)
    return distinct.pop() if len(distinct) == 1 else FEASIBLE
