"""What decides which methods apply to a problem, and how long they take."""

from typing import NamedTuple

from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective

RX_ANTENNAS = "receive antennas"
REFUSALS = {RX_ANTENNAS: "needs single-antenna receivers"}
"""What to say of a method that does not take a feature of the network."""


class Case(NamedTuple):
    """K, M, N and T, and the name of the objective."""

    users: int
    antennas: int
    rx_antennas: int
    transmitters: int
    objective: str

    @classmethod
    def of(cls, network: Network, objective: Objective | type[Objective]) -> "Case":
        sizes = network.users, network.antennas, network.rx_antennas, network.transmitters
        return cls(*sizes, objective.name)

    @property
    def features(self) -> list[str]:
        """All that a method must take to apply here."""
        found = [self.objective]
        if self.rx_antennas > 1:
            found.append(RX_ANTENNAS)
        return found
