"""A function that the user hands over in Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from igsopt.methods.own import calling
from igsopt.methods.own.method import OwnMethod, Place
from igsopt.model.networks import Network


@dataclass(eq=False)
class FunctionMethod(OwnMethod):
    function: Callable[..., Any]

    @property
    def is_batched(self) -> bool:
        return calling.is_batched(self.function)

    def call(self, network: Network, goal: Mapping[str, Any], level: Place) -> calling.Answer:
        return calling.call(self.function, network, goal)
