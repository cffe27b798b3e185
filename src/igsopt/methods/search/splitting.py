"""The one search, with a common stream for each transmitter."""

from dataclasses import replace
from functools import partial

from igsopt.methods.search.joint import simple_bound
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings
from igsopt.model.problem import Earlier, Problem, Solution, in_span


def with_common_streams(
    problem: Problem, earlier: Earlier, settings: Settings, proper: bool
) -> Solution:
    """Return the best local optimum. No user decodes more than it could alone, hence the bound."""
    climb = partial(search, settings=settings, proper=proper)
    found = in_span(replace(problem, splits=True), earlier, climb)
    return replace(found, bound=simple_bound(problem))
