"""The weighted sum rate with receive antennas, by polite water-filling.

Receiver k has the interference plus noise D_k, and Y_k = D_k + its signal. It charges the price
Q_k = w_k (D_k^-1 - Y_k^-1) for interference, and transmitter t charges mu_t for power. Each user
then water-fills against its D_k, along the directions

    (mu_t I + sum_{j != k} H_j^H Q_j H_j)^-1 H_k^H = H^H X[:, k] (mu_t X_kk)^-1,
    X = (mu_t I + Q G_t)^-1.

A fixed point is a stationary point of the sum rate. All steps work on the Gram matrices G_t.
"""

from typing import NamedTuple

import numpy as np

from igsopt.methods.search.spare_antennas import Grams
from igsopt.model.problem import Problem
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import eigh, inverse, inverse_root, product

_MAX_STEPS, _LEAST_CHANGE = 100, 5e-7


class _State(NamedTuple):
    gram: np.ndarray  # (B, T, R, R)
    mixing: np.ndarray  # (B, T, R, R): X, up to a factor for each column
    whitening: np.ndarray  # (B, K, N, N): L^-1, for L L^H = D
    mu: np.ndarray  # (B, T)
    weights: np.ndarray  # (B, K)
    rates: np.ndarray  # (B, K)


@np.errstate(all="ignore")  # A draw that breaks down gets the rates NaN.
def sum_rate_beams(problem: Problem, grams: Grams) -> tuple[np.ndarray, np.ndarray]:
    """Return beams, (B, K, M, N), and their rates, (B, K). These are NaN unless they settled."""
    count, users = problem.count, problem.users
    transmitters, rx_antennas = problem.transmitters, problem.rx_antennas
    size = users * rx_antennas
    identity = np.broadcast_to(np.eye(rx_antennas), (count, users, rx_antennas, rx_antennas))
    # Infinite prices give zero forcing, which is the start.
    mu = np.ones((count, transmitters))
    state = _State(grams.gram, grams.inverse, identity, mu, problem.shares, 0 * problem.shares)
    mixes = np.zeros((count, users, rx_antennas, size), complex)
    found, index = np.full((count, users), np.nan), np.arange(count)
    for step in range(_MAX_STEPS):
        progress.report_iteration(step, usual=6)
        columns, streams, heard, mu = _water_fill(problem, state)
        whitening, prices, rates = _listen(heard, state.weights)
        done = ~_is_moving(state.weights, rates, rates - state.rates)
        gram, weights = state.gram, state.weights
        if done.any():
            mixes[index[done]] = product(streams[done], columns[done])
            found[index[done]] = rates[done]
            if done.all():
                break
            index, gram, weights, whitening, prices, mu, rates = (
                x[~done] for x in (index, gram, weights, whitening, prices, mu, rates)
            )
        in_blocks = gram.reshape(len(gram), transmitters, users, rx_antennas, size)
        system = product(prices[:, None], in_blocks).reshape(gram.shape)
        system.reshape(len(gram), transmitters, -1)[..., :: size + 1] += mu[..., None]
        state = _State(gram, inverse(system), whitening, mu, weights, rates)
    return _beams(problem, mixes), found


def _is_moving(weights: np.ndarray, rates: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """The value can stand still for a step by chance, while the users' rates do not."""
    least = _LEAST_CHANGE * np.vecdot(weights, rates)
    unrest = np.vecdot(weights, changes * changes) / rates.max(axis=1)
    return (np.abs(np.vecdot(weights, changes)) > least) | (unrest > 3 * least)


def _water_fill(problem: Problem, state: _State) -> tuple[np.ndarray, ...]:
    """Return each user's columns of X, their mix in each stream, what is heard, and the next mu.

    Columns and streams are stored as rows, so `heard` is (B, user, stream, receive antenna of all).
    """
    count, users, rx_antennas, _ = state.whitening.shape
    each, mu = np.arange(users), state.mu[:, problem.serving, None]
    columns = state.mixing.mT.reshape(count, -1, users, rx_antennas, users * rx_antennas)
    if problem.broadcast:
        columns = columns[:, 0]
        heard = (state.mixing.mT @ state.gram.mT).reshape(columns.shape)
    else:
        columns = columns[:, problem.serving, each]
        heard = columns @ state.gram.mT[:, problem.serving]

    # Each user's modes, as mixes of its columns, and their gains over D_k.
    unmixed = product(state.whitening.conj(), inverse(_own(columns)))
    gains, modes = eigh(product(product(unmixed, _own(heard)), state.whitening.mT))
    streams = product(modes.conj().mT, unmixed)
    lengths = np.vecdot(columns[:, :, None], heard[:, :, :, None])
    lengths = np.vecdot(streams, product(streams, lengths)).real
    usable = (gains > 0) & (lengths > 0)
    thresholds = np.where(usable, mu / gains, np.inf)
    costs = np.where(usable, lengths / (gains * mu), 0)
    powers, level = _fill(problem, state.weights[..., None], thresholds, costs)
    streams *= np.sqrt(np.where(usable, powers / (gains * mu), 0))[..., None]
    return columns, streams, product(streams, heard), state.mu / level


def _fill(
    problem: Problem, weights: np.ndarray, thresholds: np.ndarray, costs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return p = max(level w - thresholds, 0), (B, K, N), and the levels for costs . p = 1."""
    cells, is_on = problem.cells, costs > 0
    while True:
        filled = np.where(is_on, costs * thresholds, 0).sum(axis=-1)
        slope = (is_on * costs * weights).sum(axis=-1)
        level = (1 + np.vecdot(cells, filled[:, None])) / np.vecdot(cells, slope[:, None])
        powers = level[:, problem.serving, None] * weights - thresholds
        if not (is_on & (powers <= 0)).any():
            return np.where(is_on, powers, 0), level
        is_on &= powers > 0


def _listen(heard: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each receiver's whitening and price, (B, K, N, N), and the rates, (B, K)."""
    count, users, rx_antennas, size = heard.shape
    signal, identity = _own(heard).mT.copy(), np.eye(rx_antennas)
    others = heard.reshape(count, users, rx_antennas, users, rx_antennas)
    others[:, np.arange(users), :, np.arange(users)] = 0
    others = others.reshape(count, size, users, rx_antennas).transpose(0, 2, 3, 1)
    whitening = inverse_root(identity + np.vecdot(others[:, :, None], others[:, :, :, None]))
    whitened = product(whitening, signal)
    root = inverse_root(identity + product(whitened.conj().mT, whitened))
    rates = -2 * np.log2(root.diagonal(0, 2, 3).real).sum(axis=-1)
    filters = product(root, product(whitened.conj().mT, whitening))
    prices = product(filters.conj().mT, filters) * weights[..., None, None]
    return whitening, prices, rates


def _own(rows: np.ndarray) -> np.ndarray:
    """Return each user's own block, (B, K, N, N), of (B, K, N, K N)."""
    count, users, rx_antennas, _ = rows.shape
    blocks = rows.reshape(count, users, rx_antennas, users, rx_antennas)
    return blocks.diagonal(0, 1, 3).transpose(0, 3, 1, 2)


def _beams(problem: Problem, mixes: np.ndarray) -> np.ndarray:
    count, users, rx_antennas, size = mixes.shape
    rows = problem.rows
    if problem.broadcast:
        beams = mixes.conj().reshape(count, size, size) @ rows[:, 0]
    else:
        beams = mixes.conj() @ rows[:, problem.serving]
    beams = beams.reshape(count, users, -1)
    spent = problem.spent(np.vecdot(beams, beams).real)
    beams = np.conjugate(beams, out=beams)
    beams *= 1 / np.sqrt(spent)[..., None]
    return beams.reshape(count, users, rx_antennas, -1).mT
