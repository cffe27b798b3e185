"""Channels and formulas that several tests use."""

import numpy as np

import igsopt
from igsopt.model.networks import network_class
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from tests.sandbox import ROOT


def gaussian(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def random_network(draws, users, antennas, broadcast=False, power=10.0, noise=1.0, seed=0):
    shape = (draws, users, antennas) if broadcast else (draws, users, users, antennas)
    return network_class(broadcast)(gaussian(np.random.default_rng(seed), *shape), power, noise)


def paper_network(name):
    h = igsopt.load_channels(ROOT / "config" / "channels" / f"{name.lower()}.csv")
    return network_class(h.ndim == 2)(h, power=10.0)


def brute_force_siso(h, powers, steps=25):
    """Return the best R of a two-user, one-antenna channel on a grid of z and the given powers."""
    radius, angle = np.sin(np.linspace(0, np.pi / 2, steps)), np.linspace(0, 2 * np.pi, 8 * steps)
    z1, z2 = radius[:, None, None], radius[:, None] * np.exp(1j * angle)
    best = 0
    for c in powers:
        rates = []
        for own, other in (0, 1), (1, 0):
            q = [h[own, j, 0] ** 2 * c[j] * z for j, z in enumerate((z1, z2))]
            p = np.abs(h[own, :, 0]) ** 2 * c
            above = (1 + p.sum()) ** 2 - np.abs(q[0] + q[1]) ** 2
            rates.append(np.log2(above / ((1 + p[other]) ** 2 - np.abs(q[other]) ** 2)))
        best = max(best, np.minimum(*rates).max())
    return best


def z_channel(cross):
    """y1 = x1 + sqrt(cross) x2 and y2 = x2, at the power 10."""
    return igsopt.InterferenceChannel([[[1], [np.sqrt(cross)]], [[0], [1]]], power=10.0)


def one_draw(net):
    """Return the problem of the first draw, at equal shares."""
    shares = Profile(np.full((1, net.users), 1 / net.users))
    return Problem(net.take(slice(1)).unit_links(), net.serving, shares)


def at_points(**values):
    """Return each method's values, (draws, points), as `average_table` takes them."""
    return {name: dict(enumerate(array.T)) for name, array in values.items()}
