"""Which starts the search tries on each kind of problem, and how far it climbs from them.

A rough first round ranks many starts, and the best few are polished. `benchmarks/misses.py` counts
how often these numbers miss an optimum that a much longer search finds.
"""

from math import ceil
from typing import NamedTuple

from igsopt.methods.search.kernel.round import Round
from igsopt.model.problem import Problem

Polish = tuple[tuple[int, Round], ...]
"""Rounds in order, each with the number of points that go into it at an effort of 1."""

# A profile. Softer first rounds rank the starts wrongly, above all with three users.
_PROFILE = Round(iterations=200, tolerance=3e-3, sharpness=100, last_sharpness=100)
_THREE_USERS = Round(iterations=200, tolerance=3e-3, sharpness=300, last_sharpness=300)
PROFILE_POLISH: Polish = (
    (3, Round(iterations=400, tolerance=1e-6, sharpness=200, last_sharpness=200)),
    (1, Round(iterations=200, tolerance=1e-6, sharpness=200, last_sharpness=5000)),
)
# Real signals only have to find their lines, and then climb on with both columns.
REAL_SIGNALS = Round(iterations=150, tolerance=1e-2, sharpness=20, last_sharpness=20)
_WIDENED = Round(iterations=300, tolerance=1e-2, sharpness=100, last_sharpness=100)

# A sum is smooth as it is. Among many users, it takes longer until some are switched off.
_SUM = Round(iterations=100, tolerance=1e-4)
_CROWDED_SUM = Round(iterations=300, tolerance=1e-5)
_SUM_POLISH: Polish = ((3, Round(iterations=500, tolerance=1e-8)),)

# The penalty must get very sharp, since a rate that is missed by 1e-6 is missed.
_MIN_RATES = Round(iterations=100, tolerance=1e-2, sharpness=20, last_sharpness=100)
MIN_RATES_POLISH: Polish = (
    (3, Round(iterations=300, tolerance=1e-7, sharpness=100, last_sharpness=2500)),
    (1, Round(iterations=200, tolerance=1e-9, sharpness=2500, last_sharpness=60_000)),
)

# A common stream's rate is a second soft minimum, inside the objective.
_SPLIT = Round(iterations=100, tolerance=1e-2, sharpness=20, last_sharpness=100)
# The least of many rates rises slowly. A soft round that converges ranks better than a sharp one.
_CROWDED_SPLIT = Round(iterations=300, tolerance=1e-3, sharpness=4, last_sharpness=20)
_SPLIT_POLISH: Polish = (
    (3, Round(iterations=300, tolerance=1e-5, sharpness=200, last_sharpness=1000)),
    (1, Round(iterations=200, tolerance=1e-6, sharpness=1000, last_sharpness=25_000)),
)

_COMMON_SHARES = 0.1, 0.5, 0.9, 0.99  # The best one rises with the SNR, where users crowd.
_LEAST_GREEDY = 0.1  # These starts come from the channel, so even an effort of 0 has some.
_USERS_WITH_ALL_SETS = 4  # Up to here, each set of active users gets a start of its own.
_MOST_SCREENED, _SCREENED_GAINS = 192, 100_000  # starts, and channel entries in all of them


class Recipe(NamedTuple):
    """The starts of one wave, and the most waves.

    Attributes:
        random: starts with all columns.
        real: starts with half the columns: with one receive antenna, a real signal on one beam.
            That is what crowded networks use at high SNR, and it climbs three times faster.
        widened: how many of the best real ones get their other columns.
        greedy: starts with a promising set of users on.
        screened: starts at full power that first climb briefly at a moderate SNR.
        common: starts that give these shares of the power to the common streams.
        random_common: further such starts, in random directions.
    """

    random: int
    real: int = 0
    widened: int = 0
    greedy: int = 0
    screened: int = 0
    common: tuple[float, ...] = ()
    random_common: int = 0
    waves: int = 1
    first_round: Round = _PROFILE
    polish: Polish = PROFILE_POLISH


def recipe_for(problem: Problem, effort: float, proper: bool) -> Recipe:
    """Proper signals get no fewer starts, so that a gain is not that of searching harder."""
    if problem.objective.required_rates is not None:
        recipe = Recipe(24, first_round=_MIN_RATES, polish=MIN_RATES_POLISH)
    elif problem.splits:
        recipe = _for_splitting(problem, proper)
    elif problem.objective.smooth_form().is_minimum:
        recipe = _for_a_profile(problem)
    else:
        recipe = _for_a_sum(problem, proper)
    if proper and recipe.real:  # A proper stream has no real form.
        recipe = Recipe(recipe.random + recipe.real)
    starts = "random", "real", "widened", "screened", "random_common"
    counts: dict = {name: ceil(getattr(recipe, name) * effort) for name in starts}
    return recipe._replace(
        **counts,
        greedy=ceil(recipe.greedy * max(effort, _LEAST_GREEDY)),
        common=_COMMON_SHARES if problem.splits else (),
        waves=recipe.waves if effort else 1,
    )


def _for_splitting(problem: Problem, proper: bool) -> Recipe:
    recipe = Recipe(56 if proper else 16, random_common=4, first_round=_SPLIT, polish=_SPLIT_POLISH)
    if problem.users <= _USERS_WITH_ALL_SETS:
        return recipe
    if problem.objective.smooth_form().is_minimum:
        recipe = recipe._replace(first_round=_CROWDED_SPLIT)
    return recipe._replace(random=8, random_common=16)  # Faint starts get nowhere in a crowd.


def _for_a_profile(problem: Problem) -> Recipe:
    if problem.rx_antennas > 1:
        return Recipe(16)
    if problem.users == 2:
        return Recipe(12)
    if problem.users == 3:
        return Recipe(32, first_round=_THREE_USERS)
    if problem.users == 4:
        return Recipe(16, real=16, widened=4, first_round=_WIDENED)
    return Recipe(2, real=24, widened=8, waves=5, first_round=_WIDENED)


def _for_a_sum(problem: Problem, proper: bool) -> Recipe:
    count = 24 if problem.rx_antennas > 1 else min(2**problem.users + 2, 24)
    recipe = Recipe(count, first_round=_SUM, polish=_SUM_POLISH)
    if problem.users <= _USERS_WITH_ALL_SETS:
        return recipe
    is_siso = problem.antennas == problem.rx_antennas == 1
    recipe = recipe._replace(greedy=16 if is_siso else 32, first_round=_CROWDED_SUM)
    if proper and problem.modes > 1:
        screened = min(_MOST_SCREENED, _SCREENED_GAINS // problem.links[0].size)
        recipe = recipe._replace(screened=screened)
    return recipe
