"""How the users' rates are distributed."""

from operator import attrgetter
from typing import TYPE_CHECKING, Any

from igsopt.comparisons.draws import check_draws, solve_draws
from igsopt.methods.case import Case
from igsopt.methods.choice import method_names
from igsopt.methods.keywords import split_keywords
from igsopt.model.networks import Network
from igsopt.model.scaling import Levels

if TYPE_CHECKING:
    import pandas as pd


def cdf(net: Network, methods: Any = None, **keywords: Any) -> "pd.DataFrame":
    """Return the empirical distribution of the rates of all users in all draws.

    Args:
        net: a network with any batch shape, at its own power.
        methods: by default proper, separate and joint, as far as they apply.
        keywords: the objective, such as `weights`, and the settings, as for `solve`.

    Returns:
        Rows with the `probability` that a user gets at most `rate`, in bit/s/Hz. A method has a
        row for each user of each draw, or 1,000 rows if those are more.

    >>> from igsopt import InterferenceChannel
    >>> cdf(InterferenceChannel([[[[1.0]]], [[[3**0.5]]]]), ["proper"])[["rate", "probability"]]
       rate  probability
    0   1.0          0.5
    1   2.0          1.0
    """
    from igsopt.reports.tables.distribution import distribution_table

    posed, settings = split_keywords(keywords)
    objective = check_draws(net, [0.0], posed)
    names = method_names(methods, Case.of(net, objective))
    found = solve_draws(net, Levels([0.0]), names, settings, posed, attrgetter("rates"))
    return distribution_table(*found, has_min_rates=objective.required_rates is not None)
