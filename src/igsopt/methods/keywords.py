"""Give a public function the keywords of every objective and every setting."""

import inspect
from collections.abc import Callable, Mapping
from textwrap import fill
from typing import Any, TypeVar

from igsopt.methods.settings import SETTINGS, Settings, as_settings
from igsopt.model.objectives.registry import KEYWORDS

Function = TypeVar("Function", bound=Callable[..., Any])


def split_keywords(given: Mapping[str, Any]) -> tuple[dict[str, Any], Settings]:
    """Return the keywords that pose the objective, and all others as checked settings."""
    posed = {name: value for name, value in given.items() if name in KEYWORDS}
    return posed, as_settings({name: value for name, value in given.items() if name not in posed})


def listing_settings(function: Function) -> Function:
    """Show in the signature and the docstring what a function's `**keywords` are."""
    signature = inspect.signature(function)
    named = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    defaults = dict.fromkeys(KEYWORDS) | {name: one.default for name, one in SETTINGS.items()}
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in defaults.items()
        if name not in signature.parameters
    ]
    function.__signature__ = signature.replace(parameters=named + added)  # type: ignore[attr-defined]
    lines = [
        fill(f"{name}: {one.described()}", 100, initial_indent=" " * 8, subsequent_indent=" " * 12)
        for name, one in SETTINGS.items()
    ]
    function.__doc__ = (function.__doc__ or "").replace("        {settings}", "\n".join(lines))
    return function
