"""From the users' rates to one smooth number. Compiled; see `lanes.py`.

Both objectives are logarithms, which makes the search the same at any SNR. Each fills `slopes`,
(K,), with its derivatives by the rates.
"""

from igsopt.solvers.compiled.lanes import Lanes, Row, dot, exp, helper, log, spread, where


@helper
def soft_minimum(
    users: int, rates: Row, shares: Row, multipliers: Row, sharpness: Lanes, slopes: Row
) -> Lanes:
    """Return -ln(sum_k multipliers_k exp(-sharpness t_k)) / sharpness, t_k = ln(rate_k / share_k).

    This is the exponential method of multipliers: at the right ones, its peak is that of min_k t_k.
    """
    least = spread(1e300)
    for user in range(users):
        slopes[user] = log(rates[user] / shares[user])
        least = where(slopes[user] < least, slopes[user], least)
    total = spread(0.0)
    for user in range(users):
        slopes[user] = multipliers[user] * exp(sharpness * (least - slopes[user]))
        total += slopes[user]
    for user in range(users):
        slopes[user] /= total * rates[user]
    return least - log(total) / sharpness


@helper
def weighted_sum(users: int, rates: Row, weights: Row, slopes: Row) -> Lanes:
    """Return ln(sum_k weights_k rate_k)."""
    total = dot(rates, weights, users)
    for user in range(users):
        slopes[user] = weights[user] / total
    return log(total)
