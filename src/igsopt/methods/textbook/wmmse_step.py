"""One step of the weighted MMSE iteration of Shi, Razaviyayn, Luo and He (2011).

It sets the MMSE receivers U, then the weights W = E^-1 of their errors, and then the precoders

    V_k = (A_t + mu I)^-1 w_k H_k^H U_k W_k,    A_t = sum_j w_j H_jt^H U_j W_j U_j^H H_jt,

which minimize the weighted error. Each budget has its multiplier mu. Distortion is more noise in U,
and more cost in A. So is what a user's signal leaks to the others through channel errors.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from igsopt.model.problem import Problem
from igsopt.model.rates import arrivals, error_leaks, own_part
from igsopt.model.signals import Signals
from igsopt.solvers.small_matrices import eigh, inverse, product, squared_magnitude

_NEWTON_STEPS = 50  # a limit that only a broken draw reaches
_PRICE_UPDATES = 3  # a step; the prices then keep up with the receivers
_LEAST_PRICE = 1e-10  # of the highest, so that an idle budget keeps the system solvable


class Receivers(NamedTuple):
    value: np.ndarray  # (B,), the weighted sum rate in nats
    filters: np.ndarray  # (B, K, N, S), U W
    roots: np.ndarray  # (B, K, N, S), of w U W U^H
    scales: np.ndarray  # (B, K, S); the roots times these are w U W, up to a rotation
    beams: np.ndarray  # (B, K, M, S), the V that all this is for, with that rotation


def best_receivers(problem: Problem, beams: np.ndarray) -> Receivers:
    """With D the interference plus noise, U W = D^-1 H V and W = I + V^H H^H D^-1 H V."""
    heard = arrivals(problem.links, problem.serving, beams)
    signal = own_part(heard)  # (B, K, N, S)
    others = heard * (1 - np.eye(problem.users))[:, None, :, None]
    noise = _outer(others.reshape(*heard.shape[:3], -1))
    if problem.distortion.received:
        added = problem.distortion.received * squared_magnitude(heard).sum(axis=(3, 4))
        noise = noise + added[..., None] * np.eye(problem.rx_antennas)
    if problem.distortion.paths:
        sent = Signals.steady(beams).antenna_powers(problem.serving, problem.transmitters)
        noise = noise + _outer(problem.distortion.gains(sent))
    if problem.errors is not None:
        leaks = error_leaks(problem.errors, problem.serving, squared_magnitude(beams).sum(axis=-1))
        added = (leaks * (1 - np.eye(problem.users))[:, None]).sum(axis=-1)
        noise = noise + added[..., None] * np.eye(problem.rx_antennas)
    variances, axes = eigh(noise)
    filters = product(axes, product(axes.conj().mT, signal) / (1 + variances.clip(0))[..., None])
    sinrs, modes = eigh(product(signal.conj().mT, filters))
    sinrs, weights = sinrs.clip(0), problem.shares[..., None]
    roots = product(filters, modes) / np.sqrt(1 + sinrs)[..., None, :]
    value = np.vecdot(problem.shares, np.log1p(sinrs).sum(axis=-1))
    return Receivers(
        value,
        filters,
        np.sqrt(weights)[..., None] * roots,
        np.sqrt(weights * (1 + sinrs)),
        product(beams, modes),
    )


def best_precoders(problem: Problem, receivers: Receivers) -> np.ndarray:
    """Return V, (B, K, M, S), where each transmitter has one mu, which is then found exactly."""
    levels, bases = eigh(_outer(_costly_rows(problem, receivers).mT).conj())
    bases, levels = bases[:, problem.serving], levels.clip(0)
    if problem.errors is None:
        wanted = product(problem.direct_links.conj().mT, receivers.filters)
        wanted = problem.shares[..., None, None] * wanted
    else:
        cost, refund = _cost_of_errors(problem, receivers)
        levels = levels + cost
        wanted = product(problem.direct_links.conj().mT, receivers.roots)
        wanted = wanted * receivers.scales[:, :, None] + refund
    wanted = product(bases.conj().mT, wanted)
    energy = problem.cells @ squared_magnitude(wanted).sum(axis=-1)
    loaded = levels + _multiplier(levels, energy)
    return product(bases, wanted / loaded[:, problem.serving, :, None])


@np.errstate(all="ignore")  # A draw that breaks down gets NaN, and ends.
def priced_precoders(
    problem: Problem, receivers: Receivers, mu: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return V and the next mu, (B, T, groups). A budget's mu rises while it is exceeded."""
    rows, budgets = _costly_rows(problem, receivers), problem.budgets
    distorting = np.zeros((problem.count, problem.transmitters, problem.antennas))
    for path in problem.distortion.paths:
        distorting += squared_magnitude(receivers.roots.conj().mT[:, :, None] @ path).sum(
            axis=(1, 3)
        )
    if problem.errors is not None:
        cost, refund = _cost_of_errors(problem, receivers)
        distorting += cost
    each, streams = np.arange(problem.users), problem.users * problem.modes
    for _ in range(_PRICE_UPDATES):
        loading = distorting + budgets.by_antenna(mu / budgets.parts, problem.antennas)
        # With A = L^H L, the matrix inversion lemma leaves an inverse of the size of L L^H.
        spread = rows.conj().mT / loading[..., None]
        inverted = inverse(np.eye(rows.shape[2]) + rows @ spread)
        mixed = spread @ inverted[..., :streams]
        mixed = mixed.reshape(*mixed.shape[:3], problem.users, problem.modes).swapaxes(2, 3)
        beams = mixed[:, problem.serving, each] * receivers.scales[:, :, None]
        if problem.errors is not None:
            extra = refund / loading[:, problem.serving, :, None]
            beams += extra - (spread @ inverted)[:, problem.serving] @ (
                rows[:, problem.serving] @ extra
            )
        sent = Signals.steady(beams).antenna_powers(problem.serving, problem.transmitters)
        mu = mu * np.sqrt(budgets.use(sent))
        mu = np.maximum(
            mu, _LEAST_PRICE * (mu + budgets.totals(distorting)).max((1, 2), keepdims=True)
        )
    return beams, mu


def _cost_of_errors(problem: Problem, receivers: Receivers) -> tuple[np.ndarray, np.ndarray]:
    """Return what all leaks add to the diagonal of A, (B, T, M or 1), and a refund, (B, K, M, S).

    A user's leak to itself does no harm. Taking it out of A would give each user its own inverse,
    so its tangent at the present V goes to the right side instead. A step then still gains.
    """
    assert problem.errors is not None
    prices = squared_magnitude(receivers.roots).sum(axis=-1)
    costs = (prices[:, :, None, :, None] * problem.errors).sum(axis=3)
    own = costs[:, np.arange(problem.users), problem.serving]
    return costs.sum(axis=1), own[..., None] * receivers.beams


def _costly_rows(problem: Problem, receivers: Receivers) -> np.ndarray:
    """Return L, (B, T, rows, M), with A = L^H L. Its first K S rows are those of the streams."""
    count, transmitters, antennas = problem.count, problem.transmitters, problem.antennas
    links = problem.links.swapaxes(2, 3).reshape(count, problem.users, problem.rx_antennas, -1)
    rows = product(receivers.roots.conj().mT, links).reshape(count, -1, transmitters, antennas)
    if problem.distortion.received:
        prices = problem.distortion.received * squared_magnitude(receivers.roots).sum(axis=-1)
        added = (np.sqrt(prices)[..., None] * links).reshape(count, -1, transmitters, antennas)
        rows = np.concatenate([rows, added], axis=1)
    return rows.swapaxes(1, 2)


def _outer(rows: np.ndarray) -> np.ndarray:
    """Return rows rows^H."""
    if rows.shape[-2] > 2:
        return rows @ rows.conj().mT
    return np.vecdot(rows[..., None, :, :], rows[..., None, :])


def _multiplier(levels: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """Return the least mu, (B, T, 1), with sum_m energy_m / (levels_m + mu)^2 <= 1.

    Newton's method on 1 / sqrt(power) rises to it from below.
    """
    levels, energy = (np.moveaxis(x, -1, 0).copy() for x in (levels, energy))
    # Below this, rounding in the null space of A would be amplified.
    least = 1e-14 * np.sqrt(reduce(np.add, energy)) + 1e-100
    mu = np.maximum((np.sqrt(energy) - levels).max(axis=0), least)
    for _ in range(_NEWTON_STEPS):
        inverse = 1 / (levels + mu)
        terms = energy * inverse * inverse
        power = reduce(np.add, terms)  # In a fixed order, so that no digit depends on the batch.
        is_over = power > 1 + 1e-13
        if not is_over.any():
            break
        slope = reduce(np.add, terms * inverse) + 1e-300
        mu = np.where(is_over, mu + (np.sqrt(power) - 1) * power / slope, mu)
    return mu[..., None]
