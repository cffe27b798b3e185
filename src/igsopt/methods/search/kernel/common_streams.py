"""The common streams of rate splitting, for N = 1. Compiled; see `rate_gradient.py`.

User k decodes its cell's common stream at the rate ln det Z_k - ln det Y_k, where Z_k is all that
it hears. The stream carries the least of these rates, and user k gets the part z_k^2 / sum z^2.
"""

from typing import Any, NamedTuple

from igsopt.methods.search.kernel.rate_gradient import Sizes
from igsopt.solvers.compiled.lanes import (
    Lanes,
    Row,
    exp,
    helper,
    log,
    routine,
    shifted,
    spread,
    where,
)

_LEAST_RATE = 1e-18  # keeps the logarithm of a silent stream's rate finite


class Common(NamedTuple):
    """The working memory of this module."""

    heard: Row  # (K, 2, 2): each real axis of each column of the user's common stream
    inverses: Row  # (K, 2, 3): Z^-1 and Y^-1, as their entries 00, 01 and 11
    rates: Row  # (K,), at which each user can decode it
    parts: Row  # (K,)
    cells: Row  # (T, 4): the rate that it carries, sum z^2, and two sums for the loops


def memory_needed(sizes: Sizes) -> int:
    return 12 * sizes.users + 4 * sizes.transmitters


@helper
def lay_out(sizes: Sizes, memory: Row) -> Common:
    users = sizes.users
    inverses, rates = shifted(memory, 4 * users), shifted(memory, 10 * users)
    return Common(memory, inverses, rates, shifted(rates, users), shifted(rates, 2 * users))


@routine
def set_aside(sizes: Sizes, senders: Any, heard: Row, common: Common) -> None:
    """Move each user's own common stream out of `heard`, as the user removes it."""
    for user in range(sizes.users):
        for axis in range(2):
            at = _place(sizes, senders, user, axis)
            common.heard[4 * user + 2 * axis + 1] = spread(0.0)  # Proper signals have one column.
            for column in range(sizes.columns):
                common.heard[4 * user + 2 * axis + column] = heard[at + column]
                heard[at + column] = spread(0.0)


@routine
def find_common_rates(sizes: Sizes, proper: bool, matrices: Row, common: Common) -> None:
    """Fill the rates and the inverses, from the Y_k of `find_covariances`."""
    for user in range(sizes.users):
        g, y = common.heard, 8 * user + 4
        first = g[4 * user] * g[4 * user] + g[4 * user + 1] * g[4 * user + 1]
        mixed = g[4 * user] * g[4 * user + 2] + g[4 * user + 1] * g[4 * user + 3]
        second = g[4 * user + 2] * g[4 * user + 2] + g[4 * user + 3] * g[4 * user + 3]
        if proper:
            first, mixed, second = first + second, spread(0.0), first + second
        a, b, c = matrices[y], matrices[y + 1], matrices[y + 3]
        above = _invert(a + first, b + mixed, c + second, common.inverses, 6 * user)
        below = _invert(a, b, c, common.inverses, 6 * user + 3)
        rate = log(above / below)
        common.rates[user] = where(rate < _LEAST_RATE, _LEAST_RATE, rate)


@routine
def share_out(
    sizes: Sizes,
    senders: Any,
    z: Row,
    multipliers: Row,
    sharpness: Lanes,
    common: Common,
    pressures: Row,
) -> None:
    """Fill each user's part, and each stream's rate, by the soft minimum of `objectives.py`.

    `pressures`, (K,), gets the derivative of its logarithm by that of each user's rate.
    """
    cells = common.cells
    for t in range(sizes.transmitters):
        cells[4 * t] = spread(1e300)
        cells[4 * t + 1] = cells[4 * t + 2] = cells[4 * t + 3] = spread(0.0)
    for user in range(sizes.users):
        at, rate = 4 * senders[user], common.rates[user]
        cells[at] = where(rate < cells[at], rate, cells[at])
        cells[at + 1] += z[user] * z[user]
    for user in range(sizes.users):
        at = 4 * senders[user]
        pressures[user] = multipliers[user] * exp(sharpness * log(cells[at] / common.rates[user]))
        cells[at + 2] += pressures[user]
        cells[at + 3] += multipliers[user]
    for t in range(sizes.transmitters):
        cells[4 * t] /= exp(log(cells[4 * t + 2] / cells[4 * t + 3]) / sharpness)
    for user in range(sizes.users):
        at = 4 * senders[user]
        pressures[user] /= cells[at + 2]
        common.parts[user] = z[user] * z[user] / cells[at + 1]


@routine
def fill_up(sizes: Sizes, senders: Any, shares: Row, rates: Row, common: Common) -> None:
    """Choose the parts that lift a cell's lowest rates, over their shares, to one level."""
    for t in range(sizes.transmitters):
        carried, level = common.cells[4 * t], spread(1e100)
        for _ in range(sizes.users):  # Each pass drops the users above the level.
            total, share = carried, spread(1e-100)
            for user in range(sizes.users):
                if senders[user] == t:
                    is_below = rates[user] < level * shares[user]
                    total += where(is_below, rates[user], 0.0)
                    share += where(is_below, shares[user], 0.0)
            level = total / share
        for user in range(sizes.users):
            if senders[user] == t:
                lacking = level * shares[user] - rates[user]
                common.parts[user] = where(lacking > 0.0, lacking / carried, 0.0)


@routine
def add_parts(sizes: Sizes, senders: Any, common: Common, rates: Row) -> None:
    for user in range(sizes.users):
        rates[user] += common.parts[user] * common.cells[4 * senders[user]]


@routine
def weigh_common(
    sizes: Sizes,
    proper: bool,
    senders: Any,
    z: Row,
    weights: Row,
    pressures: Row,
    common: Common,
    matrices: Row,
    z_slopes: Row,
) -> None:
    """Add the common rates' gradient to the matrices of `weigh`, and fill that of z."""
    cells, inverses = common.cells, common.inverses
    for t in range(sizes.transmitters):
        cells[4 * t + 2] = spread(0.0)
    for user in range(sizes.users):
        cells[4 * senders[user] + 2] += weights[user] * common.parts[user]
    for user in range(sizes.users):
        at = 4 * senders[user]
        carried, worth = cells[at], cells[at + 2]
        z_slopes[user] = 2.0 * z[user] / cells[at + 1] * carried * (weights[user] - worth)
        weight = worth * carried * pressures[user] / common.rates[user] * (4.0 if proper else 2.0)
        for entry in range(3):
            change = weight * (inverses[6 * user + entry] - inverses[6 * user + 3 + entry])
            inverses[6 * user + entry] *= weight
            for matrix in range(8 * user, 8 * user + 8, 4):
                matrices[matrix + entry + entry // 2] += change
        matrices[8 * user + 2] = matrices[8 * user + 1]
        matrices[8 * user + 6] = matrices[8 * user + 5]


@routine
def put_back(sizes: Sizes, senders: Any, common: Common, heard: Row, slopes: Row) -> None:
    """Undo `set_aside`, and fill in the gradient for those columns, which are in Z_k alone."""
    for user in range(sizes.users):
        for axis in range(2):
            at, row = _place(sizes, senders, user, axis), 6 * user + axis
            for column in range(sizes.columns):
                first, second = common.heard[4 * user + column], common.heard[4 * user + 2 + column]
                slope = common.inverses[row] * first + common.inverses[row + 1] * second
                slopes[at + column] = slope
                heard[at + column] = common.heard[4 * user + 2 * axis + column]


@routine
def _place(sizes: Sizes, senders: Any, user: int, axis: int) -> int:
    return ((2 * user + axis) * sizes.streams + sizes.users + senders[user]) * sizes.columns


@routine
def _invert(a: Lanes, b: Lanes, c: Lanes, inverses: Row, at: int) -> Lanes:
    """Store the inverse of [[a, b], [b, c]], and return the determinant."""
    determinant = a * c - b * b
    inverses[at] = c / determinant
    inverses[at + 1] = -b / determinant
    inverses[at + 2] = a / determinant
    return determinant
