"""Algorithm 2 as users write it: literally in CVXPY, and on Clarabel directly.

Both bisect to `TOLERANCE` on one interference channel with unit-power gains (K, K, M) and equal
shares, and neither uses igsopt. They return r*, r* + tau_sdr and the R after randomization.
"""

from collections.abc import Callable
from functools import cache

import clarabel
import cvxpy as cp
import numpy as np
from scipy.sparse import csc_matrix

TOLERANCE = 1e-6

# Returns a solution at a target, or None where the target is out of reach.
Step = Callable[[np.ndarray, float], np.ndarray | None]


def literal_cvxpy(gains: np.ndarray) -> tuple[float, float, float]:
    """Rebuild (P1.2) and (P1.6) at every step, with complex variables."""
    return _algorithm_2(gains, _beams_cvxpy, _lift_cvxpy)


def direct_clarabel(gains: np.ndarray) -> tuple[float, float, float]:
    """Hand Clarabel the cone data, with no modelling layer."""
    return _algorithm_2(gains, _beams_clarabel, _lift_clarabel)


def _algorithm_2(gains: np.ndarray, beams_at: Step, lift_at: Step) -> tuple[float, float, float]:
    users = len(gains)
    others = 1 - np.eye(users)
    alone = users * np.log2(1 + (np.abs(gains.diagonal()) ** 2).sum(axis=0)).min()
    rate, beams = _bisect(lambda r: beams_at(gains, 2 ** (r / users) - 1), alone)
    assert beams is not None
    squares = (gains * beams).sum(axis=-1) ** 2
    rows = np.stack([squares, squares * others])
    rows /= 1 + np.abs(rows).sum(axis=-1, keepdims=True)  # m_k^H, then w_k^H
    most = -users / 2 * np.log2(1 - np.abs(rows[1]).sum(axis=-1) ** 2).max()
    gain, lifted = _bisect(lambda tau: lift_at(rows, 4 ** (tau / users)), most)
    if lifted is None:
        return rate, rate, rate
    values, vectors = np.linalg.eigh(lifted)
    factor = vectors * np.sqrt(values.clip(0))
    z = factor[:, -1:]
    if values[-2] > 1e-6 * values[-1]:
        normal = np.random.default_rng(0).normal(size=(users, 2000)).view(complex)
        z = np.hstack([z, factor @ normal / np.sqrt(2)])
    left = 1 - np.abs(rows @ (z / np.maximum(np.abs(z), 1))) ** 2
    return (
        rate,
        rate + gain,
        rate + max(0, users / 2 * np.log2(left[0] / left[1]).min(axis=0).max()),
    )


def _bisect(
    solve: Callable[[float], np.ndarray | None], high: float
) -> tuple[float, np.ndarray | None]:
    low, best = 0.0, None
    while high - low > TOLERANCE:
        middle = (low + high) / 2
        if (found := solve(middle)) is None:
            high = middle
        else:
            low, best = middle, found
    return low, best


def _solved(problem: cp.Problem) -> bool:
    try:
        problem.solve(solver="CLARABEL", max_threads=1)
    except cp.SolverError:
        return False  # The usual script's guess, and one reason for igsopt's certificates.
    return problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)


def _beams_cvxpy(gains: np.ndarray, sinr: float) -> np.ndarray | None:
    users, _, antennas = gains.shape
    t = [cp.Variable(antennas, complex=True) for _ in range(users)]
    constraints = []
    for k in range(users):
        clutter = cp.hstack([1, *(gains[k, j] @ t[j] for j in range(users) if j != k)])
        signal = gains[k, k] @ t[k]
        constraints += [cp.norm(clutter) <= cp.real(signal) / np.sqrt(sinr), cp.imag(signal) == 0]
        constraints += [cp.norm(t[k]) <= 1]
    return (
        np.array([x.value for x in t]) if _solved(cp.Problem(cp.Minimize(0), constraints)) else None
    )


def _lift_cvxpy(rows: np.ndarray, ratio: float) -> np.ndarray | None:
    users = rows.shape[1]
    z = cp.Variable((users, users), hermitian=True)
    constraints = [z >> 0, *(cp.real(z[k, k]) <= 1 for k in range(1, users))]
    for pair in rows.swapaxes(0, 1):
        m, w = (cp.real(cp.trace(np.outer(row.conj(), row) @ z)) for row in pair)
        constraints.append(1 - m >= ratio * (1 - w))
    problem = cp.Problem(cp.Minimize(cp.real(z[0, 0])), constraints)
    return z.value if _solved(problem) and problem.value <= 1 else None


@cache
def _no_quadratic_cost(size: int) -> csc_matrix:
    return csc_matrix((size, size))


def _least_cap(matrix: np.ndarray, limits: np.ndarray, cones: list) -> np.ndarray | None:
    """Minimize the last variable, a common cap. Return the others if it is at most 1."""
    size, settings = matrix.shape[1], clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    cost = np.arange(size) // (size - 1) * 1.0
    empty = _no_quadratic_cost(size)
    column, row = np.nonzero(matrix.T)
    starts = np.searchsorted(column, np.arange(size + 1))
    sparse = csc_matrix((matrix[row, column], row, starts), matrix.shape)
    result = clarabel.DefaultSolver(empty, cost, sparse, limits, cones, settings).solve()
    reached = str(result.status) in ("Solved", "AlmostSolved") and result.x[-1] <= 1
    return np.array(result.x[:-1]) if reached else None


def _beams_clarabel(gains: np.ndarray, sinr: float) -> np.ndarray | None:
    users, _, antennas = gains.shape
    own, size = np.arange(users), 2 * users * antennas
    links = np.zeros((users, users + 1, users, antennas), complex)
    links[:, own + 1, own] = gains * (1 - np.eye(users))[..., None]
    links[own, 0, own] = gains[own, own] / np.sqrt(sinr)
    # A cone is: Re(signal), noise, then the real and imaginary part of each leak.
    rates = np.stack([links.conj().view(float), (1j * links.conj()).view(float)], axis=2)
    rates[:, 0, 1] = 0
    matrix = np.zeros((users * (2 * users + 2 + 2 * antennas + 1), size + 1))
    split, limits = users * (2 * users + 2), np.zeros(len(matrix))
    matrix[:split, :-1], limits[1 : split : 2 * users + 2] = -rates.reshape(split, size), 1
    powers = matrix[split:].reshape(users, 2 * antennas + 1, size + 1)
    powers[:, 0, -1], powers[:, 1:, :-1] = -1, -np.eye(size).reshape(users, -1, size)
    cones = [
        clarabel.SecondOrderConeT(n) for n in [2 * users + 2] * users + [2 * antennas + 1] * users
    ]
    found = _least_cap(matrix, limits, cones)
    return None if found is None else found.view(complex).reshape(users, antennas)


@cache
def _embedding(users: int) -> np.ndarray:
    """Map Re Z + Im Z, flattened, to Clarabel's triangle of [[Re Z, -Im Z], [Im Z, Re Z]]."""
    basis = np.eye(users * users).reshape(-1, users, users)
    re, im = (basis + basis.mT) / 2, (basis - basis.mT) / 2
    row, column = np.tril_indices(2 * users)
    return (np.block([[re, -im], [im, re]])[:, row, column] * np.where(row == column, 1, 2**0.5)).T


def _lift_clarabel(rows: np.ndarray, ratio: float) -> np.ndarray | None:
    users = rows.shape[1]
    outer = rows.conj()[..., :, None] * rows[..., None, :]
    rates, embedding = (outer[0] - ratio * outer[1]).reshape(users, -1), _embedding(users)
    matrix = np.zeros((2 * users + len(embedding), users * users + 1))
    matrix[:users, :-1], matrix[2 * users :, :-1] = rates.real + rates.imag, -embedding
    matrix[users + np.arange(users), (users + 1) * np.arange(users)] = 1
    matrix[users : 2 * users, -1] = -1
    limits = (1 - ratio) * (np.arange(len(matrix)) < users)
    cones = [clarabel.NonnegativeConeT(2 * users), clarabel.PSDTriangleConeT(2 * users)]
    if (found := _least_cap(matrix, limits, cones)) is None:
        return None
    packed = found.reshape(users, users)
    return (0.5 + 0.5j) * packed + (0.5 - 0.5j) * packed.T
