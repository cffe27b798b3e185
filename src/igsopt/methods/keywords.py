"""Give a public function the keywords of every objective and every setting."""

from collections.abc import Mapping
from typing import Any

from igsopt.methods.settings import Settings, as_settings
from igsopt.model.objectives.registry import KEYWORDS


def split_keywords(given: Mapping[str, Any]) -> tuple[dict[str, Any], Settings]:
    """Return the keywords that pose the objective, and all others as checked settings."""
    posed = {name: value for name, value in given.items() if name in KEYWORDS}
    return posed, as_settings({name: value for name, value in given.items() if name not in posed})
