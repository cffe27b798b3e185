"""What every method takes and gives: a flat batch, with power and noise scaled to 1."""

from dataclasses import dataclass

import numpy as np

from igsopt.model.checks import as_count, as_number
from igsopt.model.rates import precoder_rates
from igsopt.solvers.conic import choose_solver

ENGINES = ("batched", "cvxpy")

Precoders = tuple[np.ndarray, np.ndarray]
"""The a and b, (B, K, M), of an earlier stage."""


@dataclass(frozen=True)
class Settings:
    """The options of `igsopt.solve`, which documents them."""

    engine: str = "batched"
    solver: str | None = None
    seed: int = 0
    trials: int = 1000
    sample_variance: float = 1.0
    effort: float = 1.0

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise ValueError(f"engine must be 'batched' or 'cvxpy', not {self.engine!r}")
        if self.solver is not None:
            choose_solver(self.solver)
        for name, check, least, most in (
            ("seed", as_count, 0, 2**64 - 1),
            ("trials", as_count, 1, 1_000_000),
            ("sample_variance", as_number, 0.01, 100),
            ("effort", as_number, 0.1, 100),
        ):
            object.__setattr__(self, name, check(name, getattr(self, name), least, most))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Problem:
    """B instances of (P1) in which every share is positive.

    Attributes:
        gains: (B, K, K, M), from transmitter j (axis 2) to receiver k (axis 1).
        shares: (B, K), the profile alpha.
        broadcast: whether the users share one unit of power, or have one each.
    """

    gains: np.ndarray
    shares: np.ndarray
    broadcast: bool

    def take(self, index: np.ndarray | slice) -> "Problem":
        """Return the instances at `index`."""
        return Problem(self.gains[index], self.shares[index], self.broadcast)

    @property
    def direct(self) -> np.ndarray:
        """(B, K, M), each user's own channel."""
        return self.gains.diagonal(0, 1, 2).mT

    def value(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return the R of (P1), (B,), for the precoders a and b, (B, K, M)."""
        return (precoder_rates(self.gains, a, b) / self.shares).min(axis=1)

    def interference_free_bound(self) -> np.ndarray:
        """Return the R, (B,), of users who each have all the power and no interference."""
        alone = np.log1p((np.abs(self.direct) ** 2).sum(axis=-1)) / np.log(2)
        return (alone / self.shares).min(axis=1) * (1 + 1e-13)

    def matched_beams(self) -> np.ndarray:
        """Return maximum-ratio beams, (B, K, M), that spend the budget evenly."""
        length = np.linalg.norm(self.direct, axis=-1, keepdims=True)
        sharing = self.shares.shape[1] if self.broadcast else 1
        return self.direct.conj() / np.where(length > 0, length * np.sqrt(sharing), 1)


@dataclass(frozen=True)
class Solution:
    """A method's answer. The fields mean what they mean in `Design`."""

    a: np.ndarray  # (B, K, M)
    b: np.ndarray  # (B, K, M)
    bound: np.ndarray  # (B,)
    gap: np.ndarray  # (B,)
    fallback: np.ndarray  # (B,)
