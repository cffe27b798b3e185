"""What decides which methods apply to a problem, and how long they take."""

from typing import NamedTuple

from igsopt.model.budgets import UNDIVIDED, Budgets
from igsopt.model.impairments import IDEAL, Impairments
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective

RX_ANTENNAS, SITES, DISTORTION, ESTIMATE = "receive antennas", "sites", "distortion", "estimate"
REFUSALS = {
    RX_ANTENNAS: "needs single-antenna receivers",
    SITES: "does not take sites, only one budget for each transmitter",
    DISTORTION: "does not take distortion (tx_evm or rx_evm)",
    ESTIMATE: "does not take an estimate, since its proof needs the true channels",
}
"""What to say of a method that does not take a feature of the network."""


class Case(NamedTuple):
    """K, M, N and T, the name of the objective, and what else the network has."""

    users: int
    antennas: int
    rx_antennas: int
    transmitters: int
    objective: str
    budgets: Budgets = UNDIVIDED
    impairments: Impairments = IDEAL
    has_estimate: bool = False

    @classmethod
    def of(cls, network: Network, objective: Objective | type[Objective]) -> "Case":
        sizes = network.users, network.antennas, network.rx_antennas, network.transmitters
        hardware = network.budget_layout, network.impairments
        return cls(*sizes, objective.name, *hardware, network.estimate is not None)

    @property
    def features(self) -> list[str]:
        """All that a method must take to apply here."""
        has = {
            self.objective: True,
            RX_ANTENNAS: self.rx_antennas > 1,
            SITES: self.budgets.are_divided,
            DISTORTION: bool(self.impairments),
            ESTIMATE: self.has_estimate,
        }
        return [feature for feature, is_there in has.items() if is_there]

    @property
    def used_antennas(self) -> int:
        """M, or the size of the channels' span where a method keeps only that."""
        if self.budgets.are_divided or self.impairments.has_paths:
            return self.antennas
        return min(self.antennas, self.users * self.rx_antennas)
