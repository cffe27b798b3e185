"""Reduced WMMSE (Zhao, Lu, Shi and Luo, arXiv:2205.06225) in batched NumPy, for one transmitter.

The precoders are H^H X, so all steps work on the Gram matrix. It shares no code with igsopt.
"""

import numpy as np

_TOLERANCE, _MAX_ITERATIONS = 1e-6, 500


def reduced_wmmse(h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the sum rate, (B,), and the precoders, for unit-power links (B, K, N, M)."""
    count, users, n, _ = h.shape
    size, own = users * n, np.arange(users)
    rows = h.reshape(count, size, -1)
    gram = rows @ rows.conj().mT
    x = np.linalg.inv(gram + size * np.eye(size))  # regularized zero forcing
    rates, best, index = np.zeros(count), np.empty_like(x), np.arange(count)
    for _ in range(_MAX_ITERATIONS):
        heard = gram @ x
        power = (x.conj() * heard).real.sum(axis=(1, 2))[:, None, None]
        heard = (heard / np.sqrt(power)).reshape(-1, users, n, size)
        signal = heard.reshape(-1, users, n, users, n)[:, own, :, own].swapaxes(0, 1)
        u = np.linalg.solve(np.eye(n) + heard @ heard.conj().mT, signal)
        w = np.linalg.inv(np.eye(n) - u.conj().mT @ signal)
        rate = np.linalg.slogdet(w)[1].sum(axis=1) / np.log(2)
        going = rate > rates[index] * (1 + _TOLERANCE)
        rates[index], best[index] = rate, x / np.sqrt(power)
        if not going.any():
            break
        index, gram, u, w = index[going], gram[going], u[going], w[going]
        uw = u @ w
        prices = uw @ u.conj().mT
        system = (prices @ gram.reshape(-1, users, n, size)).reshape(gram.shape)
        system += np.einsum("bkii->b", prices).real[:, None, None] * np.eye(size)
        wanted = np.zeros((len(index), users, n, users, n), complex)
        wanted[:, own, :, own] = uw.swapaxes(0, 1)
        x = np.linalg.solve(system, wanted.reshape(gram.shape))
    return rates, rows.conj().mT @ best
