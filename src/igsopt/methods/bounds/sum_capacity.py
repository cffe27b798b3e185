"""The weighted sum capacity of a broadcast channel, through its dual multiple-access channel.

With the users in order of falling weights w, it is the maximum over Q_k >= 0 with sum tr Q_k = 1 of

    f(Q) = sum_l (w_l - w_l+1) ln det A_l,    A_l = I + sum_{k <= l} H_k^H Q_k H_k.

f is concave, so its tangent bounds it: no Q passes f + max_k (largest eigenvalue of the gradient
G_k) - sum_k tr(G_k Q_k). A primal-dual interior-point method closes that duality gap. Each Newton
step is posed for the change D in Q = R (I + D) R^H, which is well scaled however small Q gets.
"""

from typing import NamedTuple

import numpy as np

from igsopt.solvers import progress
from igsopt.solvers.small_matrices import eigh, in_chunks, inverse, solve_linear, squared_magnitude

_TARGET_GAP = 3e-7  # nats at a largest weight of 1, or a share of the value where that is below 1
_MAX_STEPS = 60  # 8 to 15 are usual
_TO_BOUNDARY = 0.99
_ROUNDING = 4 * np.finfo(float).eps  # It counts against the proof.
_CHUNK_ELEMENTS = 1_000_000  # of the users' couplings at a time, to keep working memory flat


class _Slopes(NamedTuple):
    value: np.ndarray  # (B,)
    gradient: np.ndarray  # (B, K, N, N), by D
    curvature: np.ndarray  # (B, K N N, K N N), minus the Hessian


@np.errstate(all="ignore")  # A draw that breaks down keeps the best bound that it had.
def sum_capacity(channels: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a bound in bit/s/Hz, (B,), and its gap, for channels (B, K, N, M), weights (B, K)."""
    order = np.argsort(-weights, axis=1, kind="stable")
    channels = np.take_along_axis(channels, order[..., None, None], axis=1)
    weights = np.take_along_axis(weights, order, axis=1)
    drops = -np.diff(weights, append=0) / weights[:, :1]
    count, users, rx_antennas, antennas = channels.shape
    if antennas > users * rx_antennas:  # Only the span of the channels matters.
        triangle = np.linalg.qr(channels.reshape(count, -1, antennas).conj().mT).R
        channels = triangle.conj().mT.reshape(count, users, rx_antennas, -1)
    low, high = np.empty((2, count))
    size = _CHUNK_ELEMENTS // (users * rx_antennas**2) ** 2 // users
    for index in progress.in_turn(in_chunks(np.arange(count), size), len):
        low[index], high[index] = _maximize(channels[index], drops[index])
    unit = weights[:, 0] / np.log(2)
    return high * unit * (1 + 1e-13), (high - low) * unit


def _maximize(channels: np.ndarray, drops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the highest f that was reached, and the lowest bound."""
    count, users, size, _ = channels.shape
    roots = np.tile(np.eye(size, dtype=complex) / np.sqrt(users * size), (count, users, 1, 1))
    low, high, going = np.zeros(count), np.full(count, np.inf), np.arange(count)
    duals = np.ones((count, users, size))  # The eigenvalues of R^H Z R, which R keeps diagonal.
    for step in range(_MAX_STEPS):
        slopes = _slopes(roots.conj().mT @ channels, drops)
        unscaled = inverse(roots)
        steepest = eigh(unscaled.conj().mT @ slopes.gradient @ unscaled)[0].max(axis=2)
        size_of_terms = squared_magnitude(unscaled).sum((2, 3)) * np.abs(slopes.gradient).max(
            (2, 3)
        )
        steepest = (steepest + _ROUNDING * size_of_terms).max(axis=1)
        gap = steepest - slopes.gradient.diagonal(0, 2, 3).real.sum(axis=(1, 2))
        low[going] = np.fmax(low[going], slopes.value)
        high[going] = np.fmin(high[going], slopes.value + np.abs(gap))
        is_open = gap > _TARGET_GAP * np.minimum(slopes.value, 1)
        if not is_open.any():
            break
        if step == 0:
            duals *= gap[:, None, None] / (users * size)
        going, channels, drops = going[is_open], channels[is_open], drops[is_open]
        slopes = _Slopes(*(array[is_open] for array in slopes))
        roots, duals = _newton_step(roots[is_open], duals[is_open], slopes, gap[is_open])
    return low, high


def _slopes(scaled: np.ndarray, drops: np.ndarray) -> _Slopes:
    """Differentiate f at D = 0, for the channels F_k = R_k^H H_k."""
    count, users, size, antennas = scaled.shape
    value, gradient = np.zeros(count), np.zeros((count, users, size, size), complex)
    curvature = np.zeros((count, users, size, size, users, size, size), complex)
    for last in np.flatnonzero(drops.any(axis=0)):
        rows, drop = scaled[:, : last + 1].reshape(count, -1, antennas), drops[:, last]
        # An SVD keeps the digits of both faint and strong users.
        left, singular, _ = np.linalg.svd(np.nan_to_num(rows), full_matrices=False)
        value += drop * np.log1p(singular**2).sum(axis=1)
        saturation = singular**2 / (1 + singular**2)
        coupling = (left * saturation[:, None]) @ left.conj().mT  # F A^-1 F^H
        coupling = coupling.reshape(count, last + 1, size, last + 1, size)
        weighted = drop[:, None, None, None, None] * coupling
        gradient[:, : last + 1] += weighted.diagonal(0, 1, 3).transpose(0, 3, 1, 2)
        # The gradient of user i falls by W_ij D_j W_ji.
        curvature[:, : last + 1, :, :, : last + 1] += np.multiply(
            weighted[:, :, :, None, :, :, None], coupling.conj()[:, :, None, :, :, None, :]
        )
    return _Slopes(value, gradient, curvature.reshape(count, users * size**2, -1))


def _newton_step(
    roots: np.ndarray, duals: np.ndarray, slopes: _Slopes, gap: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    count, users, size = duals.shape
    identity, unknowns = np.eye(size), users * size**2
    # The barrier falls fast, but not far below the error that is left.
    barrier = np.maximum(0.1 * duals.mean(axis=(1, 2)), 0.02 * gap / (users * size))
    centre = barrier[:, None, None, None] * identity
    stiffness = (duals[..., None] + duals[..., None, :]) / 2
    power = (roots.conj().mT @ roots).reshape(count, -1)
    system = np.zeros((count, unknowns + 1, unknowns + 1), complex)
    system[:, :-1, :-1] = slopes.curvature + stiffness.reshape(count, -1, 1) * np.eye(unknowns)
    system[:, :-1, -1], system[:, -1, :-1] = power, power.conj()
    pull = np.pad((slopes.gradient + centre).reshape(count, -1), [(0, 0), (0, 1)])
    change = solve_linear(system, pull)[:, :-1].reshape(count, users, size, size)
    change = (change + change.conj().mT) / 2
    dual_change = centre - stiffness * change - duals[..., None] * identity

    growth, axes = eigh(change)
    shrinking = eigh(dual_change / np.sqrt(duals[..., None] * duals[..., None, :]))[0]
    length = 1 / np.maximum(-growth.min(axis=(1, 2)) / _TO_BOUNDARY, 1)
    dual_length = 1 / np.maximum(-shrinking.min(axis=(1, 2)) / _TO_BOUNDARY, 1)
    moved = axes * np.sqrt(1 + length[:, None, None] * growth)[..., None, :]
    new_duals = duals[..., None] * identity + dual_length[:, None, None, None] * dual_change
    duals, turn = eigh(moved.conj().mT @ new_duals @ moved)
    roots = roots @ moved @ turn
    return roots / np.sqrt(squared_magnitude(roots).sum(axis=(1, 2, 3), keepdims=True)), duals
