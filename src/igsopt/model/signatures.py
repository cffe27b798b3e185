"""Show in a function's signature and docstring what its `**keywords` are."""

import inspect
from collections.abc import Callable, Mapping
from textwrap import fill
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def listing(defaults: Mapping[str, Any]) -> Callable[[Function], Function]:
    """Return a decorator that puts these keywords in the place of `**keywords`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        named = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            for name, default in defaults.items()
            if name not in signature.parameters
        ]
        function.__signature__ = signature.replace(parameters=named + added)  # type: ignore[attr-defined]
        return function

    return decorate


def document(owner: Any, helps: Mapping[str, str]) -> None:
    """Replace the line `{keywords}` among a docstring's arguments by a line for each."""
    lines = [
        fill(f"{name}: {text}", 100, initial_indent=" " * 8, subsequent_indent=" " * 12)
        for name, text in helps.items()
    ]
    if owner.__doc__:
        owner.__doc__ = owner.__doc__.replace(" " * 8 + "{keywords}", "\n".join(lines))
