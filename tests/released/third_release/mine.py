"""A user's methods for a broadcast channel. Their signals scale with the budget."""

import numpy as np


def matched(net):
    a = net.h.conj()
    return a * np.sqrt(net.power[0]) / np.linalg.norm(a)


def zf(net, weights):
    """Improper, weighted, and named like one of igsopt's own."""
    a = np.linalg.pinv(net.h).T * np.sqrt(weights)[:, None]
    a *= np.sqrt(net.power[0]) / np.linalg.norm(a)
    return 0.8 * a, 0.6 * a
