"""Run a user's own function on every draw, check what it returns, and compute the rates."""

import inspect
import math
from copy import copy
from typing import Any

import numpy as np

from igsopt.methods.own.functions import OwnMethod, described
from igsopt.methods.posing import Posed, simple_findings
from igsopt.model.checks import as_numbers
from igsopt.model.design import Design, as_signals
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.rates import OVER_BUDGET
from igsopt.model.signals import Signals
from igsopt.solvers import progress


def run_own(method: OwnMethod, posed: Posed) -> Design:
    """Call the function once for each problem, in order."""
    network, objectives = posed.network, posed.objective.flattened()
    whole, rates = posed.silence(), np.empty((posed.count, network.users))
    parameters = _parameters(method)
    for place in progress.in_turn(range(posed.count)):
        one, scale = network.point(posed.points[place])
        try:
            sent = _call(method, one, _keywords(parameters, objectives.take(place)))
        except ValueError as error:
            draw = network.draw_number(posed.points[place])
            where = f"draw {draw + 1} (counted from 1; h[{draw}] in Python)"
            raise ValueError(f"{method}, on {where}: {error}") from error.__cause__
        signals = Signals(sent.a[None] / math.sqrt(scale), sent.b[None] / math.sqrt(scale))
        index = np.array([place])
        truth = posed.on_true_channels(posed.problem(index), index)
        rates[index] = truth.rates(posed.in_budgets(signals))
        whole.put(index, simple_findings(truth, signals))
    return posed.design(whole, rates)


def _parameters(method: OwnMethod) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(method.function).parameters.values())[1:]
    except ValueError:  # Compiled functions may have no signature.
        return []


def _keywords(parameters: list[inspect.Parameter], objective: Objective) -> dict[str, Any]:
    """Return the objective's keywords that the function takes. Those of others are None."""
    posed = {name: array.copy()[()] for name, array in objective.arguments().items()}
    given: dict[str, Any] = {}
    for parameter in parameters:
        if parameter.kind is parameter.VAR_KEYWORD:
            given |= posed
        elif parameter.name in posed:
            given[parameter.name] = posed[parameter.name]
        elif parameter.name in KEYWORDS and parameter.default is parameter.empty:
            given[parameter.name] = None
    return given


def _call(method: OwnMethod, one: Network, keywords: dict[str, Any]) -> Signals:
    """Return the checked precoders."""
    try:
        returned = method.function(copy(one), **keywords)
    except (Exception, SystemExit) as error:
        raise ValueError(f"it raised {described(error)}") from error
    shape = one.precoder_shape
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
    signals = as_signals(one, {"precoder": parts[0], "conjugate_precoder": parts[1]})
    with np.errstate(over="ignore", invalid="ignore"):
        sent = signals.antenna_powers(one.serving, one.transmitters) / one.budgets[:, None]
        use = one.budget_layout.use(np.nan_to_num(sent, nan=np.inf, posinf=np.inf)).max()
    if not use <= OVER_BUDGET:
        budget = "a transmitter's power, net.power"
        if one.budget_layout.are_divided:
            budget = "a site's power, net.sites times net.power"
        raise ValueError(f"its precoders spend {use:.6g} times {budget}")
    return signals.changed(lambda part: part / math.sqrt(max(use, 1)))
