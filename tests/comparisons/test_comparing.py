"""A user's own method, any axis, the CDF and saved designs, at every door."""

import re
import runpy
from functools import partial

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.model.networks import even_cells
from igsopt.results.export import save_designs
from igsopt.study.config import load_study
from tests import sandbox
from tests.helpers import random_network
from tests.released.frozen import FROZEN, SECOND

MINE = """
import numpy as np
from helper import SHARE

def mine(net):
    own = net.h[range(net.users), range(net.users)].conj()
    return own / np.linalg.norm(own, axis=1, keepdims=True) * np.sqrt(SHARE * net.power)[:, None]
"""
CONFIG = """
draws: 6
shard_size: 4
cross_check: 0
labels: {mine: Ours}
experiments:
  sweep: {kind: maxmin, channels: &c {users: 2, antennas: 2},
    snr_db: [0, 10], methods: &m [zf, "mine.py:mine"]}
  cdf: {kind: cdf, channels: *c, snr_db: 10, methods: *m}
"""


def matched(net):
    return net.h.conj() / np.linalg.norm(net.h) * np.sqrt(net.power[0])


def assert_same(path, table):
    pd.testing.assert_frame_equal(pd.read_csv(path), table, check_dtype=False, rtol=1e-12, atol=0)


def test_a_function_gets_each_draw_at_its_snr_and_we_compute_its_rates():
    h, seen = igsopt.draw_channels(3, 1, 4, network="broadcast"), []

    def noting(net):
        seen.append((type(net), net.h.shape, net.power[0].round(9)))
        return matched(net)

    table = igsopt.sweep(igsopt.BroadcastChannel(h), [0, 20], [noting])
    assert seen == [(igsopt.BroadcastChannel, (1, 4), power) for power in (1, 100)] * 3
    capacity = np.log2(1 + np.outer([1, 100], (np.abs(h) ** 2).sum(axis=(1, 2)))).mean(axis=1)
    np.testing.assert_allclose(table["mean"], capacity, atol=1e-6)
    assert table[["method", "status"]].to_numpy().tolist() == [["noting", "feasible"]] * 2


@pytest.mark.parametrize("posed", [{"profile": [1, 3, 2]}, {"weights": [1, 3, 2]}], ids=str)
def test_a_function_may_take_the_objective_and_return_a_pair(posed):
    h = igsopt.draw_channels(2, 3, 2, cells=2, rx_antennas=2)
    net = igsopt.Network(h, [0, 1, 1], power=[4.0, 9.0], noise=2.0)

    def joint(net, profile, weights):
        design = igsopt.solve(net, "joint", profile, weights=weights)
        return design.precoder, design.conjugate_precoder

    theirs, ours = (igsopt.solve(net, method, **posed) for method in (joint, "joint"))
    for name in "value", "bound", "rates", "covariance":
        np.testing.assert_allclose(getattr(theirs, name), getattr(ours, name), atol=1e-9)


def test_curves_are_named_after_their_functions():
    def zf(net):
        return matched(net)

    net = random_network(1, 2, 2, broadcast=True, power=1.0)
    table = igsopt.region(net, [zf, "zf", partial(matched)], 3, capacity=False, time_sharing=[zf])
    assert list(table["method"].unique()) == ["own_zf", "zf", "matched", "own_zf-time-sharing"]
    with pytest.raises(ValueError, match="two methods are named <lambda>"):
        igsopt.sweep(net, 0, [lambda net: 0, lambda net: 1])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a.T, r"shape \(3, 2\), not \(K, M\) = \(2, 3\)"),
        (lambda a: a * np.nan, "NaN"),
        (lambda a: (a, a), "spend 2 times"),
        (lambda a: a * 1e200, "spend inf times"),
        (lambda a: None, "must return"),
        (lambda a: "text", "must hold numbers"),
        (lambda a: 1 / 0, r"ZeroDivisionError: .* \(test_comparing.py, line \d+\)"),
        (lambda a: exit(), "SystemExit"),
    ],
)
def test_a_fault_names_the_function_and_the_draw(spoil, message):
    net = random_network(4, 2, 3, broadcast=True, power=1.0)

    def mine(one):
        return spoil(matched(one)) if np.array_equal(one.h, net.h[2]) else matched(one)

    with pytest.raises(ValueError, match=f"^mine, on draw 3 .*{message}"):
        igsopt.sweep(net, [0, 10], ["zf", mine])


@pytest.mark.slow
def test_a_file_of_ones_own_at_three_doors_and_what_its_edits_rerun(tmp_path, monkeypatch):
    def run(line, **options):
        return sandbox.igsopt(tmp_path, *line.split(), **options)

    for name, text in {"mine.py": MINE, "helper.py": "SHARE = 1", "s.yaml": CONFIG}.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    methods, h = (
        ["zf", runpy.run_path(str(tmp_path / "mine.py"))["mine"]],
        igsopt.draw_channels(6, 2, 2),
    )
    np.save(tmp_path / "h.npy", h)
    run("sweep h.npy --snr-db 0,10 --method zf,mine.py:mine --label mine=Ours --out sweep.csv")
    run("cdf h.npy --snr-db 10 --method zf,mine.py:mine --out cdf.csv --out cdf.png")
    run("reproduce --configfile s.yaml")
    for folder in tmp_path, tmp_path / "studies/s/figures":
        assert_same(
            folder / "sweep.csv", igsopt.sweep(igsopt.InterferenceChannel(h), [0, 10], methods)
        )
        assert_same(folder / "cdf.csv", igsopt.cdf(igsopt.InterferenceChannel(h, 10.0), methods))
    run("solve h.npy --snr-db 10 --method mine.py:mine --out d.mat")
    assert list(igsopt.load_designs(tmp_path / "d.mat")) == ["mine"]

    (tmp_path / "helper.py").write_text("SHARE = 1.5")
    rerun = re.findall(r"log: \S*/logs/sweep/(\S+)\.log", run("reproduce --configfile s.yaml -n"))
    assert sorted(rerun) == ["aggregate", "mine_0-4", "mine_4-6", "plot"]
    shard = "studies/s/results/sweep/mine/4-6.npz"
    assert "mine, on draw 5 " in run(f"reproduce --configfile s.yaml {shard}", check=False)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("mine.py", "not FILE.py:FUNCTION"),
        ("gone.py:mine", "no such file"),
        ("mine.py:mien", "did you mean mine"),
        ("broken.py:mine", "could not be run: SyntaxError"),
    ],
)
def test_a_function_that_cannot_be_found_stops_a_config(tmp_path, method, message):
    (tmp_path / "mine.py").write_text("def mine(net): pass")
    (tmp_path / "broken.py").write_text("def mine(net)")
    (tmp_path / "s.yaml").write_text(CONFIG.replace("mine.py:mine", method).replace("mine:", "zf:"))
    with pytest.raises(ValueError, match=f"sweep.methods: .*{message}"):
        load_study(tmp_path / "s.yaml")


@pytest.mark.slow
def test_any_number_of_the_model_is_an_axis_in_a_study_and_in_python(tmp_path):
    axes = {"antennas": [1, 3], "cross_gain_db": [-10, 0], "rx_antennas": [1, 2], "cells": [1, 2]}
    model, lines = {"users": 2, "antennas": 2}, ["draws: 3", "cross_check: 1", "experiments:"]
    for axis, values in axes.items():
        methods = ["joint"] if axis == "rx_antennas" else ["rzf"]
        channels = model | {axis: values}
        lines.append(
            f"  {axis}: {{kind: maxmin, channels: {channels}, snr_db: 10, methods: {methods}}}"
        )
    (tmp_path / "s.yaml").write_text("\n".join(lines))
    targets = [f"studies/s/figures/{axis}.csv" for axis in axes]
    sandbox.igsopt(
        tmp_path, "reproduce", "--configfile", "s.yaml", *targets, "studies/s/results/manifest.json"
    )
    for (axis, values), target in zip(axes.items(), targets, strict=True):
        networks = {}
        for value in values:
            h = igsopt.draw_channels(3, **{"cells": 2} | model | {axis: value})
            networks[value] = igsopt.Network(h, even_cells(2, h.shape[2]))
        method = "joint" if axis == "rx_antennas" else "rzf"
        assert_same(tmp_path / target, igsopt.sweep(networks, 10, method, axis=axis))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"snr_db": [0, 10]}, "one SNR"),
        ({"axis": "mean"}, "new column"),
        ({"net": {}}, "at least one point"),
        ({"net": {1: "h"}}, "expected an InterferenceChannel"),
        ({"net": random_network(1, 2, 2)}, "needs a dict"),
        ({"net": {1: random_network(1, 2, 1)}, "methods": "zf"}, "too few antennas"),
    ],
)
def test_bad_points_are_named(arguments, message):
    networks = {antennas: random_network(1, 2, antennas) for antennas in (2, 1)}
    with pytest.raises(ValueError, match=message):
        igsopt.sweep(**{"net": networks, "axis": "antennas"} | arguments)


def test_plot_takes_any_axis_and_appended_rows():
    networks = {tilt: random_network(3, 2, 2, seed=tilt) for tilt in (1, 2)}
    table = igsopt.sweep(networks, methods="proper", axis="tilt in $", weights=[1, 1])
    added = pd.DataFrame({"method": "From a paper", "tilt in $": [2, 1], "mean": [4.0, 3.0]})
    axes = igsopt.plot(pd.concat([table, added]))
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("tilt in $", "Average sum rate (bit/s/Hz)")
    assert axes.lines[1].get_xydata().tolist() == [[1, 3], [2, 4]]
    assert axes.lines[1].get_label() == "From a paper"

    table = igsopt.sweep(random_network(3, 2, 2, power=1.0), None, "zf", power_dbm=0, noise_dbm=-10)
    table.loc[len(table), ["method", "snr_db", "mean"]] = "mine", 20, 1.0
    assert igsopt.plot(table).lines[1].get_xydata().tolist() == [[10, 1]]
    with pytest.raises(ValueError, match="From a paper has no power_dbm"):
        igsopt.plot(pd.concat([table, added]))


@pytest.mark.parametrize("draws", [5, 700])
def test_the_cdf_counts_the_users_at_or_below_each_rate(draws):
    net = random_network(draws, 2, 2)
    table, rates = igsopt.cdf(net, "mrt", profile=[1, 2]), igsopt.solve(net, "mrt", [1, 2]).rates
    for rate, probability in zip(table["rate"], table["probability"], strict=True):
        count = round(probability * rates.size)  # The table's rates have six decimals.
        assert (rates < rate - 5.1e-7).sum() < count <= (rates <= rate + 5.1e-7).sum()
    assert (len(table), table["probability"].iloc[-1]) == (min(2 * draws, 1000), 1)
    assert igsopt.plot(table).lines[0].get_ydata()[0] == 0


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize("release", [FROZEN, SECOND], ids=lambda path: path.name)
def test_designs_of_earlier_releases_load(release, suffix):
    designs = igsopt.load_designs((release / "commands/designs").with_suffix(suffix))
    saved = np.load(release / "commands/designs.npz")
    assert list(designs) == ["proper", *["separate-socp"] * (release == FROZEN), "joint"]
    for name, design in designs.items():
        for quantity in "value", "bound", "rates", "covariance", "precoder":
            expected = saved[f"{name.replace('-', '_')}_{quantity}"]
            np.testing.assert_allclose(
                getattr(design, quantity), expected, 1e-9, 1e-12, strict=True
            )


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize("size", [(1, 1, 1), (2, 3, 1), (1, 2, 2)], ids=str)
@pytest.mark.parametrize("broadcast", [False, True])
def test_saved_designs_come_back(tmp_path, broadcast, size, suffix):
    design = igsopt.solve(random_network(*size, broadcast, noise=0.5))
    save_designs(tmp_path / f"d{suffix}", {"my_own": design})
    back = igsopt.load_designs(tmp_path / f"d{suffix}")["my_own"]
    assert (type(back.network), back.status) == (type(design.network), design.status)
    for name in "value", "bound", "precoder", "pseudo_covariance", "profile", "nodes":
        np.testing.assert_allclose(getattr(back, name), getattr(design, name), strict=True)


def test_other_files_are_no_designs(tmp_path):
    (tmp_path / "cut.npz").write_bytes((SECOND / "commands/designs.npz").read_bytes()[:999])
    for path, message in (
        (FROZEN / "pair.mat", "use load_channels"),
        (FROZEN / "commands/designs.csv", "does not hold the channels"),
        (tmp_path / "cut.npz", "cut off"),
    ):
        with pytest.raises(ValueError, match=message):
            igsopt.load_designs(path)
