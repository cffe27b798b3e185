"""Fixed points of the optimality conditions, for one broadcast draw h, (K, M)."""

import numpy as np

from benchmarks.rivals.arrays import diagonal, power


def _beams(h: np.ndarray, q: np.ndarray, mu: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the MMSE beams' leakage, (K, K), cost, (K,), and use of the sites, (sites, K)."""
    spread = h.conj().T / mu.repeat(h.shape[1] // len(mu))[:, None]
    gram = h @ spread
    mixes = np.linalg.inv(np.eye(len(q)) + q[:, None] * gram)
    heard = gram @ mixes
    own = diagonal(heard).real
    use = power(spread @ (mixes / own)).reshape(len(mu), -1, len(q)).sum(axis=1)
    leakage = power(heard / own)
    np.fill_diagonal(leakage, 0)
    return leakage, q @ leakage + mu @ use, use


def _nats(signals: np.ndarray, leakage: np.ndarray) -> np.ndarray:
    return np.log1p(signals / (1 + leakage @ signals))


def sum_rate(h: np.ndarray, sites: int, is_on: np.ndarray | None = None) -> float:
    """Water-fill against prices for interference and for each site's power."""
    on = np.ones(len(h)) if is_on is None else is_on
    q, signals, mu = on / 2, np.zeros(len(h)), np.full(sites, on.sum() / sites)
    best = last = 0.0
    for step in range(300):
        leakage, cost, use = _beams(h, q, mu)
        for _ in range(3):
            wanted = np.maximum(1 / cost - 1 - leakage @ signals, 0)
            signals = (signals + (wanted * on if step < 3 else wanted)) / 2
        noise, spent = 1 + leakage @ signals, use @ signals
        q = 1 / noise - 1 / (noise + signals)
        mu = np.maximum(mu * np.maximum(spent, 1e-2) ** 0.7, 1e-9)
        value = _nats(signals / max(spent.max(), 1e-30), leakage).sum()
        best = max(best, value)
        if step > 4 and abs(value - last) < 1e-6 * value and abs(spent.max() - 1) < 1e-3:
            break
        last = value
    return best / np.log(2)


def least_rate(h: np.ndarray, sites: int, gap: float = 3e-8) -> float:
    """Iterate on the dual of Yu and Lan, until the relative duality gap is closed."""
    users = len(h)
    q, mu = np.full(users, 1 / users), np.full(sites, 1 / sites)
    best, bound = 0.0, np.inf
    for _ in range(1000):
        leakage, cost, use = _beams(h, q, mu)
        bound = min(bound, np.log1p((q / cost).max()))
        noise = mu @ use
        for _ in range(4):
            cost = q @ leakage + noise
            q = (q + cost / cost.sum()) / 2 if cost.sum() > 1 else cost / cost.sum()
        signals = np.abs(np.linalg.solve(cost.sum() * np.eye(users) - leakage, np.ones(users)))
        spent = use @ signals
        best = max(best, _nats(signals / spent.max(), leakage).min())
        if bound - best < gap * bound:
            break
        mu = np.maximum(mu * (spent / (mu @ spent)) ** 0.7, 1e-12)
        mu /= mu.sum()
    return best / np.log(2)


def efficiency(h: np.ndarray, circuit_power: float) -> float:
    """The iteration of `sum_rate`, where power costs at least Dinkelbach's price."""
    users = len(h)
    q, signals, mu = np.full(users, 0.5), np.zeros(users), np.full(1, float(users))
    best = last = 0.0
    for step in range(200):
        leakage, cost, use = _beams(h, q, mu)
        for _ in range(3):
            signals = (signals + np.maximum(1 / cost - 1 - leakage @ signals, 0)) / 2
        noise, spent = 1 + leakage @ signals, (use @ signals)[0]
        q = 1 / noise - 1 / (noise + signals)
        value = _nats(signals / max(spent, 1), leakage).sum() / (min(spent, 1) + circuit_power)
        mu, best = np.maximum(mu * spent**0.7, value), max(best, value)
        if step > 4 and abs(value - last) < 1e-7 * value:
            break
        last = value
    return best / np.log(2)
