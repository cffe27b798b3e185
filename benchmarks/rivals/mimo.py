"""Scripts for receivers with several antennas."""

from itertools import combinations

import numpy as np

from benchmarks.rivals.arrays import stands_still, unit


def least_rate(h: np.ndarray) -> np.ndarray:
    """WMMSE on broadcast draws, (B, K, N, M), with weights that rise for the weaker users."""
    count, users, n, antennas = h.shape
    rows, each = h.reshape(count, -1, antennas), np.arange(users)
    loaded = rows @ rows.conj().mT + users * n * np.eye(users * n)
    beams = unit(rows.conj().mT @ np.linalg.inv(loaded))
    weights, best, history = np.ones((count, users)), np.zeros(count), []
    for _ in range(500):
        heard = (rows @ beams).reshape(count, users, n, -1)
        own = heard.reshape(count, users, n, users, n)[:, each, :, each].swapaxes(0, 1)
        receivers = np.linalg.solve(np.eye(n) + heard @ heard.conj().mT, own)
        accuracy = np.linalg.inv(np.eye(n) - receivers.conj().mT @ own)
        rates = np.linalg.slogdet(accuracy)[1] / np.log(2)
        history.append(rates.min(axis=-1))
        best = np.maximum(best, history[-1])
        if stands_still(history, best):
            break
        push = np.clip(0.3 * (rates.mean(axis=-1, keepdims=True) - rates), -1, 1)
        weights = weights * np.exp(0.2 * push)
        damped = weights * np.exp(2 * push)
        weighted = damped[..., None, None] * receivers @ accuracy
        prices = weighted @ receivers.conj().mT
        system = rows.conj().mT @ (prices @ h).reshape(rows.shape)
        system += np.einsum("bkii->b", prices).real[:, None, None] * np.eye(antennas)
        wanted = (weighted.conj().mT @ h).reshape(rows.shape).conj().mT
        beams = unit(np.linalg.solve(system, wanted))
    return best


def aligned_sum_rate(h: np.ndarray) -> np.ndarray:
    """The best of Cadambe and Jafar's closed-form alignments of three links, (B, 3, 3, M, M)."""
    size = h.shape[-1]
    to_second = np.linalg.solve(h[:, 2, 1], h[:, 2, 0])
    to_third = np.linalg.solve(h[:, 1, 2], h[:, 1, 0])
    loop = np.linalg.solve(h[:, 0, 1] @ to_second, h[:, 0, 2] @ to_third)
    vectors, best = np.linalg.eig(loop).eigenvectors, np.zeros(len(h))
    for chosen in combinations(range(size), size // 2):
        first = vectors[..., list(chosen)]
        spaces = np.stack([first, to_second @ first, to_third @ first], axis=1)
        heard = h @ np.linalg.qr(spaces).Q[:, None] / np.sqrt(size // 2)
        each = heard @ heard.conj().mT
        total = np.eye(size) + each.sum(axis=2)
        noise = total - np.einsum("bkkij->bkij", each)
        nats = np.linalg.slogdet(total)[1] - np.linalg.slogdet(noise)[1]
        best = np.maximum(best, nats.sum(axis=1) / np.log(2))
    return best
