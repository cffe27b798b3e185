"""Call a user's function on one draw, and check what it returns."""

import inspect
import math
import traceback
from collections.abc import Callable, Mapping
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.model.budgets import OVER_BUDGET
from igsopt.model.checks import as_numbers
from igsopt.model.design import Design
from igsopt.model.networks import Network
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.precoders import PRECODERS, as_signals
from igsopt.model.scaling import to_unit_power
from igsopt.model.signals import Signals


def call(function: Callable[..., Any], network: Network, goal: Mapping[str, Any]) -> Signals:
    """Return the function's signals at unit power, or raise a ValueError that says what it did."""
    keywords = _keywords(function, goal)
    try:
        returned = function(copy(network), **keywords)
    except (Exception, SystemExit) as error:
        raise ValueError(f"it raised {described(error)}") from error
    signals = as_signals(network, _precoders(returned, network.precoder_shape))
    return _within_budgets(network, signals)


def described(error: BaseException, file: str | None = None) -> str:
    """Say what the user's code raised, and in which line of `file` or of what we called."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    theirs = [frame for frame in frames if frame.filename == (file or frames[0].filename)]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"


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
    return given


def _precoders(returned: Any, shape: tuple[int, ...]) -> dict[str, np.ndarray]:
    if returned is None or isinstance(returned, Design):
        raise ValueError(f"it must return the precoders a or (a, b), of the shape {shape}")
    is_pair = isinstance(returned, tuple | list) and len(returned) == 2
    if not is_pair or np.ndim(returned[0]) < len(shape):
        returned = returned, np.zeros(shape)
    parts = [as_numbers("its precoder", part, complex) for part in returned]
    for part in parts:
        if part.shape != shape:
            axes = "(K, M)" if len(shape) == 2 else "(K, M, S)"
            raise ValueError(f"its precoder has the shape {part.shape}, not {axes} = {shape}")
    return dict(zip(PRECODERS, parts, strict=True))


@np.errstate(over="ignore", invalid="ignore")
def _within_budgets(network: Network, signals: Signals) -> Signals:
    """Return signals at unit power. What rounding has put over a budget is turned down."""
    signals = to_unit_power(signals, network.budgets, network.serving)
    sent = signals.antenna_powers(network.serving, network.transmitters)
    use = network.budget_layout.use(np.nan_to_num(sent, nan=np.inf, posinf=np.inf)).max()
    if not use <= OVER_BUDGET:
        budget = "a transmitter's power, net.power"
        if network.sites is not None:
            budget = "a site's power, net.sites times net.power"
        raise ValueError(f"its precoders spend {use:.6g} times {budget}")
    return signals.with_precoders(lambda part: part / math.sqrt(max(use, 1)))
