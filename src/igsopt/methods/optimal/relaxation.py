"""A cell's convex relaxation, posed as the search for the u, w and c of `proof.py`.

Its dual is the relaxation as usually stated. D_k is a sum of points on the sector's inner and outer
arcs, enough of them to hold the noise. The sum t_k of their roots, at most root(D_k), takes that
root's place in root(Y_k) >= ratio_k root(D_k). The solver's Z holds that problem's covariances.

Each user has the unknowns U, U - W, s <= root(u), c, and a multiplier for the ends of each arc.
Each transmitter has the price of its budget. U and W are u and w as real 2 x 2 matrices, along and
across the middle of the sector. At high SNR the two directions differ by many digits, which any
other axes would lose.
"""

from typing import NamedTuple

import numpy as np

from igsopt.methods.optimal.sectors import ANGLE, HALF_WIDTH, INNER, OUTER
from igsopt.model.problem import Problem
from igsopt.solvers.compiled.semidefinite import Blocks, Stop, minimize
from igsopt.solvers.small_matrices import real_form

_U, _U_MINUS_W, _S, _C, _ENDS, _PER_USER = slice(0, 3), slice(3, 6), 6, 7, slice(8, 10), 10
# The entries of a symmetric matrix: along, across and mixed.
_ENTRIES = np.array([[[1.0, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]]])
_NOISE = np.array([0.5, 0.5, 0])
# A Hermitian matrix whose determinant is root(u)^2 - s^2.
_ROOT_CONE = real_form(np.concatenate([_ENTRIES, [[[0, 1j], [-1j, 0]]]]))
_STOP = Stop(below=-1e-11, gap=1e-10, relative_gap=4)
_COOLING = 10.0  # How much of a cold start joins a warm one, in units of the warm one's cost.


class Duals(NamedTuple):
    """The numbers of `proof.py` for B cells, and each transmitter's price. Any may be NaN."""

    u: np.ndarray  # (B, K, 3)
    w: np.ndarray  # (B, K, 3)
    c: np.ndarray  # (B, K)
    s: np.ndarray  # (B, K), at most root(u)
    prices: np.ndarray  # (B, T)

    @classmethod
    def unknown(cls, problem: Problem) -> "Duals":
        users, transmitters = problem.users, problem.transmitters
        shapes = (users, 3), (users, 3), (users,), (users,), (transmitters,)
        return cls(*(np.full((1, *shape), np.nan) for shape in shapes))

    def take(self, index: np.ndarray) -> "Duals":
        return Duals(*(array[index] for array in self))


class Relaxed(NamedTuple):
    """What the solver says of B cells. None of it is checked yet, and any of it may be NaN."""

    duals: Duals
    margin: np.ndarray  # (B,), negative where the duals should close the cell
    covariances: np.ndarray  # (B, K, 2M, 2M), of [Re x; Im x], within the budgets
    roots: np.ndarray  # (B, K), their true root(D_k)
    rates: np.ndarray  # (B, K), their true rates
    depth_errors: np.ndarray  # (B, K), the part of log2(root(D_k) / t_k) from mixing two arcs
    angle_errors: np.ndarray  # (B, K), and the part from the arcs' lengths


@np.errstate(all="ignore")
def relax(
    problem: Problem, cells: np.ndarray, level: float, roots: np.ndarray, hints: Duals
) -> Relaxed:
    """Maximize a margin in each cell of one draw. `hints` are the duals of a cell around it.

    While root(D_k) stays near `roots`, (B, K), the margin is what the level could rise by.
    """
    count, users = roots.shape
    ratio, turn = 2 ** (problem.shares[0] * level), np.exp(1j * cells[..., ANGLE])
    index = np.arange(users * _PER_USER).reshape(users, _PER_USER)
    budgets = index.size + np.arange(problem.transmitters)
    cost, normal = np.zeros(budgets[-1] + 1), np.zeros((count, budgets[-1] + 1))
    cost[index[:, _U_MINUS_W]], cost[index[:, _C]], cost[budgets] = _NOISE, -1, 1
    normal[:, index[:, _S]] = weights = np.log(2) * problem.shares * ratio * roots

    forms, arcs = _received_forms(problem), _arc_blocks(cells, ratio, index)
    signs = np.concatenate([budgets, index[:, _C:].ravel()])[:, None]
    blocks = [
        _signal_blocks(forms, turn, index, budgets[problem.serving]),
        arcs,
        Blocks(np.column_stack([index[:, _U], index[:, _S]]), _ROOT_CONE),
        Blocks(signs, np.ones((1, 1))),
    ]
    cold, warm = _cold_start(problem, ratio, weights), _warm_start(hints, cells, turn, arcs)
    warm += cold * (_COOLING * np.abs(np.vecdot(warm, cost)) / np.vecdot(cold, cost))[:, None]
    total = np.vecdot(warm, normal)[:, None]
    start = np.where(np.isfinite(total), warm / total, cold)
    y, (signals, on_arcs, *_) = minimize(blocks, cost, normal, start, _STOP)

    own = y[:, : index.size].reshape(count, users, _PER_USER)
    u, difference = _as_vectors(own[..., _U], turn), _as_vectors(own[..., _U_MINUS_W], turn)
    duals = Duals(u, u - difference, own[..., _C], own[..., _S], y[:, index.size :])
    spent = problem.spent(np.einsum("bkii->bk", signals))
    covariances = signals / np.maximum(spent, 1)[..., None, None]
    roots, rates = _roots_and_rates(forms, covariances)
    # What each arc adds to D_k, and to t_k.
    on_arcs = on_arcs.reshape(count, 2 * users, 4, 1)
    added = (arcs.matrices.reshape(count, 2 * users, -1, 4) @ on_arcs).reshape(count, users, 2, -1)
    along, across, mixed = np.moveaxis(added[..., _U_MINUS_W], -1, 0)
    of_arcs = np.sqrt(np.maximum(4 * along * across - mixed**2, 0)).sum(axis=2)
    errors = np.log2(roots / of_arcs), np.log2(of_arcs * ratio / added[..., _S].sum(axis=2))
    return Relaxed(duals, np.vecdot(y, cost), covariances, roots, rates, *errors)


def _received_forms(problem: Problem) -> np.ndarray:
    """Return the forms, (receiver, 3, user, 2M, 2M), that give (c, Re p, Im p) of a covariance."""
    real, imaginary = np.moveaxis(real_form(problem.gains[0][..., None, :]), -2, 0)
    along, across, mixed = (
        first[..., None] * second[..., None, :]
        for first, second in ((real, real), (imaginary, imaginary), (real, imaginary))
    )
    return np.stack([along + across, along - across, mixed + mixed.mT], axis=1)


def _roots_and_rates(forms: np.ndarray, covariances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count, users = covariances.shape[:2]
    others = forms * (1 - np.eye(users))[:, None, :, None, None]
    both = np.stack([others, forms]).reshape(6 * users, -1)
    received = (both @ covariances.reshape(count, -1).T).reshape(2, users, 3, count)
    c, real, imaginary = received.transpose(2, 0, 3, 1)
    disturbance, total = np.sqrt((1 + c) ** 2 - real**2 - imaginary**2)
    return disturbance, np.log2(total / disturbance)


def _signal_blocks(
    forms: np.ndarray, turn: np.ndarray, index: np.ndarray, budgets: np.ndarray
) -> Blocks:
    """Demand that no signal earns more than the price of its power."""
    (count, users), size = turn.shape, forms.shape[-1]
    vectors = _as_vectors(-np.eye(3), turn.T[..., None]).reshape(users, 3 * count, 3)
    turned = (vectors @ forms.reshape(users, 3, -1)).reshape(users, count, 3, users, size * size)
    matrices = np.empty((count, users, 3 * users + 1, size * size))
    for receiver, entries in enumerate(turned):
        matrices[:, :, 3 * receiver : 3 * receiver + 3] = entries.swapaxes(1, 2)
    matrices[:, :, -1] = np.eye(size).ravel()
    heard_through = np.where(np.eye(users)[..., None], index[:, _U], index[:, _U_MINUS_W])
    unknowns = np.column_stack([heard_through.reshape(users, -1), budgets])
    return Blocks(unknowns, matrices.reshape(count, users, -1, size, size))


def _arc_blocks(cells: np.ndarray, ratio: np.ndarray, index: np.ndarray) -> Blocks:
    """Demand w . V + c e^-d <= ratio s of each V with the root 1 on the inner and the outer arc."""
    depth, half_width = cells[..., [INNER, OUTER]], cells[..., [HALF_WIDTH]]
    count, users, _ = depth.shape
    # An arc is at the angles 2 arctan(x tan(half_width / 2)) for x from -1 to 1. There the demand
    # is a quadratic in x, which must be a square plus a multiple of 1 - x^2. A circle has no ends.
    whole = half_width == np.pi
    cosine, sine = (f(np.where(whole, np.pi / 2, half_width) / 2) for f in (np.cos, np.sin))
    long, short = np.exp(depth) / 2, np.exp(-depth) / 2
    arcs = np.zeros((count, users, 2, _C + 2, 2, 2))
    for place, (along, across, weight) in enumerate([(long, short, cosine), (short, long, sine)]):
        entries = arcs[..., place, place]
        entries[..., 3], entries[..., 4] = along * weight**2, across * weight**2
        entries[..., _S], entries[..., _C] = ratio[:, None] * weight**2, -2 * short * weight**2
    arcs[..., 5, 0, 1] = arcs[..., 5, 1, 0] = (long - short) * cosine * sine
    arcs[..., _U, :, :] = -arcs[..., _U_MINUS_W, :, :]
    arcs[..., -1, 0, 0], arcs[..., -1, 1, 1] = -1, np.where(whole, -1, 1)
    unknowns = np.column_stack([index[:, : _C + 1].repeat(2, axis=0), index[:, _ENDS].ravel()])
    return Blocks(unknowns, arcs.reshape(count, 2 * users, -1, 2, 2))


def _cold_start(problem: Problem, ratio: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return a strictly feasible y with w = 0, in which all users have one part of the normal."""
    count, users = weights.shape
    own = np.zeros((count, users, _PER_USER))
    own[..., _S] = s = 1 / (users * weights)
    own[..., _U] = own[..., _U_MINUS_W] = 4 * s[..., None] * _NOISE
    own[..., _C] = ratio * s / 4
    own[..., _ENDS] = own[..., _C, None] / 2
    strength = (np.abs(problem.gains[0]) ** 2).sum(axis=-1)
    prices = (4 * s[..., None] * strength).sum(axis=1)[:, None] * problem.cells
    return np.hstack([own.reshape(count, -1), prices.max(axis=2)])


def _warm_start(hints: Duals, cells: np.ndarray, turn: np.ndarray, arcs: Blocks) -> np.ndarray:
    """What is feasible for a sector is so for any part of it, with new multipliers for the ends."""
    count, users = turn.shape
    own = np.empty((count, users, _PER_USER))
    for place, vectors in (_U, hints.u), (_U_MINUS_W, hints.u - hints.w):
        odd = vectors[..., 1] * turn.real + vectors[..., 2] * turn.imag
        mixed = vectors[..., 2] * turn.real - vectors[..., 1] * turn.imag
        own[..., place] = np.stack([vectors[..., 0] + odd, vectors[..., 0] - odd, mixed], axis=-1)
    own[..., _S], own[..., _C] = hints.s, hints.c
    matrices = arcs.matrices.reshape(count, users, 2, -1, 4)[..., :-1, :]
    demands = (own[:, :, None, None, : _C + 1] @ matrices)[..., 0, :]
    first, mixed, _, second = np.moveaxis(demands, -1, 0)
    room = np.maximum(first * second - mixed**2, 0) / np.abs(first + second)
    is_arc = (cells[..., [HALF_WIDTH]] < np.pi) & (first > second)
    own[..., _ENDS] = np.where(is_arc, (first - second) / 2, 0) + np.nan_to_num(room) / 3
    return np.hstack([own.reshape(count, -1), hints.prices])


def _as_vectors(entries: np.ndarray, turn: np.ndarray) -> np.ndarray:
    along, across, mixed = np.moveaxis(entries, -1, 0)
    odd = (along - across) / 2
    real, imaginary = odd * turn.real - mixed * turn.imag, odd * turn.imag + mixed * turn.real
    return np.stack(np.broadcast_arrays((along + across) / 2, real, imaginary), axis=-1)
