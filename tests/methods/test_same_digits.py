"""A draw's result is the same to the last digit alone as in any batch, on any number of threads."""

import threading

import numpy as np
import pytest

import igsopt

ARRAYS = (
    *("precoder", "conjugate_precoder", "common_precoder", "common_conjugate_precoder"),
    *("fractions", "rates", "power", "value", "bound", "gap", "nodes", "met", "impossible"),
)
SEARCHES = ["proper", "joint"]
BASELINES = ["mrt", "zf", "rzf"]
SCHEDULED = ["proper-scheduled", "joint-scheduled"]
SPLIT = ["proper-split", "joint-split"]
WEIGHTS = {"weights": [1, 2]}
DISTORTION = {"tx_evm": 0.05, "rx_evm": 0.03}


def mine(net):
    """Improper, and with half of the budget, which is within that of either site."""
    a = net.h.conj() * np.sqrt(net.power[0] / 2) / np.linalg.norm(net.h)
    return 0.8 * a, 0.6 * a


NETWORKS = {
    "pair": ({}, {}),
    "crowd": ({"users": 3, "antennas": 1}, {}),
    "downlink": ({"network": "broadcast"}, {}),
    "large array": ({"network": "broadcast", "antennas": 8}, {}),
    "crowded downlink": ({"network": "broadcast", "users": 7, "antennas": 3}, {}),
    "sites": ({"network": "broadcast", "antennas": 4}, {"sites": [2, 1]}),
    "distortion": ({}, DISTORTION),
    "real downlink": ({"network": "broadcast"}, {"sites": 2} | DISTORTION),
    "estimate": ({"network": "broadcast", "csi_error": 0.05}, {}),
    "receive antennas": ({"rx_antennas": 2}, {}),
    "cells": ({"users": 3, "cells": 2}, {"serving": [0, 0, 1]}),
    "real cells": (
        {"users": 3, "cells": 2, "csi_error": 0.05},
        {"serving": [0, 0, 1]} | DISTORTION,
    ),
}
OBJECTIVES = {
    "max-min": {},
    "profile": {"profile": [1, 3]},
    "sum rate": WEIGHTS,
    "least power": {"min_rates": [1, 2]},
    "efficiency": {"circuit_power": 2, "amplifier_efficiency": 0.5},
    "guaranteed sum rate": WEIGHTS | {"min_rates": [1, 0]},
    "guaranteed efficiency": {"circuit_power": 2, "min_rates": 1},
    "peak": {"peak": 1, "prove": False},
    "plain sum rate": {"weights": np.ones(7)},
}
GROUPS = [
    *(("pair", objective, SEARCHES + BASELINES) for objective in list(OBJECTIVES)[1:-2]),
    ("pair", "sum rate", ["wmmse"]),
    ("pair", "profile", ["tdma", "optimal", *SCHEDULED]),
    ("pair", "peak", SCHEDULED),
    ("crowd", "max-min", ["optimal"]),
    ("downlink", "max-min", [*BASELINES, "tdma", "optimal", "proper-scheduled", *SPLIT, mine]),
    ("downlink", "sum rate", [*SEARCHES, *SPLIT, "wmmse", mine]),
    ("downlink", "least power", [*SEARCHES, *BASELINES, mine]),
    ("large array", "max-min", SEARCHES),
    ("large array", "sum rate", SEARCHES),
    ("crowded downlink", "plain sum rate", ["proper", "proper-split"]),
    ("crowded downlink", "efficiency", ["proper"]),
    *(
        (kind, objective, SEARCHES)
        for kind in ("sites", "distortion", "receive antennas")
        for objective in ("max-min", "sum rate", "least power", "efficiency")
    ),
    ("real downlink", "max-min", [*SEARCHES, *SPLIT, mine]),
    (
        "estimate",
        "max-min",
        [*SEARCHES, "separate", "rzf", "tdma", "proper-scheduled", *SPLIT, mine],
    ),
    ("estimate", "least power", SEARCHES),
    ("receive antennas", "max-min", ["tdma", *SCHEDULED]),
    ("receive antennas", "sum rate", ["wmmse"]),
    ("cells", "max-min", [*SEARCHES, "separate", "mrt", "rzf", "tdma", "optimal", *SPLIT]),
]


def network(kind, draws, part=slice(None)):
    """Return a part of the same `draws` draws."""
    model, hardware = NETWORKS[kind]
    h = igsopt.draw_channels(draws, **{"users": 2, "antennas": 2} | model)
    if "csi_error" in model:
        h, hardware = h[0], hardware | {"estimate": h[1][part]}
    kinds = {3: igsopt.BroadcastChannel, 4: igsopt.InterferenceChannel, 5: igsopt.Network}
    return kinds[h.ndim](h[part], power=10.0, **hardware)


def cases(groups):
    return [
        pytest.param(
            *rest, method, id="-".join(map(str, [*rest, getattr(method, "__name__", method)]))
        )
        for *rest, methods in groups
        for method in methods
    ]


def solve(net, objective, method, threads=1):
    settings = {"effort": 0.2, "tolerance": 0.1, "threads": threads}
    return igsopt.solve(net, method, **OBJECTIVES[objective], **settings)


def assert_same_digits(design, batch, part):
    for name in ARRAYS:
        found, expected = getattr(design, name), getattr(batch, name)
        if expected is None:
            assert found is None, name
        else:
            np.testing.assert_array_equal(found, expected[part], err_msg=name, strict=True)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "objective", "method"), cases(GROUPS))
def test_a_draw_gets_the_same_digits_alone_as_in_a_batch(kind, objective, method):
    batch = solve(network(kind, 4), objective, method)
    assert_same_digits(solve(network(kind, 4, 2), objective, method), batch, 2)


@pytest.fixture
def started(monkeypatch):
    """The threads that were started. A batch that is too small for them would show nothing."""
    threads, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (threads.append(self), start(self)))
    return threads


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "objective", "method", "draws"),
    [
        ("real downlink", "max-min", "joint-split", 1024),
        ("real cells", "efficiency", "joint", 1024),
        ("receive antennas", "sum rate", "wmmse", 16),
        ("pair", "peak", "proper-scheduled", 64),
        ("pair", "profile", "optimal", 8),
    ],
)
def test_a_batch_gets_the_same_digits_on_several_threads(started, kind, objective, method, draws):
    """Threads also cut the batch into smaller ones."""
    net = network(kind, draws)
    alone = solve(net, objective, method)
    started.clear()
    assert_same_digits(solve(net, objective, method, threads=3), alone, ...)
    assert len(started) > 1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*reached max_nodes")
def test_threads_that_share_one_draw_of_optimal_change_no_digit(started):
    net = igsopt.InterferenceChannel(igsopt.draw_channels(1, 4, 2), 100.0)
    alone = igsopt.solve(net, "optimal", max_nodes=1800, threads=1)
    started.clear()
    assert_same_digits(igsopt.solve(net, "optimal", max_nodes=1800, threads=2), alone, ...)
    assert len(started) > 1
