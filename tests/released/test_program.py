"""A program written against the released docs/library.md."""

import inspect

import numpy as np
import pytest

import igsopt
from tests.released.frozen import FROZEN, SECOND

NETWORK = "h, power=1.0, noise=1.0"
SIGNATURES = {
    "InterferenceChannel": NETWORK,
    "BroadcastChannel": NETWORK,
    "solve": "net, method='separate', profile=None, engine='batched', solver=None, seed=0, "
    "*, trials=1000, sample_variance=1.0, effort=1.0",
    "rates": "network, covariance, pseudo_covariance",
    "dpc_capacity": "net, profile=None",
    "simulate_link": "design, symbols=10000, seed=0",
    "load_channels": "path, variable=None, axes=None, *, conjugate=False",
}
SECOND_SIGNATURES = {
    "Network": "h, serving=None, power=1.0, noise=1.0",
    "solve": SIGNATURES["solve"] + ", weights=None, threads=None, tolerance=0.01, max_nodes=200000",
    "load_channels": SIGNATURES["load_channels"] + ", values=None",
    "draw_channels": "draws, users, antennas, seed=0, *, network='interference', model='rayleigh', "
    "rx_antennas=1, cells=None, k_factor=None, correlation=None, cross_gain_db=None, "
    "cell_radius_m=None, shadowing_db=None",
    "sweep": "net, snr_db=None, methods=None, *, power_dbm=None, noise_dbm=None, weights=None, "
    "**settings",
    "region": "net, methods=None, profiles=81, *, time_sharing=False, capacity=True, "
    "outer_bound=False, **settings",
    "plot": "table, ax=None, labels=None, *, title=None, math=False",
}
SETTINGS = {"engine": "batched", "solver": None, "seed": 1, "trials": 9, "sample_variance": 2}
SETTINGS |= {"effort": 0.5, "threads": 1, "tolerance": 0.1, "max_nodes": 999}


@pytest.mark.parametrize(("name", "signature"), [*SIGNATURES.items(), *SECOND_SIGNATURES.items()])
def test_every_argument_keeps_its_name_place_and_default(name, signature):
    released = inspect.signature(eval(f"lambda {signature}: 0")).parameters
    today = inspect.signature(getattr(igsopt, name)).parameters
    for place, old in enumerate(released.values()):
        assert today[old.name].default == old.default
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (list(today)[place], today[old.name].kind) == (old.name, old.kind)
    assert all(new.default is not new.empty for key, new in today.items() if key not in released)


@pytest.mark.parametrize(
    "method", ["proper", "separate", "refined", "joint", "separate-socp", "joint-sdr"]
)
def test_a_design_has_its_attributes_and_shapes(method):
    h = igsopt.load_channels(FROZEN / "pair.mat", "H", "rx,tx,antenna,draw", conjugate=True)
    net = igsopt.InterferenceChannel(h, power=[10.0, 5.0], noise=[1.0, 2.0])
    design = igsopt.solve(net, method, [1, 3], "batched", None, 1, trials=50, effort=0.5)
    assert isinstance(design, igsopt.Design)
    assert design.network is net
    assert (net.h.shape, net.power.tolist(), net.noise.tolist()) == ((3, 2, 2, 1), [10, 5], [1, 2])
    for shape, names in {
        (3,): "value bound gap fallback",
        (3, 2): "rates circularity profile",
        (3, 2, 1): "precoder conjugate_precoder",
        (3, 2, 1, 1): "covariance pseudo_covariance",
    }.items():
        assert {getattr(design, name).shape for name in names.split()} == {shape}
    assert design.solver is None
    np.testing.assert_allclose(design.value, (design.rates / [0.25, 0.75]).min(axis=1))
    np.testing.assert_allclose(
        igsopt.rates(net, design.covariance, design.pseudo_covariance), design.rates
    )
    heard = igsopt.simulate_link(design, symbols=20, seed=1)
    assert {heard.signal.shape, heard.interference.shape, heard.noise.shape} == {(3, 2, 20)}
    assert heard.rates.shape == (3, 2)


def test_a_broadcast_program_gets_the_released_numbers():
    net = igsopt.BroadcastChannel(igsopt.load_channels(FROZEN / "broadcast.npy")[0], power=10.0)
    design = igsopt.solve(net, "proper", engine="cvxpy", solver="CLARABEL")
    assert (net.h.shape, net.power.tolist(), design.solver) == ((2, 3), [10, 10], "CLARABEL")
    assert design.value == pytest.approx(6.812506, abs=1e-5)
    assert igsopt.dpc_capacity(net, profile=[1, 1]) == pytest.approx(6.967343, abs=1e-5)
    assert issubclass(igsopt.AccuracyWarning, RuntimeWarning)


def test_a_program_on_a_general_network_gets_the_released_shapes_and_numbers():
    h = igsopt.draw_channels(2, 3, 2, seed=4, cells=2, rx_antennas=2)
    read = igsopt.load_channels(SECOND / "cells.mat", "net.H", "rx_antenna,antenna,rx,tx,draw")
    np.testing.assert_allclose(h, read, rtol=1e-12, strict=True)
    net = igsopt.Network(h, serving=[0, 0, 1], power=[10.0, 10.0], noise=1.0)
    design = igsopt.solve(net, weights=[1, 2, 1], threads=1)
    saved = np.load(SECOND / "commands/designs.npz")
    np.testing.assert_allclose(design.value, saved["joint_value"], atol=1e-3)
    assert (design.status, design.profile, design.weights.shape) == ("local optimum", None, (2, 3))
    assert (design.precoder.shape, design.nodes.tolist()) == ((2, 3, 2, 2), [0, 0])
    assert igsopt.simulate_link(design, symbols=30).signal.shape == (2, 3, 2, 30)
    assert igsopt.draw_channels(2, 3, 4, rx_antennas=1).shape == (2, 3, 3, 4)


def test_a_program_from_channels_to_figures_gets_the_released_tables():
    net = igsopt.InterferenceChannel(igsopt.draw_channels(2, 2, 1, seed=5))
    table = igsopt.sweep(net, "0:10:10", ["proper", "optimal"], **SETTINGS)
    assert list(table) == [
        *("method", "snr_db", "mean", "ci95", "draws"),
        *("over_proper", "over_proper_ci95", "status"),
    ]
    assert list(igsopt.sweep(net, 0)["method"]) == ["proper", "separate", "joint"]
    axes = igsopt.plot(table, None, {"optimal": "$R^*$"}, title="Pair", math=True)
    assert axes.get_ylabel() == "Average max-min rate (bit/s/Hz)"

    pair = igsopt.BroadcastChannel(np.eye(2), power=6.0)
    table = igsopt.region(pair, ["proper"], 3, time_sharing=True, outer_bound=True, **SETTINGS)
    assert list(table) == ["method", "alpha_1", "rate_1", "rate_2"]
    assert list(table["method"][::3]) == ["proper", "proper-time-sharing", "dpc", "outer-bound"]
    assert table["rate_1"][1] == pytest.approx(2, abs=1e-5)
    assert igsopt.plot(table, axes) is axes


@pytest.mark.filterwarnings("ignore")
def test_calls_that_are_merely_suspicious_still_return():
    h = np.ones((1, 1, 1))
    table = igsopt.sweep(igsopt.InterferenceChannel(h, power=3.0), [0], ["proper"])
    assert (table["snr_db"][0], table["mean"][0]) == (0, pytest.approx(2))
    assert igsopt.rates(igsopt.InterferenceChannel(h), [[[7.0]]], [[[0.0]]]) == pytest.approx(3)
    mimo = igsopt.InterferenceChannel(igsopt.draw_channels(3, 2, 2, rx_antennas=2))
    assert igsopt.sweep(mimo, 0, "proper")["draws"][0] == 6
