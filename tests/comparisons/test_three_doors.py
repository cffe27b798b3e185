"""Python, the command line and the workflow take one path, so they give the same numbers."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.config import load_study
from tests import sandbox

MODEL = {"users": 2, "antennas": 2, "model": "rician", "k_factor": 2, "correlation": 0.3}
CONFIG = f"""
seed: 5
draws: 6
shard_size: 4
cross_check: 0
experiments:
  sweep:
    kind: maxmin
    channels: {MODEL}
    power_dbm: [-90, -70]
    noise_dbm: -90
    methods: [proper, joint]
  region:
    kind: region
    network: broadcast
    channels: {MODEL}
    draw: 2
    snr_db: 20
    profiles: 5
    methods: [separate]
    time_sharing: [separate]
    capacity: true
    outer_bound: true
  cells:
    kind: sumrate
    channels: {{file: cells.npy, axes: "draw,rx,tx,rx_antenna,antenna"}}
    serving: [2, 1, 2]
    weights: [1, 2, 0]
    snr_db: 10
    shard_size: 6
    methods: [proper, joint]
"""


def command(folder, line):
    return sandbox.igsopt(folder, *line.split())


@pytest.mark.slow
def test_the_three_doors_give_the_same_tables(tmp_path):
    links = igsopt.draw_channels(6, seed=5, **MODEL)
    downlink = igsopt.draw_channels(6, seed=5, network="broadcast", **MODEL)
    net, pair = igsopt.InterferenceChannel(links), igsopt.BroadcastChannel(downlink[1], 100.0)
    cells = igsopt.draw_channels(6, 3, 2, cells=2, rx_antennas=2)
    tables = {
        "cells": igsopt.sweep(igsopt.Network(cells, [1, 0, 1]), 10, weights=[1, 2, 0], seed=5),
        "sweep": igsopt.sweep(
            net, None, ["proper", "joint"], power_dbm=[-70, -90], noise_dbm=-90, seed=5
        ),
        "region": igsopt.region(pair, ["separate"], 5, time_sharing=True, outer_bound=True, seed=5),
    }
    np.save(tmp_path / "links.npy", links)
    np.save(tmp_path / "downlink.npy", downlink)
    np.save(tmp_path / "cells.npy", cells)
    (tmp_path / "s.yaml").write_text(CONFIG)
    for line in (
        "sweep links.npy --power-dbm -90,-70 --noise-dbm -90 --method proper,joint --seed 5 "
        "--out sweep.csv",
        "region downlink.npy --broadcast --draw 2 --snr-db 20 --profiles 5 --method separate "
        "--time-sharing --outer-bound --seed 5 --out region.csv",
        "sweep cells.npy --axes draw,rx,tx,rx_antenna,antenna --serving 2,1,2 --weights 1,2,0 "
        "--snr-db 10 --seed 5 --out cells.csv",
        "reproduce --configfile s.yaml " + " ".join(f"studies/s/figures/{n}.csv" for n in tables),
    ):
        command(tmp_path, line)
    for name, table in tables.items():
        for folder in tmp_path, tmp_path / "studies/s/figures":
            found = pd.read_csv(folder / f"{name}.csv")
            pd.testing.assert_frame_equal(found, table, check_dtype=False, rtol=1e-12, atol=0)
    assert tables["sweep"]["power_dbm"].tolist() == [-90, -70] * 2
    assert tables["cells"]["status"].tolist() == ["local optimum"] * 2
    assert tables["region"]["method"].tolist()[-5:] == ["outer-bound"] * 5


def test_a_sweep_multiplies_each_transmitters_power():
    h, power = igsopt.draw_channels(6, 3, 2).reshape(2, 3, 3, 3, 2), np.array([1.0, 2.0, 5.0])
    table = igsopt.sweep(igsopt.InterferenceChannel(h, power, 3.0), "10:10:20", "separate")
    for snr, mean in zip((10, 100), table["mean"], strict=True):
        design = igsopt.solve(igsopt.InterferenceChannel(h, snr * power, 3.0))
        assert mean == pytest.approx(design.value.mean() / 3, abs=1e-6)


def test_every_door_warns_of_path_loss(tmp_path):
    h = igsopt.draw_channels(1, 2, 1) * 1e-6
    net, warning = igsopt.InterferenceChannel(h), "dB below the noise"
    for call in igsopt.solve, igsopt.region, igsopt.sweep:
        with pytest.warns(UserWarning, match=warning):
            call(net, **{"method" if call is igsopt.solve else "methods": "proper"})
    np.save(tmp_path / "h.npy", h)
    for line in "solve h.npy --snr-db 10", "region h.npy --snr-db 10", "sweep h.npy":
        assert command(tmp_path, f"{line} --method proper").count(warning) == 1
    experiment = "{kind: maxmin, channels: {file: h.npy}, snr_db: 10, methods: [proper]}"
    (tmp_path / "s.yaml").write_text(f"experiments: {{far: {experiment}}}")
    assert warning in load_study(tmp_path / "s.yaml").warnings[0]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("sweep", {"snr_db": []}, "snr_db must be a number or a list"),
        ("sweep", {"snr_db": [np.nan]}, "NaN"),
        ("sweep", {"snr_db": 300}, "200 dB"),
        ("sweep", {"snr_db": 0, "noise_dbm": -90}, "give either"),
        ("sweep", {"methods": []}, "methods must list"),
        ("sweep", {"efort": 2}, "did you mean effort"),
        ("sweep", {"net": igsopt.BroadcastChannel(np.ones((0, 2, 2)))}, "at least one draw"),
        ("region", {"net": igsopt.BroadcastChannel(np.ones((3, 2)))}, "needs 2 users"),
        ("region", {"net": igsopt.BroadcastChannel(np.ones((5, 2, 2)))}, "of one draw"),
        ("region", {"profiles": 1}, "profiles must be"),
        ("region", {"time_sharing": ["refined"]}, "not among the methods"),
    ],
)
def test_bad_arguments_are_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(igsopt, function)(**({"net": igsopt.BroadcastChannel(np.eye(2))} | arguments))


def test_levels_in_dbm_on_top_of_a_networks_own_get_a_warning():
    net = igsopt.BroadcastChannel(np.eye(2), power=10.0)
    with pytest.warns(UserWarning, match="multiply the network's own"):
        igsopt.sweep(net, None, "proper", power_dbm=0, noise_dbm=-10)
