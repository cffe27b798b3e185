"""The boundary of a two-user rate region when operating points may share time."""

import numpy as np


def time_sharing_value(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return the R, (P,), of each profile in `shares`, (P, 2), on the hull of `points`, (N, 2).

    The hull is the set below all its supporting lines with non-negative normals.
    """
    steps = (points[:, None] - points).reshape(-1, 2)
    edges = steps[(steps[:, 0] > 0) & (steps[:, 1] < 0)]
    normals = np.vstack([np.eye(2), np.abs(edges[:, ::-1])])
    support, along = (normals @ points.T).max(axis=1), shares @ normals.T
    return np.divide(support, along, out=np.full(along.shape, np.inf), where=along > 0).min(axis=1)
