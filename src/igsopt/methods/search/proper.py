"""Proper signals where their design is not convex: the search of `joint`, held to b = 0."""

from functools import partial

from igsopt.methods.problem import Earlier, Problem, Solution, in_span
from igsopt.methods.search.multistart import search
from igsopt.methods.settings import Settings


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best local optimum from as many starts, and as many rounds, as `joint` has."""
    return in_span(problem, (), partial(search, settings=settings, proper=True))
