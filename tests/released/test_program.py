"""A program written against the released docs/library.md."""

import inspect
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import igsopt
from tests.released.frozen import FROZEN, SECOND, THIRD, assert_proves_as_much, assert_same_table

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
HARDWARE = ", *, sites=None, tx_evm=0.0, rx_evm=0.0, estimate=None"
THIRD_SIGNATURES = {
    "InterferenceChannel": NETWORK + HARDWARE,
    "BroadcastChannel": NETWORK + HARDWARE,
    "Network": SECOND_SIGNATURES["Network"] + HARDWARE,
    "solve": SECOND_SIGNATURES["solve"] + ", proof=None, min_rates=None, circuit_power=None, "
    "amplifier_efficiency=None, prove=True, peak=None",
    "load_channels": SECOND_SIGNATURES["load_channels"] + ", select=None, rx_antennas=None",
    "draw_channels": SECOND_SIGNATURES["draw_channels"] + ", csi_error=None",
    "sweep": SECOND_SIGNATURES["sweep"].replace("**", "axis=None, **"),
    "cdf": "net, methods=None",
    "load_designs": "path",
    "verify": "path, progress=None",
    "snakefile": "",
}
SETTINGS = {"engine": "batched", "solver": None, "seed": 1, "trials": 9, "sample_variance": 2}
SETTINGS |= {"effort": 0.5, "threads": 1, "tolerance": 0.1, "max_nodes": 999}
TABLES = [
    *sorted(THIRD.glob("program/*")),
    *(THIRD / f"out/figures/{name}.csv" for name in ("least", "thrifty", "spread")),
]


@pytest.mark.parametrize(
    ("name", "signature"),
    [*SIGNATURES.items(), *SECOND_SIGNATURES.items(), *THIRD_SIGNATURES.items()],
)
def test_every_argument_keeps_its_name_place_and_default(name, signature):
    released = inspect.signature(eval(f"lambda {signature}: 0")).parameters
    today = inspect.signature(getattr(igsopt, name)).parameters
    for place, old in enumerate(released.values()):
        assert today[old.name].default == old.default
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (list(today)[place], today[old.name].kind) == (old.name, old.kind)
    added = [new for key, new in today.items() if key not in released]
    assert all(new.default is not new.empty or new.kind is new.VAR_KEYWORD for new in added)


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


def test_a_program_with_baselines_and_any_axis_gets_the_released_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(THIRD / "program.py"))
    assert {path.name for path in tmp_path.iterdir()} == {
        path.name for path in THIRD.glob("program/*")
    }
    for new in tmp_path.iterdir():
        assert_same_table(new, THIRD / "program" / new.name)


@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.stem)
def test_a_released_table_is_drawn_with_every_method(path):
    table = pd.read_csv(path)
    labels = {method: f"my {method}" for method in table["method"]}
    axes = igsopt.plot(table, Figure().subplots(), labels)
    assert axes.get_legend_handles_labels()[1] == list(labels.values())


def test_designs_have_the_attributes_of_slots_common_streams_and_objectives():
    h = igsopt.load_channels(THIRD / "downlink.npz", "H", "draw,rx,antenna", select=[0, 1])
    net = igsopt.BroadcastChannel(h, 10.0)
    slots = igsopt.solve(net, "tdma")
    assert (slots.fractions.shape, slots.precoder.shape) == ((2, 2), (2, 2, 2, 2))
    assert slots.covariance.shape == (2, 2, 2, 2, 2)
    np.testing.assert_allclose(slots.power, [[10], [10]])
    split = igsopt.solve(net, "joint-split", weights=[1, 2], effort=0.1)
    assert {split.common_precoder.shape, split.common_conjugate_precoder.shape} == {(2, 1, 2)}
    assert (split.min_rates, split.circuit_power, split.amplifier_efficiency) == (None,) * 3

    least = igsopt.solve(net, "proper", min_rates=[[1, 1], [30, 30]])
    assert (least.met.tolist(), least.impossible.tolist()) == ([True, False], [False, True])
    assert least.value[0] == pytest.approx(least.power[0].sum())
    thrifty = igsopt.solve(net, "rzf", circuit_power="30dBm", amplifier_efficiency=0.5)
    consumed = thrifty.power.sum(axis=1) / 0.5 + 1
    np.testing.assert_allclose(thrifty.value, thrifty.rates.sum(axis=1) / consumed)


def test_an_own_function_sees_the_estimate_and_the_objective_and_is_rated_with_distortion():
    seen = []

    def mine(net, weights):
        seen.append((type(net), net.h.tolist(), list(weights)))
        return np.sqrt(net.power)[:, None]

    net = igsopt.BroadcastChannel([[2.0]], 4.0, estimate=[[1.5]], tx_evm=0.25, rx_evm=0.5)
    design = igsopt.solve(net, mine, weights=[3])
    assert seen == [(igsopt.BroadcastChannel, [[1.5]], [3])]
    assert design.value == pytest.approx(3 * np.log2(1 + 16 / (1 + 16 / 16 + 16 / 4)))
    heard = igsopt.simulate_link(design)
    assert np.mean(np.abs(heard.interference) ** 2) == pytest.approx(5, rel=0.05)


def test_an_error_of_the_estimate_draws_the_released_pair():
    saved = np.load(THIRD / "downlink.npz")
    pair = igsopt.draw_channels(2, 4, 2, seed=1, network="broadcast", csi_error=0.05)
    np.testing.assert_allclose(pair, (saved["H"], saved["guess"]), rtol=1e-12)


@pytest.mark.filterwarnings("ignore:.*padded with zeros")
def test_downlinks_with_unequal_receivers_are_read_as_released():
    rows, expected = np.load(THIRD / "stacked.npy"), np.zeros((2, 3, 1, 2, 2), complex)
    expected[:, 0, 0], expected[:, 1:, 0, 0] = rows[:, :2], rows[:, 2:]
    axes = "draw,rx*rx_antenna,antenna"
    h = igsopt.load_channels(THIRD / "stacked.npy", axes=axes, rx_antennas=[2, 1, 1])
    np.testing.assert_array_equal(h, expected, strict=True)
    h = igsopt.load_channels(
        THIRD / "users.mat", "user{:}.H", "rx,rx_antenna,antenna", select=[0, 2]
    )
    np.testing.assert_array_equal(h, expected[0, [0, 2]], strict=True)


def test_a_program_writes_and_checks_a_proof(tmp_path):
    net = igsopt.InterferenceChannel(np.load(THIRD / "pair.npy")[1], [10.0, 5.0])
    igsopt.solve(net, "optimal", tolerance=0.05, proof=tmp_path / "proof.json")
    assert_proves_as_much(tmp_path / "proof.json", THIRD / "commands/proof.json")


@pytest.mark.parametrize(
    ("name", "reached", "unreachable"),
    [
        ("commands/proof.json", [1.932219404, 1.932217548], [1.957192549] * 2),
        ("out/figures/pair.proof.json", [2.426773119] * 2, [2.476723120] * 2),
    ],
)
def test_a_released_proof_still_holds(name, reached, unreachable):
    shares = []
    proven = igsopt.verify(THIRD / name, progress=shares.append)
    np.testing.assert_allclose([proven.reached, proven.unreachable], [reached, unreachable], 1e-8)
    assert "The proof holds" in str(proven)
    assert 0 <= min(shares) <= max(shares) <= 1


def test_the_snakefile_is_a_file():
    assert Path(igsopt.snakefile()).is_file()
