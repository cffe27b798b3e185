"""A cell's convex relaxation, posed as the search for the u and w of `proof.py`.

Its dual is the relaxation as usually stated. D_k is a sum of points on the sector's outer arc and
of its two inner corners, and the sum t_k of their roots, at most root(D_k), takes that root's
place in root(Y_k) >= ratio_k root(D_k). The solver's Z holds the real covariances of that problem.

Each user has the unknowns U, U - W, s <= root(u), and a multiplier for the ends of the arc. Each
transmitter has the price of its budget. U and W are u and w as real 2 x 2 matrices, along and
across the middle of the sector. At high SNR the two directions differ by many digits, which any
other axes would lose.
"""

from typing import NamedTuple

import numpy as np

from igsopt.methods.optimal.sectors import ANGLE
from igsopt.methods.problem import Problem
from igsopt.solvers.compiled.semidefinite import Blocks, Stop, minimize
from igsopt.solvers.small_matrices import real_form

_U, _U_MINUS_W, _S, _ARC, _PER_USER = slice(0, 3), slice(3, 6), 6, 7, 8
# The entries of a symmetric matrix: along, across and mixed.
_ENTRIES = np.array([[[1.0, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]]])
_NOISE = np.array([0.5, 0.5, 0])
# A Hermitian matrix whose determinant is root(u)^2 - s^2.
_ROOT_CONE = real_form(np.concatenate([_ENTRIES, [[[0, 1j], [-1j, 0]]]]))
_STOP = Stop(below=-1e-8, gap=1e-8, relative_gap=0.3)


class Relaxed(NamedTuple):
    """What the solver says of B cells. None of it is checked yet, and any of it may be NaN."""

    u: np.ndarray  # (B, K, 3)
    w: np.ndarray  # (B, K, 3)
    covariances: np.ndarray  # (B, K, 2M, 2M), of [Re x; Im x], within the budgets
    roots: np.ndarray  # (B, K), their true root(D_k)
    rates: np.ndarray  # (B, K), their true rates
    level: np.ndarray  # (B,), what they reach with t_k in place of root(D_k)
    prices: np.ndarray  # (B, K), how much the margin depends on each user's t_k


@np.errstate(all="ignore")
def relax(problem: Problem, cells: np.ndarray, level: float, roots: np.ndarray) -> Relaxed:
    """Maximize a margin in each cell of one draw.

    While root(D_k) stays near `roots`, (B, K), the margin is what the level could rise by.
    """
    count, users = roots.shape
    ratio, turn = 2 ** (problem.shares[0] * level), np.exp(1j * cells[..., ANGLE])
    index = np.arange(users * _PER_USER).reshape(users, _PER_USER)
    budgets = index.size + np.arange(len(problem.cells))
    cost, normal = np.zeros(budgets[-1] + 1), np.zeros((count, budgets[-1] + 1))
    cost[index[:, _U_MINUS_W]], cost[budgets] = _NOISE, 1
    normal[:, index[:, _S]] = weights = np.log(2) * problem.shares * ratio * roots

    forms = _received_entries(problem.gains / np.sqrt(turn)[..., None, None])
    arc, corners = _sector_blocks(cells, ratio, index)
    signs = np.concatenate([budgets, index[:, _S:].ravel()])[:, None]
    blocks = [
        _signal_blocks(forms, index, budgets[problem.serving]),
        arc,
        corners,
        Blocks(np.column_stack([index[:, _U], index[:, _S]]), _ROOT_CONE),
        Blocks(signs, np.ones((1, 1))),
    ]
    y, (signals, on_arc, at_corners, *_) = minimize(
        blocks, cost, normal, _start(problem, ratio, weights), _STOP
    )

    own = y[:, : index.size].reshape(count, users, _PER_USER)
    spent = problem.spent(np.trace(signals, axis1=2, axis2=3))
    covariances = signals / np.maximum(spent, 1)[..., None, None]
    flat = covariances.reshape(count, users, 1, 1, -1)
    received = np.vecdot(forms.reshape(count, users, users, 3, -1), flat)
    estimates = (arc.matrices[:, :, _S] * on_arc).sum(axis=(2, 3)) / ratio
    estimates += at_corners.reshape(count, users, 2).sum(axis=2)
    total = _root(_NOISE + received.sum(axis=1))
    roots = _root(_NOISE + (received * (1 - np.eye(users))[..., None]).sum(axis=1))
    return Relaxed(
        u=_as_vectors(own[..., _U], turn),
        w=_as_vectors(own[..., _U] - own[..., _U_MINUS_W], turn),
        covariances=covariances,
        roots=roots,
        rates=np.log2(total / roots),
        level=(np.log2(total / estimates) / problem.shares).min(axis=1),
        prices=own[..., _S] * ratio * roots,
    )


def _received_entries(gains: np.ndarray) -> np.ndarray:
    """Return the forms, (B, user, receiver, 3, 2M, 2M), that give what arrives of a covariance."""
    rows = real_form(gains.swapaxes(1, 2)[..., None, :])
    forms = rows[..., [0, 1, 0], :, None] * rows[..., [0, 1, 1], None, :]
    forms[..., 2, :, :] += forms[..., 2, :, :].mT.copy()
    return forms


def _signal_blocks(forms: np.ndarray, index: np.ndarray, budgets: np.ndarray) -> Blocks:
    """Demand that no signal earns more than the price of its power."""
    count, users, *_, size = forms.shape
    matrices = np.empty((count, users, 3 * users + 1, size, size))
    matrices[:, :, :-1], matrices[:, :, -1] = (
        -forms.reshape(count, users, -1, size, size),
        np.eye(size),
    )
    heard_through = np.where(np.eye(users)[..., None], index[:, _U], index[:, _U_MINUS_W])
    return Blocks(np.column_stack([heard_through.reshape(users, -1), budgets]), matrices)


def _sector_blocks(cells: np.ndarray, ratio: np.ndarray, index: np.ndarray) -> list[Blocks]:
    """Demand w . V <= ratio s of each V with the root 1 on the outer arc, and at the corners."""
    inner, outer, _, half_width = np.moveaxis(cells, -1, 0)
    count, users = inner.shape
    # The arc is at the angles 2 arctan(x tan(half_width / 2)) for x from -1 to 1. There the demand
    # is a quadratic in x, which must be a square plus a multiple of 1 - x^2. A circle has no ends.
    whole = half_width == np.pi
    cosine, sine = (f(np.where(whole, np.pi / 2, half_width) / 2) for f in (np.cos, np.sin))
    arc = np.zeros((count, users, _PER_USER, 2, 2))
    arc[:, :, _U_MINUS_W, 0, 0] = _shape(outer, 0 * outer) * cosine[..., None] ** 2
    arc[:, :, _U_MINUS_W, 1, 1] = _shape(-outer, 0 * outer) * sine[..., None] ** 2
    arc[:, :, _U_MINUS_W.stop - 1] = (np.sinh(outer) * cosine * sine)[..., None, None] * _ENTRIES[2]
    arc[:, :, _U] = -arc[:, :, _U_MINUS_W]
    arc[:, :, _S, 0, 0], arc[:, :, _S, 1, 1] = ratio * cosine**2, ratio * sine**2
    arc[:, :, _ARC, 0, 0], arc[:, :, _ARC, 1, 1] = -1, np.where(whole, -1, 1)

    corners = np.empty((count, users, 2, _ARC))
    corners[..., _U_MINUS_W] = _shape(inner[..., None], half_width[..., None] * [-1, 1])
    corners[..., _U], corners[..., _S] = -corners[..., _U_MINUS_W], ratio[:, None]
    unknowns = index[:, :_ARC].repeat(2, axis=0)
    return [Blocks(index, arc), Blocks(unknowns, corners.reshape(count, -1, _ARC, 1, 1))]


def _shape(depth: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """Return the inner products, (..., 3), of `_ENTRIES` with a covariance whose root is 1."""
    long, short = np.exp(depth) / 2, np.exp(-depth) / 2
    along, across = np.cos(angle / 2) ** 2, np.sin(angle / 2) ** 2
    mixed = np.sinh(depth) * np.sin(angle)
    return np.stack([long * along + short * across, long * across + short * along, mixed], axis=-1)


def _start(problem: Problem, ratio: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return a strictly feasible y with w = 0, in which all users have one part of the normal."""
    count, users = weights.shape
    own = np.zeros((count, users, _PER_USER))
    own[..., _S] = s = 1 / (users * weights)
    own[..., _U] = own[..., _U_MINUS_W] = 4 * s[..., None] * _NOISE
    own[..., _ARC] = ratio * s / 4
    strength = (np.abs(problem.gains[0]) ** 2).sum(axis=-1)
    prices = (4 * s[..., None] * strength).sum(axis=1)[:, None] * problem.cells
    return np.hstack([own.reshape(count, -1), prices.max(axis=2)])


def _as_vectors(entries: np.ndarray, turn: np.ndarray) -> np.ndarray:
    along, across, mixed = np.moveaxis(entries, -1, 0)
    pseudo = ((along - across) / 2 + 1j * mixed) * turn
    return np.stack([(along + across) / 2, pseudo.real, pseudo.imag], axis=-1)


def _root(products: np.ndarray) -> np.ndarray:
    return np.sqrt(4 * products[..., 0] * products[..., 1] - products[..., 2] ** 2)
