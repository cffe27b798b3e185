"""Check the line properties that a user gives to curves."""

from collections.abc import Mapping
from typing import Any


def checked_styles(styles: Any) -> dict[str, dict[str, Any]]:
    """Return each method's line properties under their full names, or refuse them."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    if not isinstance(styles, Mapping) or not all(isinstance(x, Mapping) for x in styles.values()):
        raise ValueError("styles must map methods to line properties, as {'zf': {'color': 'C3'}}")
    checked = {}
    for name, style in styles.items():
        try:
            checked[name] = normalize_kwargs(dict(style), Line2D)
            if "label" in style:
                raise ValueError("give the legend's text in labels")
            Line2D([], [], **checked[name])
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"styles of {name}: {error}") from None
    return checked
