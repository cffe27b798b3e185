"""The search over uplink powers loses no box, and its bound holds however it ends."""

import numpy as np
import pytest

import igsopt
from igsopt.methods.scheduling import uplink_search
from igsopt.methods.scheduling.uplink import Uplink
from tests.helpers import one_draw, random_network

GAINS, MU, LAMBDA = np.array([30.0, 2000.0, 5.0]), np.array([0.5, 1.0, 1.5]), np.array([0.3, 1, 2])


@pytest.fixture(autouse=True)
def few_boxes_a_batch(monkeypatch):
    """Eight boxes of three users fit, so that most have to wait."""
    monkeypatch.setattr(uplink_search, "_CORNERS_A_BATCH", 64)


def separate_links():
    """Return an uplink without interference, and its highest worth by water-filling."""
    net = igsopt.InterferenceChannel(np.diag(np.sqrt(GAINS))[..., None], power=1.0)
    powers = MU / (LAMBDA * np.log(2)) - 1 / GAINS
    worth = LAMBDA.sum() + MU @ np.log2(1 + GAINS * powers) - LAMBDA @ powers
    return Uplink(one_draw(net), np.r_[MU, LAMBDA], 1e-6), worth


@pytest.mark.parametrize("max_nodes", [1, 30, 1000])
def test_a_level_a_hair_below_the_highest_worth_is_never_proven(max_nodes):
    uplink, worth = separate_links()
    outcome = uplink_search.highest_worth(uplink, worth - 1e-9, np.inf, max_nodes)
    assert outcome.bound >= worth


def test_a_level_a_hair_above_the_highest_worth_is_proven():
    uplink, worth = separate_links()
    outcome = uplink_search.highest_worth(uplink, worth + 1e-9, np.inf, 10_000)
    assert worth <= outcome.bound <= worth + 1e-9


@pytest.mark.parametrize("broadcast", [False, True])
def test_the_closed_boxes_fill_the_first_one(monkeypatch, broadcast):
    net = random_network(1, 3, 2, broadcast)
    uplink = Uplink(one_draw(net), np.r_[MU, LAMBDA[: net.transmitters]], 1e-6)
    points = uplink.limits[:, None] * np.random.default_rng(0).random((3, 5000)) ** 3
    level = uplink.estimate(points, points, points).reached.max() + 0.05
    real, volumes, batches = uplink.estimate, [], []

    def recording(low, high, point):
        found = real(low, high, point)
        volumes.extend((high - low).prod(axis=0)[found.bound <= level])
        batches.append(len(found.bound))
        return found

    monkeypatch.setattr(uplink, "estimate", recording)
    assert uplink_search.highest_worth(uplink, level, np.inf, 10_000).bound <= level
    assert batches.count(8) > 2
    assert sum(volumes) == pytest.approx(uplink.limits.prod(), rel=1e-12)
