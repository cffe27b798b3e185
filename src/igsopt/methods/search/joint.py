"""A local search on (P1) itself, over covariances and pseudo-covariances together.

User k sends [Re x; Im x] = P_k s for two real unit symbols s, with P_k of size 2M x 2. That is
x = a d + b conj(d), so every point is a valid pair, and the covariance may have rank two.
"""

from collections.abc import Callable
from functools import reduce
from math import ceil

import numpy as np

from igsopt.methods.baselines.dpc import two_user_capacity
from igsopt.methods.problem import Precoders, Problem, Settings, Solution
from igsopt.solvers.max_min import Round, maximize_minimum
from igsopt.solvers.small_matrices import real_form

# (starts at an effort of 1, sharpness, iterations). Softer first rounds rank the starts wrongly.
_ROUNDS = ((28, 100, 150), (6, 200, 200), (2, 500, 150), (1, 5000, 150))


def design(problem: Problem, previous: Precoders, settings: Settings) -> Solution:
    """Return the best local optimum from random starts and a start next to `previous`."""
    count, users, _, antennas = problem.gains.shape
    rounds = [Round(ceil(starts * settings.effort), *rest) for starts, *rest in _ROUNDS]
    shape = rounds[0].starts, 1 if problem.broadcast else users, -1
    rng = np.random.default_rng(settings.seed)
    directions = rng.normal(size=(shape[0], users, 2 * antennas, 2)).reshape(shape)
    directions /= np.linalg.norm(directions, axis=-1, keepdims=True)
    # Starts grow from low power, which finds better optima at high SNR than full power does.
    starts = np.tile(
        directions * np.geomspace(0.1, 0.003, shape[0])[:, None, None], (count, 1, 1, 1)
    )
    # A proper design is a saddle point, so this start is nudged.
    starts[:, 0] = 0.95 * _to_real(*previous).reshape(count, *shape[1:]) + 0.04 * directions[0]
    best = maximize_minimum(
        log_rates, starts, (real_channels(problem.gains), problem.shares), rounds
    )
    a, b = _to_complex(best.reshape(count, users, 2 * antennas, 2))

    bound = problem.interference_free_bound()
    if problem.broadcast and users == 2:
        bound = np.minimum(bound, two_user_capacity(problem.direct, problem.shares))
    return Solution(a, b, bound, np.zeros(count), np.zeros(count, bool))


def real_channels(gains: np.ndarray) -> np.ndarray:
    """Return what maps P_j to all receivers, (B, K, 2K, 2M), at unit noise in each real axis."""
    return real_form(np.sqrt(2) * gains.swapaxes(1, 2))


def log_rates(
    points: np.ndarray, channels: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """Return ln(R_k / alpha_k) up to a constant, (N, K), and the gradient of their weighted sum.

    The logarithm makes the search the same at any SNR and for any share.
    """
    count, users = shares.shape
    own = np.arange(users)
    heard = channels @ points.reshape(count, users, -1, 2)
    # With the batch last, every operation below runs over long contiguous rows.
    heard = heard.reshape(count, users, 2, users, 2).transpose(2, 4, 1, 3, 0).copy()
    re, im = heard  # each (symbol, transmitter, receiver, N)
    moments = np.stack(
        [x[0] * y[0] + x[1] * y[1] for x, y in ((re, re), (im, im), (re, im))], axis=1
    )
    signal = moments[own, :, own].swapaxes(0, 1)
    moments[own, :, own] = 0
    clutter = reduce(np.add, moments)  # In one order, whatever the size of the batch.
    clutter[:2] += 1
    received = clutter + signal
    below = clutter[0] * clutter[1] - clutter[2] ** 2
    extra = (
        signal[0] * received[1] + clutter[0] * signal[1] - signal[2] * (clutter[2] + received[2])
    )
    rate = np.log1p(extra / below)

    def gradient(weights: np.ndarray) -> np.ndarray:
        # d ln det(Q) = 2 <Q^-1 G, dG>, for Q with and without the wanted signal.
        scale = 2 * weights.T / rate
        wanted = received * (scale / (below + extra))
        inverse = np.repeat((wanted - clutter * (scale / below))[None], users, axis=0)
        inverse[own, :, own] = wanted.swapaxes(0, 1)
        first, second, cross = inverse.swapaxes(0, 1)
        pulled = np.stack([second * re - cross * im, first * im - cross * re])
        pulled = pulled.transpose(4, 2, 0, 3, 1).copy().reshape(count, users, -1, 2)
        return (channels.mT @ pulled).reshape(points.shape)

    return np.log(rate.T / shares), gradient


def _to_real(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    columns = np.stack([a + b, 1j * (a - b)], axis=-1) / np.sqrt(2)
    return np.concatenate([columns.real, columns.imag], axis=-2)


def _to_complex(precoders: np.ndarray) -> Precoders:
    real, imaginary = np.split(precoders / np.sqrt(2), 2, axis=-2)
    columns = real + 1j * imaginary
    return columns[..., 0] - 1j * columns[..., 1], columns[..., 0] + 1j * columns[..., 1]
