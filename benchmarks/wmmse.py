"""WMMSE (Shi, Razaviyayn, Luo and He, 2011) in batched NumPy. It shares no code with igsopt."""

import numpy as np

_TOLERANCE, _MAX_ITERATIONS = 1e-5, 500


def wmmse_sum_rate(
    h: np.ndarray,
    serving: np.ndarray,
    proper: bool,
    starts: int = 8,
    start: np.ndarray | None = None,
) -> np.ndarray:
    """Return the best sum rate, (B,), from random starts, for unit-power links (B, K, T, N, M).

    Improper signals are those of the same iteration on the real form of the channels. A `start`,
    (B, K, M, S), takes the place of the random ones.
    """
    if start is not None:
        starts = 1
    if not proper:
        h = np.sqrt(2) * np.block([[h.real, -h.imag], [h.imag, h.real]])
    count, users, transmitters, rx_antennas, antennas = h.shape
    cells, h = np.eye(transmitters)[serving], h.repeat(starts, axis=0)
    normal = np.random.default_rng(0).normal(size=(2, len(h), users, antennas, min(h.shape[3:])))
    v = normal[0] + 1j * normal[1] if proper else normal[0]
    if start is not None:
        v = start.copy()
    v /= np.sqrt((np.abs(v) ** 2).sum(axis=(2, 3)) @ cells @ cells.T)[..., None, None]

    rates, index, own = np.zeros(len(h)), np.arange(len(h)), np.arange(users)
    for _ in range(_MAX_ITERATIONS):
        heard = h[:, :, serving] @ v[:, None]
        signal, heard = (
            heard[:, own, own],
            heard.swapaxes(2, 3).reshape(len(h), users, rx_antennas, -1),
        )
        u = np.linalg.solve(np.eye(rx_antennas) + heard @ heard.conj().mT, signal)
        w = np.linalg.inv(np.eye(v.shape[-1]) - u.conj().mT @ signal)
        rate = np.linalg.slogdet(w)[1].sum(axis=1) / np.log(2 if proper else 4)
        going = rate > rates[index] * (1 + _TOLERANCE)
        rates[index] = rate
        if not going.any():
            break
        index, h, u, w = index[going], h[going], u[going], w[going]
        back = h.conj().mT @ u[:, :, None]  # (B, K, T, M, S)
        weighted = back @ w[:, :, None]
        values, axes = np.linalg.eigh((weighted @ back.conj().mT).sum(axis=1))
        wanted = axes[:, serving].conj().mT @ weighted[:, own, serving]
        values = values.clip(0)
        values += _price(values, cells.T @ (np.abs(wanted) ** 2).sum(axis=-1))
        v = axes[:, serving] @ (wanted / values[:, serving, :, None])
    return rates.reshape(count, starts).max(axis=1)


def _price(values: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """Return the least mu with sum energy / (values + mu)^2 <= 1, by Newton's method."""
    mu = np.maximum((np.sqrt(energy) - values).max(axis=-1, keepdims=True), 1e-12)
    for _ in range(30):
        terms = energy / (values + mu) ** 2
        power, slope = terms.sum(-1, keepdims=True), (terms / (values + mu)).sum(-1, keepdims=True)
        if power.max() < 1 + 1e-12:
            break
        mu = mu + np.maximum(np.sqrt(power) - 1, 0) * power / np.maximum(slope, 1e-300)
    return mu
