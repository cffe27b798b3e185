"""Improper Gaussian signaling for multi-antenna interference and broadcast channels.

The names in `__all__` are the public interface. Every submodule is internal. Each name is imported
at its first use, so that the command can handle Ctrl-C from its start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from igsopt.public import *  # noqa: F403

__all__ = [
    "AccuracyWarning",
    "BroadcastChannel",
    "Design",
    "InterferenceChannel",
    "Network",
    "batched",
    "cdf",
    "dpc_capacity",
    "draw_channels",
    "load_channels",
    "load_designs",
    "plot",
    "rates",
    "region",
    "simulate_link",
    "snakefile",
    "solve",
    "sweep",
    "typeset",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'igsopt' has no attribute {name!r}")
    return getattr(import_module("igsopt.public"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
