"""The joint SDR baseline of Fig. 3 (K = 2, M = 1): relax (P1) itself, then randomize.

With powers c and pseudo-variances q, R_k = log2(N_k / D_k) / 2, where N_k and D_k are quadratic.
`joint_relaxation.py` lifts [1, c] to C and q to Q; this module turns C and Q back into a design.
"""

import numpy as np

from igsopt.methods.baselines.joint_relaxation import solve_relaxation
from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.problem import Earlier, Problem, Solution, one_stream
from igsopt.methods.settings import Settings
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import squared_magnitude


def design(problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
    """Return the best sample, with the relaxation's value as the bound."""
    normal = np.random.default_rng(settings.seed).normal(size=(settings.trials, 7)).T
    real, complex_ = normal[:3], (normal[3:5] + 1j * normal[5:]) / np.sqrt(2)
    count, ceilings = len(problem.shares), problem.interference_free_bound
    power, z, bound = np.zeros((count, 2)), np.zeros((count, 2), complex), np.zeros(count)
    for draw, (gains, shares) in enumerate(zip(problem.gains[..., 0], problem.shares, strict=True)):
        progress.report(draw / count)
        squares = gains * gains
        lifted, pseudo, bound[draw] = solve_relaxation(
            squares, shares, problem.broadcast, ceilings[draw]
        )
        (power_root, _), (pseudo_root, principal) = _root(lifted), _root(pseudo)
        # The mean of c with the principal component of Q, the same without Q, then the samples.
        sample = np.column_stack([lifted[0], lifted[0], power_root @ real])
        c = np.minimum(np.abs(sample[1:] / sample[0]), 1)
        q = np.column_stack([principal, np.zeros(2), pseudo_root @ complex_]) / sample[0]
        if problem.broadcast:
            c /= np.maximum(c.sum(axis=0), 1)
        ratio = q / np.maximum(np.maximum(np.abs(q), c), 1e-300)
        winner = _values(squares, shares, c, ratio * c).argmax()
        power[draw], z[draw] = c[:, winner], ratio[:, winner]
    a, b = widely_linear(np.sqrt(power)[..., None], z)
    return Solution(one_stream(a, b), bound)


def _root(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the Hermitian square root and the principal component."""
    values, vectors = np.linalg.eigh(matrix)
    scaled = vectors * np.sqrt(np.maximum(values, 0))
    return scaled @ vectors.conj().T, scaled[:, -1]


def _values(squares: np.ndarray, shares: np.ndarray, c: np.ndarray, q: np.ndarray) -> np.ndarray:
    """Return R, (L,), for the candidates c and q, (2, L), and the squared channels, (2, 2)."""
    links = np.vstack([squares, squares * (1 - np.eye(2))])
    determinants = np.maximum((1 + np.abs(links) @ c) ** 2 - squared_magnitude(links @ q), 1)
    return (np.log2(determinants[:2] / determinants[2:]) / (2 * shares[:, None])).min(axis=0)
