"""A function that the user hands over in Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from igsopt.methods.own.calling import call
from igsopt.methods.own.method import OwnMethod
from igsopt.model.networks import Network
from igsopt.model.signals import Signals


@dataclass
class FunctionMethod(OwnMethod):
    function: Callable[..., Any]

    def call(self, network: Network, goal: Mapping[str, Any]) -> Signals:
        return call(self.function, network, goal)
