"""Run the pricing iteration from several sets of users, and keep the best. Compiled."""

import math
from typing import NamedTuple

import numpy as np

from igsopt.methods.pricing.beams import Beams, Links, empty_beams
from igsopt.methods.pricing.greedy import grow_set
from igsopt.methods.pricing.iteration import Goal, Point, iterate, start_at
from igsopt.methods.pricing.pressure import pressures
from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.dense import assign, largest, scalar, total

_RANKING = 1e-4  # the tolerance at which starts are compared


class Inputs(NamedTuple):
    """B draws of the fields of `Links` and `Goal`, and how to search."""

    rows: np.ndarray
    grams: np.ndarray
    serving: np.ndarray
    cells: np.ndarray
    errors: np.ndarray
    weights: np.ndarray
    targets: np.ndarray
    base: np.ndarray
    costs: np.ndarray
    sets: np.ndarray  # (B, S, K), with a 1 for each user who is on
    grows: bool  # whether each set is first grown greedily
    swaps: int  # how often to replace a user of the best set by others
    tolerance: float


class Outputs(NamedTuple):
    mixes: np.ndarray  # (B, K, K), as in `Beams`, at the signals' amplitudes
    loading: np.ndarray  # (B, T, groups)
    pressure: np.ndarray  # (B,), the highest of any user; infinite where the iteration did not end


@compiled
def climb_sets(inputs: Inputs, outputs: Outputs, first: int, stop: int) -> None:
    """Fill the outputs of the draws from `first` up to `stop`."""
    for draw in range(first, stop):
        links = Links(
            inputs.rows[draw],
            inputs.grams[draw],
            inputs.serving,
            inputs.cells,
            inputs.errors[draw],
        )
        goal = Goal(
            inputs.weights[draw], inputs.targets[draw], inputs.base[draw], inputs.costs[draw]
        )
        best, beams, is_still = _best_of_sets(links, goal, inputs, inputs.sets[draw])
        if not best.value > -math.inf:
            continue
        for user in range(len(best.s)):
            for k in range(len(best.s)):
                outputs.mixes[draw, user, k] = beams.mixes[user, k] * math.sqrt(best.s[user])
        assign(outputs.loading[draw].ravel(), beams.loading.ravel())
        if best.value > 0 and is_still:
            outputs.pressure[draw] = largest(pressures(links, goal, best, beams))


@scalar
def _best_of_sets(
    links: Links, goal: Goal, inputs: Inputs, sets: np.ndarray
) -> tuple[Point, Beams, bool]:
    (given, users), (transmitters, groups) = sets.shape, goal.costs.shape
    tried, prices = np.zeros((given + inputs.swaps, users)), _usual_prices(links, goal)
    best = Point(np.zeros(users), np.zeros(users), np.zeros(goal.costs.shape), -math.inf)
    beams, urgency = empty_beams(users, transmitters, groups), np.zeros(users)
    is_still = False
    for place in range(len(tried)):
        is_on, weights = tried[place], goal.weights.copy()
        if place < given:
            assign(is_on, sets[place])
        else:
            leaving = _most_urgent(urgency, best.s)
            for user in range(users):
                is_on[user] = best.s[user] > 0 and user != leaving
            weights[leaving], urgency[leaving] = 0, -1
        if inputs.grows:
            grow_set(links, weights, prices, is_on)
        if _is_new(tried, place):
            tolerance = _RANKING if len(tried) > 1 else inputs.tolerance
            found, its_beams, has_converged = iterate(
                links, goal, start_at(links, goal, is_on), tolerance
            )
            if found.value > best.value + _RANKING * abs(found.value) and inputs.swaps:
                urgency = pressures(links, goal, found, its_beams)
            if found.value > best.value:
                best, beams, is_still = found, its_beams, has_converged
    if len(tried) > 1 and best.value > -math.inf:
        found, its_beams, has_converged = iterate(links, goal, best, inputs.tolerance)
        is_still = has_converged
        if found.value > best.value:
            best, beams = found, its_beams
    return best, beams, is_still


@scalar
def _usual_prices(links: Links, goal: Goal) -> np.ndarray:
    """Return the mu, (T,), of transmitters that serve no more users than they have antennas."""
    everyone, prices = np.zeros(len(links.serving)), np.zeros(len(links.cells))
    for user in range(len(everyone)):
        everyone[user] = 1
    mu = start_at(links, goal, everyone).mu
    for sender in range(len(mu)):
        prices[sender] = mu[sender, 0] * min(1, links.rows.shape[2] / total(links.cells[sender]))
    return prices


@scalar
def _most_urgent(urgency: np.ndarray, s: np.ndarray) -> int:
    chosen = 0
    for user in range(len(s)):
        if s[user] > 0 and (s[chosen] == 0 or urgency[user] > urgency[chosen]):
            chosen = user
    return chosen


@scalar
def _is_new(sets: np.ndarray, place: int) -> bool:
    for earlier in range(place):
        differences = 0
        for user in range(sets.shape[1]):
            differences += sets[earlier, user] != sets[place, user]
        if not differences:
            return False
    return total(sets[place]) > 0
