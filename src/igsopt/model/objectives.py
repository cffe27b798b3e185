"""What a design is judged by: a rate profile, or a weighted sum of rates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.checks import as_numbers
from igsopt.model.limits import check_size
from igsopt.model.networks import Network

_LARGEST_WEIGHT = 1e300


@dataclass(frozen=True, eq=False)
class Objective:
    """`shares`, (..., K), are the profile alpha, or with `sum_rate` the weights. 0 silences."""

    shares: np.ndarray
    sum_rate: bool = False

    def value(self, rates: np.ndarray) -> np.ndarray:
        """Return the weighted sum, or the R of (P1): the least rate / share. Both are (...)."""
        if self.sum_rate:
            return (self.shares * rates).sum(axis=-1)
        unlimited = np.full(rates.shape, np.inf)
        return np.divide(rates, self.shares, out=unlimited, where=self.shares > 0).min(axis=-1)


def as_objective(
    network: Network, profile: ArrayLike | None, weights: ArrayLike | None = None
) -> Objective:
    """Check a profile or weights, and broadcast them against the network's batch."""
    if profile is not None and weights is not None:
        raise ValueError("give a profile (for the max-min rate) or weights (for a sum), not both")
    users, given = network.users, profile if weights is None else weights
    name, each = ("profile", "share") if weights is None else ("weights", "weight")
    shares = np.ones(users) if given is None else as_numbers(name, given, float)
    if shares.shape[-1:] != (users,):
        raise ValueError(
            f"{name}: give one {each} for each of {users} users, not the shape {shares.shape}"
        )
    if (shares < 0).any() or not shares.any(axis=-1).all():
        raise ValueError(f"{name}: give {each}s that are not negative and not all zero")
    try:
        batch = np.broadcast_shapes(network.batch_shape, shares.shape[:-1])
    except ValueError:
        raise ValueError(
            f"{name} has the batch shape {shares.shape[:-1]}, "
            f"which does not fit the channel's {network.batch_shape}"
        ) from None
    check_size(users, network.antennas, int(np.prod(batch)))
    if weights is not None and shares.max(initial=0) > _LARGEST_WEIGHT:
        raise ValueError(
            f"weights above {_LARGEST_WEIGHT:g} would overflow the value; only their ratios matter"
        )
    if weights is None:
        shares = shares / power_of_two_near(shares)  # so that the sum cannot overflow
        shares = shares / shares.sum(axis=-1, keepdims=True)
        if ((shares > 0) & (shares < 1e-12)).any():
            raise ValueError("profile has a share below 1e-12; use 0 to silence a user")
    return Objective(np.broadcast_to(shares, (*batch, users)), sum_rate=weights is not None)


def power_of_two_near(shares: np.ndarray) -> np.ndarray:
    """Return the power of two, (..., 1), at or below the largest share. Division by it is exact."""
    return np.ldexp(0.5, np.frexp(shares.max(axis=-1, keepdims=True))[1])


def two_user_profiles(count: int) -> list[list[float]]:
    """Return `count` profiles whose alpha_1 goes evenly from 0 to 1."""
    return [[step / (count - 1), 1 - step / (count - 1)] for step in range(count)]
