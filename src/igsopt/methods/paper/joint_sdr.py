"""The joint SDR baseline of Fig. 3 (K = 2, M = 1): relax (P1) itself, then randomize.

With powers c and pseudo-variances q, R_k = log2(N_k / D_k) / 2, where N_k and D_k are quadratic.
`joint_relaxation.py` lifts [1, c] to C and q to Q; this module turns C and Q back into a design.
"""

import numpy as np

from igsopt.methods.case import Case, Refusal
from igsopt.methods.method import Method
from igsopt.methods.paper.improper_beams import widely_linear
from igsopt.methods.paper.two_links import needs_two_single_antenna_links
from igsopt.methods.settings import Settings
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Earlier, Solution
from igsopt.solvers import progress
from igsopt.solvers.small_matrices import in_chunks, squared_magnitude

_CHUNK_SAMPLES = 20_000  # at a time, to keep working memory flat


class JointSdr(Method):
    name = "joint-sdr"
    about = "a rounded relaxation of the whole problem. Its bound holds for every design."
    settings = ("seed", "trials")

    def refuses(self, case: Case) -> Refusal | None:
        return needs_two_single_antenna_links(case)

    def milliseconds(self, case: Case) -> float:
        return 0.4

    def design(self, problem: Problem, earlier: Earlier, settings: Settings) -> Solution:
        return _relax_and_sample(problem, settings)


def _relax_and_sample(problem: Problem, settings: Settings) -> Solution:
    """Return the best sample, with the relaxation's value as the bound."""
    from igsopt.methods.paper.joint_relaxation import solve_relaxation  # It loads Numba.

    normal = np.random.default_rng(settings.seed).normal(size=(settings.trials, 7)).T
    real, complex_ = normal[:3], (normal[3:5] + 1j * normal[5:]) / np.sqrt(2)
    squares, count = np.multiply(problem.gains, problem.gains)[..., 0], len(problem.shares)
    lifted, pseudo, bound = solve_relaxation(
        squares, problem.shares, problem.broadcast, problem.interference_free_bound
    )
    (power_root, _), (pseudo_root, principal) = _root(lifted), _root(pseudo)
    power, z = np.zeros((count, 2)), np.zeros((count, 2), complex)
    for index in progress.in_turn(in_chunks(np.arange(count), _CHUNK_SAMPLES // settings.trials)):
        # The mean of c with the principal component of Q, the same without Q, then the samples.
        mean, main = lifted[index, :, :1], principal[index]
        sample = np.concatenate([mean, mean, power_root[index] @ real], axis=-1)
        q = np.concatenate([main, 0 * main, pseudo_root[index] @ complex_], axis=-1)
        q *= 1 / sample[:, :1]
        c = np.minimum(np.abs(sample[:, 1:] / sample[:, :1]), 1)
        if problem.broadcast:
            c /= np.maximum(c.sum(axis=1, keepdims=True), 1)
        ratio = q * (1 / np.maximum(np.maximum(np.sqrt(squared_magnitude(q)), c), 1e-300))
        winner = _values(squares[index], problem.shares[index], c, ratio * c).argmax(axis=1)
        each = np.arange(len(index))
        power[index], z[index] = c[each, :, winner], ratio[each, :, winner]
    a, b = widely_linear(np.sqrt(power)[..., None], z)
    return Solution(Signals.of_beams(a, b), bound)


def _root(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the Hermitian square roots and the principal components, as columns."""
    values, vectors = np.linalg.eigh(matrices)
    scaled = vectors * np.sqrt(np.maximum(values, 0))[:, None]
    return scaled @ vectors.conj().mT, scaled[..., -1:]


def _values(squares: np.ndarray, shares: np.ndarray, c: np.ndarray, q: np.ndarray) -> np.ndarray:
    """Return R, (B, L), for the candidates c and q, (B, 2, L), and the squared channels."""
    links = np.concatenate([squares, squares * (1 - np.eye(2))], axis=1)
    determinants = np.maximum((1 + np.abs(links) @ c) ** 2 - squared_magnitude(links @ q), 1)
    return (np.log2(determinants[:, :2] / determinants[:, 2:]) / (2 * shares[..., None])).min(
        axis=1
    )
