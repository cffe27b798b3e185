"""A design for channel errors by stochastic ascent of the mean value, for single-antenna receivers.

Beams are (B, J, 2, M): each stream sends two real symbols. A stream beyond the K users' is a common
one. Channels are (B, K, T, M), where T is 1 or K.
"""

import numpy as np

from benchmarks.rivals.arrays import power, split_value, unit

_STEPS, _SAMPLES = 120, 24
_PROPER = np.array([1, 1j])[:, None]


def sampled(
    estimate: np.ndarray, variance: float, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Return channels that may be the true ones, (B, count, K, T, M)."""
    errors = rng.normal(size=(count, *estimate.shape[1:], 2)).view(complex)[..., 0]
    return estimate[:, None] + np.sqrt(variance / 2) * errors


def value_and_slope(
    h: np.ndarray, beams: np.ndarray, max_min: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean value on `sampled` channels, (B,), and a direction in which it rises."""
    users, streams = h.shape[2], beams.shape[1]
    h = np.broadcast_to(h, (*h.shape[:3], streams, h.shape[-1])).transpose(0, 3, 1, 2, 4)
    heard = h @ beams.mT[:, :, None]  # (B, J, samples, K, 2)
    variances, pseudo = power(heard).sum(axis=-1), (heard * heard).sum(axis=-1)
    # Which streams a user hears: the private ones, those of the others, and all.
    private = (np.arange(streams) < users)[:, None, None] * np.ones(users)
    masks = [private, private - np.eye(streams, users)[:, None]]
    if streams > users:
        masks.append(np.ones(private.shape))
    totals = [1 + (variances * mask).sum(axis=1) for mask in masks]
    pseudo_totals = [(pseudo * mask).sum(axis=1) for mask in masks]
    determinants = [c * c - power(p) for c, p in zip(totals, pseudo_totals, strict=True)]
    own = np.log2(determinants[0] / determinants[1]) / 2
    common = np.log2(determinants[2 if streams > users else 0] / determinants[0]) / 2
    value = split_value(own, common, max_min)

    on_own = np.ones(own.shape)
    if max_min:
        on_own = (own <= value[..., None] + 1e-9).astype(float)
        on_own /= on_own.sum(axis=-1, keepdims=True)
    is_weakest = common == common.min(axis=-1, keepdims=True)
    on_common = is_weakest * on_own.max(axis=-1, keepdims=True) * (streams > users)
    along, across = np.zeros(variances.shape), np.zeros(pseudo.shape, complex)
    for place, weight in enumerate([on_own - on_common, -on_own, on_common][: len(masks)]):
        along += masks[place] * (weight * totals[place] / determinants[place])[:, None]
        across += masks[place] * (weight * pseudo_totals[place] / determinants[place])[:, None]
    slope = along[..., None] * heard - across[..., None] * heard.conj()
    return value.mean(axis=1), (slope.mT @ h.conj()).mean(axis=2)


def _ascend(
    estimate: np.ndarray, variance: float, beams: np.ndarray, max_min: bool, proper: bool
) -> np.ndarray:
    """Adam, with fresh samples in each step."""
    rng, mean, square = np.random.default_rng(0), np.zeros(()), np.zeros(())
    one_budget = (1, 2, 3) if estimate.shape[2] == 1 else (2, 3)
    for step in range(1, _STEPS + 1):
        slope = value_and_slope(sampled(estimate, variance, _SAMPLES, rng), beams, max_min)[1]
        if proper:
            slope = (slope[:, :, :1] - 1j * slope[:, :, 1:]) * _PROPER
        mean = 0.9 * mean + 0.1 * slope
        square = 0.99 * square + 0.01 * power(slope).sum(axis=(1, 2, 3), keepdims=True)
        beams = beams + 0.1 * (1 - step / _STEPS) * mean / np.sqrt(
            square / (1 - 0.99**step) + 1e-30
        )
        beams /= np.sqrt(np.maximum(power(beams).sum(axis=one_budget, keepdims=True), 1))
    return beams


def robust_beams(
    estimate: np.ndarray, variance: float, trusting: np.ndarray, max_min: bool, proper: bool
) -> np.ndarray:
    """Return the best of a few ascents, of which the first starts from the `trusting` beams."""
    count, users, _, antennas = estimate.shape
    draws, starts, other = np.arange(count), [trusting], trusting.copy()
    rows = estimate[:, np.arange(users), np.arange(users) % estimate.shape[2]]
    if trusting.shape[1] > users:  # Most power is on the common stream, after Joudeh and Clerckx.
        share = min(0.5, 3 / variance)
        private = unit(trusting[:, :users].reshape(count, users, -1))
        other[:, :users] = np.sqrt(share) * private.reshape(count, users, 2, antennas)
        other[:, users] = np.sqrt((1 - share) / 2) * _PROPER * np.linalg.svd(rows).Vh[:, :1].conj()
        starts.append(other)
    elif not max_min:  # Most power is on the strongest user.
        best = power(rows).sum(axis=-1).argmax(axis=1)
        other *= 0.01
        other[draws, best] = 0.7 * _PROPER * unit(rows[draws, best, None].conj())
        starts.append(other)
    if not proper:
        starts.append(trusting * np.array([np.sqrt(2), 0.01])[:, None])
    found = [_ascend(estimate, variance, start, max_min, proper) for start in starts]
    h = sampled(estimate, variance, 100, np.random.default_rng(1))
    values = [value_and_slope(h, beams, max_min)[0] for beams in found]
    return np.stack(found)[np.argmax(values, axis=0), draws]
