"""The cells of the search: for each receiver, a sector of the shapes of its interference.

A real 2 x 2 covariance with the variance c and the pseudo-variance p is the vector (c, Re p, Im p).
It is root (cosh d, sinh d cos a, sinh d sin a) with root = sqrt(c^2 - |p|^2). Its shape is the
depth d = artanh|p / c| and the angle a. A cell is an array (..., K, 4) of these four columns.
"""

import numpy as np

from igsopt.model.problem import Problem

INNER, OUTER, ANGLE, HALF_WIDTH = range(4)
_UP = 1 + 1e-12


def whole_discs(problem: Problem) -> np.ndarray:
    """Return the cell, (1, K, 4), that holds every design of one draw.

    Interference of the power I has |p| <= I and c = 1 + I, so d <= ln(1 + 2 I) / 2.
    """
    strength = (np.abs(problem.links[0]) ** 2).sum(axis=(-2, -1))
    serves_others = problem.cells.sum(axis=1) - problem.cells.T > 0
    cell = np.zeros((1, len(strength), 4))
    cell[..., OUTER] = np.log1p(2 * (strength * serves_others).sum(axis=1)) / 2 * _UP
    cell[..., HALF_WIDTH] = np.pi
    return cell


def extents(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return half of each sector's hyperbolic length, in depth and in angle. Both are (..., K)."""
    inner, outer, _, half_width = np.moveaxis(cells, -1, 0)
    across = np.arcsinh(np.sinh((inner + outer) / 2) * np.sin(np.minimum(half_width, np.pi / 2)))
    is_disc = (inner == 0) & (half_width == np.pi)
    return np.where(is_disc, outer, (outer - inner) / 2), np.where(is_disc, 0, across)


def split(cells: np.ndarray, users: np.ndarray, in_depth: np.ndarray) -> np.ndarray:
    """Halve one user's sector in each of B cells, across its longer side. Return (B, 2, K, 4).

    Turning all signals by one phase turns every angle, and changes no rate. So where all sectors
    are whole discs, the ring that comes off one of them is needed only at the angle 0.
    """
    each, halves = np.arange(len(cells)), np.stack([cells, cells], axis=1)
    inner, outer, angle, half_width = cells[each, users].T
    middle, quarter = (inner + outer) / 2, half_width / 2
    ring_width = np.where((cells[..., HALF_WIDTH] == np.pi).all(axis=1), 0, half_width)
    by_depth = [[inner, middle, angle, half_width], [middle, outer, angle, ring_width]]
    by_angle = [[inner, outer, angle + side * quarter, quarter] for side in (-1, 1)]
    halves[each, :, users] = np.where(in_depth, by_depth, by_angle).transpose(2, 0, 1)
    return halves
