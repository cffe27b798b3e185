"""How the users' rates are distributed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from igsopt.comparisons.checks import check_draws
from igsopt.comparisons.outcomes import Outcomes
from igsopt.comparisons.solving import solve_outcomes
from igsopt.methods.case import Case
from igsopt.methods.choice import chosen_variants
from igsopt.methods.keywords import split_keywords
from igsopt.methods.plan import plan_for
from igsopt.model.networks import Network
from igsopt.model.scaling import OWN_LEVEL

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
    goal, settings = split_keywords(keywords)
    objective = check_draws(net, OWN_LEVEL, goal)
    case = Case.of(net, objective)
    variants = chosen_variants(methods, [case])
    plan = plan_for(variants, case, settings)
    outcomes = solve_outcomes(net, OWN_LEVEL, objective, plan, ["rates"])
    return cdf_table(outcomes, [variant.name for variant in variants])


def cdf_table(outcomes: Outcomes, methods: Sequence[str]) -> "pd.DataFrame":
    """Return the table of `cdf`, from outcomes that have the rates."""
    from igsopt.reports.tables.distribution import distribution_table

    rates = {name: outcomes.where_met(name, "rates") for name in methods}
    has_min_rates = outcomes.objective.required_rates is not None
    return distribution_table(rates, outcomes.statuses, has_min_rates)
