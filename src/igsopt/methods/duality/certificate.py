"""Turn any uplink powers into a proven bound on (P1.1), whoever chose them.

Give user k the uplink power q_k, and transmitter t the noise mu_t, with sum q = sum mu. The best
uplink SINR of user k is q_k h A_k^-1 h^H, where h is its channel and

    A_k = mu_t I + sum_{i != k} q_i h_it^H h_it,      t = serving[k].

By weak duality no downlink gives every user more than its uplink SINR (Yu and Lan, 2007). So r* is
at most the largest uplink rate / share. No inverse is trusted: for any vector x,

    h A^-1 h^H <= 2 Re(h x) - x^H A x + |h^H - A x|^2 / mu_t.
"""

import numpy as np

from igsopt.methods.problem import Problem

_ROUNDING = 4 * np.finfo(float).eps


def uplink_bound(
    problem: Problem, powers: np.ndarray, noises: np.ndarray, beams: np.ndarray, heard: np.ndarray
) -> np.ndarray:
    """Return the bound, (B,), or NaN. It is tight if the beams are the uplink's best receivers.

    Args:
        powers, noises: q, (B, K), and mu, (B, T).
        beams: (B, K, M), of any length and phase such that h x is real.
        heard: `problem.heard(beams)`.
    """
    users, antennas = beams.shape[1:]
    rows, noise = problem.links[:, :, :, 0], noises[:, problem.serving]
    signal, length = heard.diagonal(0, 1, 2).real, np.vecdot(beams, beams).real
    weighted = heard * (powers[..., None] * (1 - np.eye(users)))
    energy = noise * length + np.vecdot(heard.mT, weighted.mT).real  # x^H A x
    scale = signal / energy  # The best multiple of each beam.
    # Conjugated, so that no channel is: (h^H - A x)^* = h - (mu x^* + sum_i weighted_i^* h_i).
    back = weighted.conj().mT
    if problem.broadcast:
        leaked = back @ rows[:, :, 0]
    else:
        leaked = (back[:, :, None] @ problem.gains.swapaxes(1, 2))[:, :, 0]
    leaked += noise[..., None] * beams.conj()
    residual = problem.direct - scale[..., None] * leaked

    # Each h_i x may be off by `slip` |h_i| |x|, and `loudness` is at least the norm of A.
    slip, strength = _ROUNDING * (antennas + users), np.vecdot(rows, rows).real
    loudness = noise + (powers[..., None] * strength).sum(axis=1)[:, problem.serving]
    size = np.sqrt(length) * scale
    miss = np.sqrt(np.vecdot(residual, residual).real) + slip * loudness * size
    inverse, own = signal * scale, strength[:, np.arange(users), problem.serving]
    inverse = (
        inverse + miss**2 / noise + slip * (inverse + 4 * size * np.sqrt(loudness * inverse + own))
    )
    # Raising all powers by a factor, to the sum of the noises, raises no SINR by more.
    sinr = powers * inverse * np.maximum(noises.sum(axis=1) / powers.sum(axis=1), 1)[:, None]
    bound = (np.log1p(sinr) / problem.shares).max(axis=1) / np.log(2) * (1 + 1e-13)
    valid = (powers > 0).all(axis=1) & (noises > 0).all(axis=1) & (scale > 0).all(axis=1)
    return np.where(valid, bound, np.nan)
