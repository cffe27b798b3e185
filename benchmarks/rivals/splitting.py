"""Rate splitting on broadcast draws h, (B, K, M). The last of the K + 1 beams is the common one."""

import numpy as np

from benchmarks.rivals.arrays import diagonal, power, split_value, stands_still, unit

_STEP = 0.3  # of the multipliers' logarithms


def _start(h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the channels in their span, and beams with half of the power on the common stream."""
    users = h.shape[1]
    if h.shape[2] > users:
        h = np.linalg.qr(h.conj().mT).R.conj().mT
    private = h.conj().mT @ np.linalg.inv(h @ h.conj().mT + 2 * users * np.eye(users))
    private = unit(private / np.linalg.norm(private, axis=1, keepdims=True))
    common = np.linalg.svd(h, full_matrices=False).Vh[:, :1].conj().mT
    return h, unit(np.concatenate([private, common], axis=-1))


def _rate_bound(
    weight: np.ndarray, receiver: np.ndarray, own: np.ndarray, total: np.ndarray
) -> np.ndarray:
    error = 1 - 2 * (receiver.conj() * own).real + power(receiver) * total
    return np.log(weight) + 1 - weight * error


def _raised_where_low(multipliers: np.ndarray, rates: np.ndarray, level: np.ndarray) -> np.ndarray:
    return multipliers * np.exp(np.clip(_STEP * (level[:, None] - rates), -1, 1))


def least_rate(h: np.ndarray) -> np.ndarray:
    """Fractional programming with closed-form beams, after Fang and Mao, here for max-min."""
    h, beams = _start(h)
    count, users, antennas = h.shape
    columns, best, history = h.conj().mT, np.zeros(count), []
    on_private, on_common = np.ones((count, users)), np.full((count, users), 1 / users)
    for _ in range(300):
        heard = h @ beams
        own, shared = diagonal(heard[..., :-1]), heard[..., -1]
        total = 1 + power(heard[..., :-1]).sum(axis=-1)
        with_common = total + power(shared)
        receiver, weight = own / total, total / (total - power(own))
        common_receiver, common_weight = shared / with_common, with_common / total
        history.append(split_value(np.log2(weight), np.log2(common_weight), max_min=True))
        best = np.maximum(best, history[-1])
        if stands_still(history, best):
            break
        for _ in range(3):
            common_price = on_common * common_weight * power(common_receiver)
            price = on_private * weight * power(receiver) + common_price
            loading = price.sum(axis=-1)[:, None, None] * np.eye(antennas)
            wanted = columns * (on_private * weight * receiver)[:, None]
            private = np.linalg.solve(columns * price[:, None] @ h + loading, wanted)
            wanted = columns @ (on_common * common_weight * common_receiver)[..., None]
            common = np.linalg.solve(columns * common_price[:, None] @ h + loading, wanted)
            beams = np.concatenate([private, common], axis=-1)

            heard = h @ beams
            own, shared = diagonal(heard[..., :-1]), heard[..., -1]
            total = power(beams).sum(axis=(1, 2))[:, None] + power(heard[..., :-1]).sum(axis=-1)
            rates = _rate_bound(weight, receiver, own, total)
            decoded = _rate_bound(common_weight, common_receiver, shared, total + power(shared))
            carried = np.vecdot(on_common, decoded)
            level = (np.vecdot(on_private, rates) + carried) / on_private.sum(axis=-1)
            on_private = _raised_where_low(on_private, rates, level).clip(1e-6, 1)
            on_common = _raised_where_low(on_common, decoded, carried) + 1e-6
            on_common /= on_common.sum(axis=-1, keepdims=True)
        beams = unit(beams)
    return best


def sum_rate(h: np.ndarray) -> np.ndarray:
    """Generalized power iteration with a soft minimum, after Park, Choi, Lee and others."""
    h, beams = _start(h)
    columns, best, last = h.conj().mT, np.zeros(len(h)), np.zeros(len(h))
    for _ in range(100):
        heard = h @ beams
        total = 1 + power(heard[..., :-1]).sum(axis=-1)
        noise, with_common = total - power(diagonal(heard[..., :-1])), total + power(heard[..., -1])
        decoded = np.log2(with_common / total)
        value = split_value(np.log2(total / noise), decoded, max_min=False)
        best = np.maximum(best, value)
        if (abs(value - last) < 1e-5 * value).all():
            break
        last = value
        softmin = np.exp(2 * (decoded.min(axis=-1, keepdims=True) - decoded))
        softmin /= softmin.sum(axis=-1, keepdims=True)
        above, below = 1 / total + softmin / with_common, 1 / noise + softmin / total
        all_above, all_below = (x.sum(axis=-1)[:, None, None] for x in (above, below))
        inverse = np.linalg.inv(columns * below[:, None] @ h + all_below * np.eye(h.shape[2]))
        raised = columns @ (above[..., None] * heard[..., :-1]) + all_above * beams[..., :-1]
        private, own = inverse @ raised, inverse @ columns
        # Each user's own term leaves its matrix, by the Sherman-Morrison formula.
        share = (h.mT * private).sum(axis=1) / (noise - (h.mT * own).sum(axis=1).real)
        private += own * share[:, None]
        common = columns @ ((softmin / with_common)[..., None] * heard[..., -1:])
        common = (common + all_above * beams[..., -1:]) / all_below
        beams = unit(np.concatenate([private, common], axis=-1))
    return best
