"""Turn any uplink powers into a proven bound on (P1.1), whoever chose them.

Give user k the uplink power q_k, and each budget a noise mu_g, with sum q = sum mu. The best uplink
SINR of user k is q_k h A_k^-1 h^H, where h is its channel and A_k = A_t - q_k h^H h, with the A_t
and the antennas' noises n of `receivers.py`.

By weak duality no downlink gives every user more than its uplink SINR (Yu and Lan, 2007). So r* is
at most the largest uplink rate / share. No inverse is trusted.
With A = sum_i c_i h_i^H h_i + diag(n), any numbers u_i give

    h A^-1 h^H <= sum_i c_i |u_i|^2 + sum_m |h^H - sum_i c_i u_i h_i^H|_m^2 / n_m,

which is tight for u_i = h_i A^-1 h^H. Each antenna has its own term, since the n of an idle site is
nearly 0.
"""

import numpy as np

from igsopt.methods.proper.duality.receivers import antenna_noises, interfering
from igsopt.model.problem import Problem
from igsopt.solvers.small_matrices import squared_magnitude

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
    noise = antenna_noises(problem, powers, noises)[:, problem.serving]
    weighted = heard * (powers[..., None] * interfering(problem))
    leaked = np.vecdot(heard.mT, weighted.mT).real
    energy = leaked + np.vecdot(beams, noise * beams).real  # x^H A x
    scale = heard.diagonal(0, 1, 2).real / energy  # The best multiple of each beam gives the u.
    leaked = leaked * scale**2
    # Conjugated, so that no channel is.
    back = weighted.conj().mT * scale[..., None]
    if problem.broadcast:
        explained = back @ problem.links[:, :, 0, 0]
    else:
        explained = (back[:, :, None] @ problem.gains.swapaxes(1, 2))[:, :, 0]
    rest = np.abs(problem.direct - explained)

    # The terms of that sum over i are rounded, and Cauchy-Schwarz bounds their sizes.
    slip = _ROUNDING * (users + 4)
    received = (powers[..., None, None] * squared_magnitude(problem.links[:, :, :, 0])).sum(axis=1)
    sizes = np.sqrt((1 + problem.distortion.received) * received)[:, problem.serving]
    rest += slip * np.sqrt(leaked)[..., None] * sizes
    sinr = powers * (leaked + np.vecdot(rest, rest / noise)) * (1 + slip + _ROUNDING * antennas)
    valid = (powers > 0).all(axis=1) & (noises > 0).all(axis=1) & (scale > 0).all(axis=1)
    return np.where(valid[:, None], sinr, np.nan)
