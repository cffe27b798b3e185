"""Algorithm 1: Gaussian randomization for (P1.5)."""

import numpy as np

from igsopt.methods.paper.candidates import Candidates
from igsopt.methods.paper.relaxation import Relaxation
from igsopt.methods.settings import Settings
from igsopt.solvers.small_matrices import in_chunks, real_form

SAMPLING = ("seed", "trials", "sample_variance")
_CHUNK_ELEMENTS = 50_000  # of all samples at a time, which then stay in the processor's cache


def algorithm_1(
    relaxation: Relaxation, draws: np.ndarray, settings: Settings, keep: int = 1
) -> Candidates:
    """Return the `keep` best of L = `trials` samples, for some draws of a solved (P1.5-SDR')."""
    scaled, vectors = relaxation.components
    # The Hermitian root is continuous in Z; the phases of eigenvectors are not.
    roots = real_form(scaled @ vectors.conj().mT)
    # All draws share these, so that a draw's result does not depend on its batch.
    normal = np.random.default_rng(settings.seed).normal(size=(settings.trials, scaled.shape[1], 2))
    standard = normal.T.reshape(-1, settings.trials) * np.sqrt(settings.sample_variance / 2)

    best = []
    for index in in_chunks(draws, _CHUNK_ELEMENTS // standard.size):
        # Lines 1 to 3: draw xi_l from CN(0, Z), and clip it to a feasible z_l.
        samples = Candidates.of(relaxation, index, roots[index] @ standard)
        # Line 4: choose the l with the highest objective.
        best.append(samples.best(keep))
    return Candidates(*map(np.concatenate, zip(*best, strict=True)))
