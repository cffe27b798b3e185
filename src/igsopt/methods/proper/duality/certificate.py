"""Turn any uplink powers into a proven bound on (P1.1), whoever chose them.

Give user k the uplink power q_k, and each budget a noise mu_g, with sum q = sum mu. The best uplink
SINR of user k is q_k h A_k^-1 h^H, where h is its channel and A_k = A_t - q_k h^H h, with the A_t
and the antennas' noises n of `receivers.py`.

By weak duality no downlink gives every user more than its uplink SINR (Yu and Lan, 2007). So r* is
at most the largest uplink rate / share. No inverse is trusted: for any vector x,

    h A^-1 h^H <= 2 Re(h x) - x^H A x + |h^H - A x|^2 / min n.
"""

import numpy as np

from igsopt.methods.proper.duality.receivers import antenna_noises, interfering
from igsopt.model.problem import Problem

_ROUNDING = 4 * np.finfo(float).eps


def uplink_bound(
    problem: Problem, powers: np.ndarray, noises: np.ndarray, beams: np.ndarray, heard: np.ndarray
) -> np.ndarray:
    """Return the bound, (B,), or NaN, with the arguments of `highest_sinrs`."""
    sinr = highest_sinrs(problem, powers, noises, beams, heard)
    # Raising all powers by a factor, to the sum of the noises, raises no SINR by more.
    sinr *= np.maximum(noises.sum(axis=1) / powers.sum(axis=1), 1)[:, None]
    return (np.log1p(sinr) / problem.shares).max(axis=1) / np.log(2) * (1 + 1e-13)


def highest_sinrs(
    problem: Problem, powers: np.ndarray, noises: np.ndarray, beams: np.ndarray, heard: np.ndarray
) -> np.ndarray:
    """Bound each uplink SINR, (B, K), or give NaN. It is tight for the best receivers as beams.

    Args:
        powers, noises: q, (B, K), and mu, (B, G).
        beams: (B, K, M), of any length and phase such that h x is real.
        heard: `problem.heard(beams)`.
    """
    users, antennas = beams.shape[1:]
    rows = problem.links[:, :, :, 0]
    noise = antenna_noises(problem, powers, noises)[:, problem.serving]
    signal, length = heard.diagonal(0, 1, 2).real, np.vecdot(beams, beams).real
    weighted, loaded = heard * (powers[..., None] * interfering(problem)), noise * beams
    energy = (np.vecdot(beams, loaded) + np.vecdot(heard.mT, weighted.mT)).real  # x^H A x
    scale = signal / energy  # The best multiple of each beam.
    # Conjugated, so that no channel is: (h^H - A x)^* = h - (n x^* + sum_i weighted_i^* h_i).
    back = weighted.conj().mT
    if problem.broadcast:
        leaked = back @ rows[:, :, 0]
    else:
        leaked = (back[:, :, None] @ problem.gains.swapaxes(1, 2))[:, :, 0]
    leaked += loaded.conj()
    residual = problem.direct - scale[..., None] * leaked

    # Each h_i x may be off by `slip` |h_i| |x|, and `norm` is at least the norm of A.
    slip, strength = _ROUNDING * (antennas + users), np.vecdot(rows, rows).real
    received = (1 + problem.distortion.received) * (powers[..., None] * strength).sum(axis=1)
    norm = noise.max(axis=-1) + received[:, problem.serving]
    size = np.sqrt(length) * scale
    miss = np.sqrt(np.vecdot(residual, residual).real) + slip * norm * size
    inverse, own = signal * scale, strength[:, np.arange(users), problem.serving]
    rounding = slip * (inverse + 4 * size * np.sqrt(norm * inverse + own))
    sinr = powers * (inverse + miss**2 / noise.min(axis=-1) + rounding)
    valid = (powers > 0).all(axis=1) & (noises > 0).all(axis=1) & (scale > 0).all(axis=1)
    return np.where(valid[:, None], sinr, np.nan)
