"""What decides whether a method applies to a problem, and how long it takes."""

from dataclasses import dataclass
from typing import NamedTuple

from igsopt.model.impairments import IMPAIRMENTS
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import OBJECTIVES

# What a network may have beyond the paper's, each as what a method says that does not take it.
RX_ANTENNAS = "needs single-antenna receivers"
SITES = "does not take sites, only one budget for each transmitter"
DISTORTION = f"does not take distortion ({' or '.join(IMPAIRMENTS)})"
ESTIMATE = "does not take an estimate, since its proof needs the true channels"


class Refusal(NamedTuple):
    """Why a method does not apply. The reason follows the method's name in a sentence."""

    reason: str
    is_for_size: bool = False  # It takes such problems, but not with these numbers.


@dataclass(frozen=True)
class Case:
    """The sizes K, M, N and T, the kind of objective, and the network's `features`."""

    users: int
    antennas: int
    rx_antennas: int
    transmitters: int
    objective: type[Objective]
    features: tuple[str, ...] = ()
    tells_antennas_apart: bool = False
    has_errors: bool = False  # whether an estimate comes with the variance of its error

    @classmethod
    def of(cls, network: Network, objective: Objective) -> "Case":
        has = {
            RX_ANTENNAS: network.rx_antennas > 1,
            SITES: network.budget_layout.are_divided,
            DISTORTION: bool(network.impairments),
            ESTIMATE: network.estimate is not None,
        }
        has_paths = bool(network.impairments.distortion(network.take(slice(0)).links()).paths)
        return cls(
            network.users,
            network.antennas,
            network.rx_antennas,
            network.transmitters,
            type(objective),
            tuple(feature for feature, is_there in has.items() if is_there),
            tells_antennas_apart=has[SITES] or has_paths or network.has_uneven_errors,
            has_errors=network.error_variance is not None,
        )

    @property
    def rows(self) -> int:
        """K N, the number of all receive antennas."""
        return self.users * self.rx_antennas

    @property
    def used_antennas(self) -> int:
        """M, or the size of the channels' span where a method keeps only that."""
        if self.tells_antennas_apart:
            return self.antennas
        return min(self.antennas, self.rows)

    @property
    def is_ideal(self) -> bool:
        return (
            SITES not in self.features and DISTORTION not in self.features and not self.has_errors
        )

    def needs_objective(self, *taken: type[Objective]) -> Refusal | None:
        """Refuse any objective but these."""
        if self.objective in taken:
            return None
        nouns = " or ".join(kind.noun for kind in OBJECTIVES if kind in taken)
        return Refusal(f"needs {nouns}, not {self.objective.noun}")

    def takes_only(self, *taken: str) -> Refusal | None:
        """Refuse any feature but these."""
        for feature in self.features:
            if feature not in taken:
                return Refusal(feature)
        return None

    def limits_users(self, most: int, where: str = "") -> Refusal | None:
        """Refuse more users than this, with which a method would take hours or gigabytes."""
        if self.users <= most:
            return None
        return Refusal(f"has a limit of {most} users{where}, not {self.users}", is_for_size=True)
