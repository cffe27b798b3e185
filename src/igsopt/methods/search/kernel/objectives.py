"""From the users' rates to one smooth number, as in `SmoothForm`. Compiled; see `lanes.py`.

It is a logarithm, which makes the search the same at any SNR. Each function fills `slopes`, (K,),
with its derivatives by the rates. `pressures` are the next round's multipliers.
"""

from typing import Any

from igsopt.solvers.compiled.lanes import (
    Lanes,
    Row,
    dot,
    exp,
    helper,
    log,
    routine,
    section,
    spread,
    where,
)


@section
def objective(users: int, model: Any, work: Any) -> Lanes:
    """Return the value of the `rates` and the `powers`, with the fields of `evaluation.py`."""
    rates, slopes, sharpness = work.rates, work.rate_slopes, work.sharpness[0]
    if model.is_minimum:
        return soft_minimum(
            users, rates, work.shares, work.multipliers, sharpness, slopes, work.pressures
        )
    value = log_ratio(
        users,
        model.budgets,
        rates,
        work.shares,
        work.powers,
        work.prices,
        work.costs,
        slopes,
        work.power_slopes,
    )
    if model.has_min_rates:
        value += penalty(
            users, rates, work.required, work.multipliers, sharpness, slopes, work.pressures
        )
    return value


@helper
def soft_minimum(
    users: int,
    rates: Row,
    shares: Row,
    multipliers: Row,
    sharpness: Lanes,
    slopes: Row,
    pressures: Row,
) -> Lanes:
    """Return -ln(sum_k multipliers_k exp(-sharpness t_k)) / sharpness, t_k = ln(rate_k / share_k).

    This is the exponential method of multipliers: at the right ones, its peak is that of min_k t_k.
    """
    least = spread(1e300)
    for user in range(users):
        slopes[user] = where(shares[user] > 0.0, log(rates[user] / shares[user]), 1e300)
        least = where(slopes[user] < least, slopes[user], least)
    total = spread(0.0)
    for user in range(users):
        slopes[user] = multipliers[user] * exp(sharpness * (least - slopes[user]))
        total += slopes[user]
    for user in range(users):
        pressures[user] = slopes[user] / total
        slopes[user] = where(shares[user] > 0.0, pressures[user] / rates[user], 0.0)
    return least - log(total) / sharpness


@routine
def log_ratio(
    users: int,
    budgets: int,
    rates: Row,
    weights: Row,
    powers: Row,
    prices: Row,
    costs: Row,
    slopes: Row,
    power_slopes: Row,
) -> Lanes:
    """Return ln((offset + weights . rates - prices . powers) / (base + costs . powers)).

    The offset follows the prices, and the base follows the costs.
    """
    gain = prices[budgets] + dot(rates, weights, users) - dot(powers, prices, budgets)
    effort = costs[budgets] + dot(powers, costs, budgets)
    for user in range(users):
        slopes[user] = weights[user] / gain
    for budget in range(budgets):
        power_slopes[budget] = -prices[budget] / gain - costs[budget] / effort
    return log(gain / effort)


@routine
def penalty(
    users: int,
    rates: Row,
    required: Row,
    multipliers: Row,
    sharpness: Lanes,
    slopes: Row,
    pressures: Row,
) -> Lanes:
    """Return the augmented Lagrangian's terms for ln(rate_k / required_k) >= 0. Add to `slopes`."""
    total = spread(0.0)
    for user in range(users):
        is_required, multiplier = required[user] > 0.0, multipliers[user]
        pressure = multiplier - sharpness * log(rates[user] / required[user])
        pressure = where(is_required, where(pressure < 0.0, 0.0, pressure), 0.0)
        total += (multiplier * multiplier - pressure * pressure) / (2.0 * sharpness)
        slopes[user] += where(is_required, pressure / rates[user], 0.0)
        pressures[user] = pressure
    return total
