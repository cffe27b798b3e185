"""The best beams at given prices. Compiled.

With a price q_k on interference at each user, and mu_g on each budget, user j's beam is

    (sum_k q_k h_k^H h_k + diag(mu))^-1 h_j^H  =  D H^H x_j,    D = diag(mu)^-1,

for any objective. With G = H D H^H, the mix x_j comes from (Q^-1 + G)^-1 over the users that have a
price. So one inverse of that size serves a transmitter, at any M.

Channel errors add their price to diag(mu), and their leaks to what the beams bring.
"""

import math
from typing import NamedTuple

import numpy as np

from igsopt.solvers.compiled.dense import inner, invert, positive_places, scalar, total

SITE_STEP = 0.7  # A site's price moves by this power of its use. At 1 it would oscillate.
NO_BEAM = 1e200  # What a user without a channel would take of a budget.


class Links(NamedTuple):
    """One draw. Each of its budgets is 1, and a transmitter's are equal groups of its antennas."""

    rows: np.ndarray  # (T, K, M), which is H
    grams: np.ndarray  # (T, K, K), H H^H
    serving: np.ndarray  # (K,)
    cells: np.ndarray  # (T, K), 1 where the transmitter serves the user
    errors: np.ndarray  # (T, K, groups), what a whole budget leaks to each user; or (0, K, groups)


class Beams(NamedTuple):
    """Each beam is scaled so that its user receives 1."""

    mixes: np.ndarray  # (K, K), the x_j as rows
    loading: np.ndarray  # (T, groups), the mu that they are for
    leakage: np.ndarray  # (K, K), [j, k] is what user k receives of beam j; 0 for k = j
    use: np.ndarray  # (K, groups), of the budgets of its transmitter, or `NO_BEAM`
    overlap: np.ndarray  # (K, K), [j, k] is the share of user j's error that is due to user k


@scalar
def empty_beams(users: int, transmitters: int, groups: int) -> Beams:
    square, mixes = (users, users), np.zeros((users, users), np.complex128)
    loading, use = np.zeros((transmitters, groups)), np.zeros((users, groups))
    return Beams(mixes, loading, np.zeros(square), use, np.zeros(square))


@scalar
def fill_beams(links: Links, q: np.ndarray, beams: Beams) -> None:
    """Fill all of `beams` from their `loading`."""
    priced = positive_places(q)
    _load_for_errors(links, q, beams.loading)
    for transmitter in range(len(links.rows)):
        served = positive_places(links.cells[transmitter])
        loading = beams.loading[transmitter]
        if len(loading) == 1:
            gram = links.grams[transmitter]
            mixes = _mixes(gram, 1 / loading[0], q, priced, served, beams.overlap)
            heard = np.dot(mixes, gram.T)
            for place, user in enumerate(served):
                power = 0.0
                for k in range(len(q)):
                    power += (mixes[place, k].conjugate() * heard[place, k]).real
                beams.use[user, 0] = power
            _store(served, mixes, heard, loading[0], beams)
        else:
            spread = _spread(links.rows[transmitter], loading)
            gram = np.dot(links.rows[transmitter], spread.T)
            mixes = _mixes(gram, 1.0, q, priced, served, beams.overlap)
            _sum_by_group(np.dot(mixes, spread), served, beams.use)
            _store(served, mixes, np.dot(mixes, gram.T), 1.0, beams)
    if len(links.errors):
        _add_leaks(links, beams)


@scalar
def _load_for_errors(links: Links, q: np.ndarray, loading: np.ndarray) -> None:
    """The users of a cell share the discount on their own leaks, so that one inverse serves all."""
    for sender in range(len(links.errors)):
        served = max(total(links.cells[sender]), 1)
        for user in range(len(q)):
            price = q[user] * (1 - links.cells[sender, user] / served)
            for group in range(loading.shape[1]):
                loading[sender, group] += price * links.errors[sender, user, group]


@scalar
def _add_leaks(links: Links, beams: Beams) -> None:
    for user in range(len(links.serving)):
        errors, use = links.errors[links.serving[user]], beams.use[user]
        if use[0] == NO_BEAM:
            continue
        signal = 1 + inner(errors[user], use)
        for k in range(len(errors)):
            beams.leakage[user, k] = (beams.leakage[user, k] + inner(errors[k], use)) / signal
            beams.mixes[user, k] *= 1 / math.sqrt(signal)
        beams.leakage[user, user] = 0
        for group in range(len(use)):
            use[group] /= signal


@scalar
def _spread(rows: np.ndarray, loading: np.ndarray) -> np.ndarray:
    """Return the columns of D H^H as rows."""
    spread, size = np.zeros(rows.shape, np.complex128), rows.shape[1] // len(loading)
    for k in range(len(rows)):
        for group in range(len(loading)):
            factor = 1 / loading[group]
            for m in range(group * size, (group + 1) * size):
                spread[k, m] = complex(rows[k, m].real * factor, -rows[k, m].imag * factor)
    return spread


@scalar
def _mixes(
    gram: np.ndarray,
    factor: float,
    q: np.ndarray,
    priced: np.ndarray,
    served: np.ndarray,
    overlap: np.ndarray,
) -> np.ndarray:
    """Return the x_j of the served users at any scale, for G = factor gram."""
    count = len(priced)
    real, imaginary = np.zeros((count, count)), np.zeros((count, count))
    for a in range(count):
        for b in range(count):
            entry = gram[priced[a], priced[b]]
            real[a, b], imaginary[a, b] = factor * entry.real, factor * entry.imag
        real[a, a] += 1 / q[priced[a]]
    invert(real, imaginary)
    mixes = np.zeros((len(served), len(q)), np.complex128)
    for place, user in enumerate(served):
        for k in range(len(q)):
            overlap[user, k] = 0
        if q[user] > 0:
            b = 0
            while priced[b] != user:
                b += 1
            for a in range(count):
                mixes[place, priced[a]] = complex(real[b, a], -imaginary[b, a])
                shared = real[b, a] ** 2 + imaginary[b, a] ** 2
                overlap[user, priced[a]] = shared / (real[a, a] * real[b, b])
            overlap[user, user] = 0
        else:  # The beam that this user would get.
            for a in range(count):
                summed = 0j
                for b in range(count):
                    summed += (
                        complex(real[a, b], imaginary[a, b]) * gram[user, priced[b]].conjugate()
                    )
                mixes[place, priced[a]] = -factor * summed
            mixes[place, user] = 1
    return mixes


@scalar
def _sum_by_group(sent: np.ndarray, served: np.ndarray, use: np.ndarray) -> None:
    size = sent.shape[1] // use.shape[1]
    for place, user in enumerate(served):
        for group in range(use.shape[1]):
            power = 0.0
            for m in range(group * size, (group + 1) * size):
                power += sent[place, m].real ** 2 + sent[place, m].imag ** 2
            use[user, group] = power


@scalar
def _store(
    served: np.ndarray, mixes: np.ndarray, heard: np.ndarray, factor: float, beams: Beams
) -> None:
    """Scale what the mixes give, once they are multiplied by `factor`, to a signal of 1."""
    for place, user in enumerate(served):
        own = heard[place, user].real
        has_beam = own > 1e-150 and total(beams.use[user]) > 0
        scale = 1 / own if has_beam else 0.0
        for k in range(heard.shape[1]):
            beams.mixes[user, k] = mixes[place, k] * (factor * scale)
            beams.leakage[user, k] = (
                heard[place, k].real ** 2 + heard[place, k].imag ** 2
            ) * scale**2
        beams.leakage[user, user] = 0
        for group in range(beams.use.shape[1]):
            beams.use[user, group] = beams.use[user, group] * scale**2 if has_beam else NO_BEAM
