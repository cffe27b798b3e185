"""Lemma 1: the pseudo-covariances that go with a rank-one covariance."""

import numpy as np

from igsopt.solvers.small_matrices import squared_magnitude


def widely_linear(beams: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a and b, (B, K, M), with covariance t t^H and pseudo-covariance z t t^T."""
    straight = np.sqrt((1 + np.sqrt(np.maximum(1 - squared_magnitude(z), 0))) / 2)
    return beams * straight[..., None], np.multiply(beams, (z / (2 * straight))[..., None])
