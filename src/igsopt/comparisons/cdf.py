"""How the users' rates, or an objective's values, are distributed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from igsopt.comparisons.checks import check_draws
from igsopt.comparisons.outcomes import Outcomes, with_trust
from igsopt.comparisons.solving import solve_outcomes
from igsopt.methods.case import Case
from igsopt.methods.choice import chosen_variants
from igsopt.methods.keywords import split_keywords
from igsopt.methods.plan import plan_for
from igsopt.model.networks import Network
from igsopt.model.scaling import OWN_LEVEL

if TYPE_CHECKING:
    import pandas as pd

QUANTITIES = {"rate": "rates", "value": "value"}
"""What a distribution may be of, and the array of a design that has it."""


def cdf(
    net: Network, methods: Any = None, *, quantity: str = "rate", **keywords: Any
) -> "pd.DataFrame":
    """Return the empirical distribution of the rates of all users in all draws.

    Args:
        net: a network with any batch shape, at its own power.
        methods: by default proper, separate and joint, as far as they apply.
        quantity: "value" gives the distribution of the objective's value, such as the sum rate.
        keywords: the objective, such as `weights`, and the settings, as for `solve`.

    Returns:
        Rows with the `probability` that a user gets at most `rate`, in bit/s/Hz. A method has a
        row for each user of each draw, or 1,000 rows if those are more. `objective` says what the
        designs were made for. For values, the column is `value`, with one for each draw.

    >>> from igsopt import InterferenceChannel
    >>> cdf(InterferenceChannel([[[[1.0]]], [[[3**0.5]]]]), ["proper"])[["rate", "probability"]]
       rate  probability
    0   1.0          0.5
    1   2.0          1.0
    """
    if quantity not in tuple(QUANTITIES):
        raise ValueError(f"quantity must be 'rate' or 'value', not {quantity!r}")
    goal, settings = split_keywords(keywords)
    objective = check_draws(net, OWN_LEVEL, goal)
    case = Case.of(net, objective)
    variants = chosen_variants(methods, [case])
    plan = plan_for(variants, case, settings)
    outcomes = solve_outcomes(net, OWN_LEVEL, objective, plan, [QUANTITIES[quantity]])
    return cdf_table(outcomes, [variant.name for variant in variants], quantity)


def cdf_table(
    outcomes: Outcomes, methods: Sequence[str], quantity: str = "rate", in_watts: bool = False
) -> "pd.DataFrame":
    """Return the table of `cdf`, from outcomes that have the quantity."""
    from igsopt.reports.tables.distribution import distribution_table

    objective = outcomes.objective
    samples = {name: outcomes.where_met(name, QUANTITIES[quantity]) for name in methods}
    if quantity == "value":
        samples = {name: objective.plotted(values) for name, values in samples.items()}
    has_min_rates = objective.required_rates is not None
    table = distribution_table(samples, outcomes.statuses, has_min_rates, quantity)
    table["objective"] = objective.label
    if quantity == "value" and objective.counts_power:
        table["unit"] = objective.unit_for(in_watts)
    return with_trust(table, outcomes.trusting)
