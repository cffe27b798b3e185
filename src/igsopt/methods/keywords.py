"""Tell the keywords of an objective from the settings."""

from collections.abc import Mapping
from typing import Any

from igsopt.methods.settings import Settings, as_settings
from igsopt.model.objectives.registry import KEYWORDS


def split_keywords(given: Mapping[str, Any]) -> tuple[dict[str, Any], Settings]:
    """Return the keywords of the objective, and all others as checked settings."""
    goal = {name: value for name, value in given.items() if name in KEYWORDS}
    return goal, as_settings({name: value for name, value in given.items() if name not in goal})
