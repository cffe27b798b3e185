"""Run a user's own function on every draw, check what it returns, and compute the rates."""

import inspect
import math
from copy import copy
from typing import Any

import numpy as np

from igsopt.methods.own_functions import OwnMethod, described
from igsopt.methods.problem import Problem
from igsopt.model.checks import as_numbers
from igsopt.model.design import Design
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.rates import OVER_BUDGET, budget_use
from igsopt.solvers import progress


def run_own(method: OwnMethod, network: Network, objective: Objective) -> Design:
    """Call the function once for each problem of the objective's batch, in order."""
    batch, count = objective.batch_shape, math.prod(objective.batch_shape)
    flat, points = objective.flattened(), network.flat_points(batch)
    beams = np.empty((2, count, *network.precoder_shape), complex)
    rates, bound = np.empty((count, network.users)), np.empty(count)
    parameters = _parameters(method)
    for index in progress.in_turn(range(count)):
        one, boost = network.point(points[index])
        try:
            a, b = _call(method, one, _keywords(parameters, flat.take(index)))
        except ValueError as error:
            draw = network.draw_number(points[index])
            place = f"draw {draw + 1} (counted from 1; h[{draw}] in Python)"
            raise ValueError(f"{method}, on {place}: {error}") from error.__cause__
        beams[:, index] = a / boost, b / boost
        problem = Problem(one.unit_links()[None], one.serving, flat.take([index]))
        rates[index] = problem.rates(one.unit_beams(a)[None], one.unit_beams(b)[None])[0]
        bound[index] = problem.interference_free_bound[0]
    beams = beams.reshape(2, *batch, *network.precoder_shape)
    return Design.solving(
        objective,
        network=network,
        precoder=beams[0],
        conjugate_precoder=beams[1],
        bound=bound.reshape(batch)[()],
        gap=np.zeros(batch)[()],
        fallback=np.zeros(batch, bool)[()],
        solver=None,
        rates=rates.reshape(*batch, network.users),
        nodes=np.zeros(batch, int)[()],
    )


def _parameters(method: OwnMethod) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(method.function).parameters.values())[1:]
    except ValueError:  # Compiled functions may have no signature.
        return []


def _keywords(parameters: list[inspect.Parameter], objective: Objective) -> dict[str, Any]:
    """Return the objective's keywords that the function takes. Those of others are None."""
    posed = {name: array.copy() for name, array in objective.arguments().items()}
    given: dict[str, Any] = {}
    for parameter in parameters:
        if parameter.kind is parameter.VAR_KEYWORD:
            given |= posed
        elif parameter.name in posed:
            given[parameter.name] = posed[parameter.name]
        elif parameter.name in KEYWORDS and parameter.default is parameter.empty:
            given[parameter.name] = None
    return given


def _call(method: OwnMethod, one: Network, keywords: dict[str, Any]) -> list[np.ndarray]:
    """Return the checked precoders a and b."""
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
    with np.errstate(over="ignore", invalid="ignore"):
        power = (np.abs(parts) ** 2).reshape(2, one.users, -1).sum(axis=(0, 2))
        use = budget_use(one, power).max()
    if not use <= OVER_BUDGET:
        raise ValueError(f"its precoders spend {use:.6g} times a transmitter's power, net.power")
    return [part / math.sqrt(max(use, 1)) for part in parts]
