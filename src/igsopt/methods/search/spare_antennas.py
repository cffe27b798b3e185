"""Tell the draws on which beamforming removes the interference at so little cost that a full
search would find nothing more.

A better design would switch a user off, or give it a real signal, so that the others need not
avoid it. The `pressure` on a user estimates what that would win over what it would cost. This is
no proof; `benchmarks/large_arrays.py` compares it with the full search.
"""

from typing import NamedTuple

import numpy as np

from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import inverse, inverse_root, product, squared_magnitude

_LOADING = 1e-10  # Of a row's strength. It only keeps zero and parallel rows solvable.
# The pressure that is allowed, and what each receive antenna adds: among many, one matters less.
_FOR_A_SUM, _FOR_A_PROFILE = (0.15, 0.087), (0.05, 0.05)
_MANY_ROWS = 32
_FEWEST_USERS = 6  # With fewer, one stream matters more, and the full search is quick.
# Above this pressure for each row, up to 20 rows, WMMSE may find a stream to drop.
_DOUBT_A_ROW = 0.0175
_ROWS_BEYOND_DOUBT = 24


class Grams(NamedTuple):
    """With H_t from transmitter t to all R = K N receive antennas, both are (B, T, R, R)."""

    gram: np.ndarray  # H_t H_t^H
    inverse: np.ndarray


def has_spare_antennas(problem: Problem, effort: float) -> bool:
    """Tell from the sizes. A higher effort asks for the full search."""
    users, rx_antennas, antennas = problem.users, problem.rx_antennas, problem.antennas
    rows = users * rx_antennas
    is_large = antennas >= 2 * rows and (users >= _FEWEST_USERS or rows >= _ROWS_BEYOND_DOUBT)
    return is_large and problem.is_ideal and effort <= 1


@np.errstate(all="ignore")
def gram_matrices(problem: Problem) -> Grams:
    rows = problem.rows
    gram = rows @ rows.conj().mT
    loaded = gram.copy()
    diagonal = loaded.reshape(*gram.shape[:2], -1)[..., :: gram.shape[-1] + 1]
    diagonal += _LOADING * (diagonal + _LOADING * diagonal.real.max(axis=-1, keepdims=True))
    return Grams(gram, inverse(loaded))


def is_settled_by_beams(problem: Problem, pressure: np.ndarray) -> np.ndarray:
    """Tell, (B,), where the full search is not worth its time."""
    users, rx_antennas = problem.users, problem.rx_antennas
    allowed, growth = _FOR_A_PROFILE if isinstance(problem.objective, Profile) else _FOR_A_SUM
    return pressure < allowed + growth * users * rx_antennas


def is_doubtful(problem: Problem, pressure: np.ndarray) -> np.ndarray:
    """Tell, (B,), where a settled sum rate may still gain by dropping one weak stream."""
    users, rx_antennas = problem.users, problem.rx_antennas
    rows, is_uneven = users * rx_antennas, np.ptp(problem.shares, axis=1) > 0
    return (is_uneven | (rows < _ROWS_BEYOND_DOUBT)) & (pressure > _DOUBT_A_ROW * min(rows, 20))


@np.errstate(all="ignore")
def highest_pressure(
    problem: Problem, grams: Grams, rates: np.ndarray, powers: np.ndarray | None = None
) -> np.ndarray:
    """Judge a proper design, (B,), by its users' rates, and for a profile their powers, (B, K)."""
    users, transmitters, rx_antennas = problem.users, problem.transmitters, problem.rx_antennas
    nats = np.maximum(np.log(2) * rates / rx_antennas, 1e-5)  # of one stream
    sinr, saturation = np.expm1(nats), -np.expm1(-nats)
    if powers is None:
        weights = problem.shares
        least = weights.mean(axis=1, keepdims=True) * min(users * rx_antennas / _MANY_ROWS, 1)
        own_weights = np.maximum(weights, least)
    else:
        # At the optimum a user's power is in proportion to its price times its saturation.
        own_weights = weights = powers / saturation

    # [j, k]: how fully user j avoids user k. A strong cross link is avoided even for a faint user.
    strength = grams.gram.diagonal(0, 2, 3).real.reshape(-1, transmitters, users, rx_antennas)
    strength = strength.sum(axis=-1)[:, problem.serving]
    exposure = sinr[:, None] * np.maximum(strength / strength.diagonal(0, 1, 2)[:, None], 1)
    avoided = (exposure / (1 + exposure)) ** 2
    won = ((weights * saturation)[..., None] * _nulling_loss(problem, grams) * avoided).sum(axis=1)
    pressure = won / (own_weights * (nats - saturation))
    return pressure.max(axis=1)


def _nulling_loss(problem: Problem, grams: Grams) -> np.ndarray:
    """Return the nats, (B, j, k), that a stream of user j loses by not reaching user k."""
    count, users = problem.count, problem.users
    transmitters, rx_antennas = problem.transmitters, problem.rx_antennas
    each, shape = np.arange(users), (count, transmitters, users, rx_antennas, users, rx_antennas)
    blocks = grams.inverse.reshape(shape)
    roots = inverse_root(blocks.diagonal(0, 2, 4).transpose(0, 1, 4, 2, 3))  # (B, T, K, N, N)
    own_rows = blocks.reshape(*shape[:4], -1)[:, problem.serving, each]
    half = product(roots[:, problem.serving, each], own_rows).reshape(count, *shape[2:])
    if problem.broadcast:
        half = half.reshape(count, 1, -1, users, rx_antennas).swapaxes(2, 3)
        whole = product(half, roots.conj().mT).swapaxes(2, 3).reshape(count, *shape[2:])
    else:
        whole = product(half.swapaxes(2, 3), roots[:, problem.serving].conj().mT).swapaxes(2, 3)
    correlation = squared_magnitude(whole).sum(axis=2).sum(axis=-1) / rx_antennas
    return -np.log1p(-np.minimum(correlation * (1 - np.eye(users)), 1 - 1e-9))
