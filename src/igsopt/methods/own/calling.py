"""Call a user's function, with the keywords that it takes."""

import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import partial, wraps
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from igsopt.methods.own.designs import Arrays, named_arrays
from igsopt.model.networks import Network
from igsopt.model.objectives.registry import KEYWORDS

_MARK = "takes_a_batch_of_igsopt"


class Answer(NamedTuple):
    """A design for a network, and the seconds that the user's code took to make it."""

    arrays: Arrays
    seconds: float


def batched(function: Callable[..., Any]) -> Callable[..., Any]:
    """Mark a method of your own as one that takes many draws at once.

    `net.h` then has one leading axis, and so must all that the function returns. The draws of one
    call share their power and their objective. A PyTorch tensor may be returned as it is.

    >>> from igsopt import BroadcastChannel, solve
    >>> @batched
    ... def matched(net):
    ...     return {"directions": net.h.conj()}
    >>> solve(BroadcastChannel([[[1.0]], [[3**0.5]]]), matched).value.round(6)
    array([1., 2.])
    """
    if not callable(function):
        raise ValueError(f"batched takes a function, not {type(function).__name__}")

    @wraps(function, updated=())
    def marked(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **keywords)

    marked.__name__ = function_name(function)
    setattr(marked, _MARK, True)
    return marked


def is_batched(function: Callable[..., Any]) -> bool:
    return any(hasattr(layer, _MARK) for layer in _layers(function))


def function_name(function: Callable[..., Any]) -> str:
    inner = next(layer for layer in _layers(function) if not isinstance(layer, partial))
    return str(getattr(inner, "__name__", type(inner).__name__))


def bound_keywords(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the keywords that `functools.partial` has given to a function."""
    partials = [layer for layer in _layers(function) if isinstance(layer, partial)]
    return {key: value for layer in reversed(partials) for key, value in layer.keywords.items()}


def call(function: Callable[..., Any], network: Network, goal: Mapping[str, Any]) -> Answer:
    """Return the function's design, or raise a ValueError that says what it did."""
    keywords, given = _keywords(function, goal), copy(network)
    if network.batch_shape:
        given.h = network.h.copy()  # PyTorch warns of an array that is read-only.
    start = perf_counter()
    try:
        returned = function(given, **keywords)
    except (Exception, SystemExit) as error:
        raise ValueError(f"it raised {described(error)}") from error
    seconds = perf_counter() - start
    return Answer(named_arrays(returned, (*network.batch_shape, *network.precoder_shape)), seconds)


def described(error: BaseException, file: str | None = None) -> str:
    """Say what the user's code raised, and in which line of `file` or of what we called."""
    frames = [one for one in traceback.extract_tb(error.__traceback__) if one.filename != __file__]
    theirs = [frame for frame in frames if frame.filename == (file or frames[0].filename)]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"


def _layers(function: Any) -> Iterator[Any]:
    """Yield a function, and what it is a partial or a decorated form of."""
    while function is not None:
        yield function
        is_partial = isinstance(function, partial)
        function = function.func if is_partial else getattr(function, "__wrapped__", None)


def _keywords(function: Callable[..., Any], goal: Mapping[str, Any]) -> dict[str, Any]:
    """Return the objective's keywords that the function takes. Those of others are None."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except ValueError:  # Compiled functions may have no signature.
        return {}
    given: dict[str, Any] = {}
    for parameter in parameters:
        if parameter.kind is parameter.VAR_KEYWORD:
            given |= goal
        elif parameter.name in goal:
            given[parameter.name] = goal[parameter.name]
        elif parameter.name in KEYWORDS and parameter.default is parameter.empty:
            given[parameter.name] = None
    bound = bound_keywords(function)
    return {name: value for name, value in given.items() if name not in bound}
