"""Forms of simulators and research code, with parts, sites and cells among their axes."""

import json
import warnings
from itertools import permutations
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

import igsopt
from igsopt import load_channels
from igsopt.channels.readers.channels import read_channel_file
from igsopt.study.config import load_study
from tests import sandbox
from tests.channels.readers.files import cells, fault
from tests.helpers import gaussian

pytestmark = pytest.mark.filterwarnings("error")
FILES = Path(__file__).with_name("simulators")  # Their numbers are made up.
RAY_TRACER = "rx,rx_antenna,tx,antenna,draw,draw"
SITES = FILES / "users_aps_antennas.mat", "rx,site,antenna"
CELLS = FILES / "antenna_user_cell_bs.mat", "antenna,rx,cell,tx"


def proper(network):
    return round(float(np.mean(igsopt.solve(network, "proper").value)), 4)


def study(folder, file, axes, keys="", channel_keys=""):
    channels = f"{{file: {json.dumps(str(file))}, axes: '{axes}', {channel_keys}}}"
    text = f"{{kind: maxmin, channels: {channels}, snr_db: 10, methods: [proper], {keys}}}"
    (folder / "s.yaml").write_text(f"experiments: {{e: {text}}}")
    return folder / "s.yaml"


@pytest.mark.parametrize(
    ("name", "axes", "value"),
    [
        ("cfr_pair.npy", f"part,{RAY_TRACER}", 9.2946),
        ("antennas_users_carriers_trials.mat", "antenna,rx,draw,draw", 7.6596),
        ("interleaved.dat", "rx,antenna*part", 6.5185),
        (SITES[0].name, SITES[1], 8.5762),
        (CELLS[0].name, CELLS[1], 13.3652),
    ],
)
def test_the_true_layout_is_a_hint_and_gives_the_true_value(name, axes, value):
    assert axes in fault(FILES / name)
    assert proper(read_channel_file(FILES / name, axes=axes).network(10.0)) == value


def test_every_list_of_hints_says_how_to_write_another_layout():
    path = FILES / "antennas_users_carriers_trials.mat"
    for message in fault(path), fault(path, axes="rx,antenna"), fault(FILES / "six_axes.npy"):
        assert "may not be listed; to write it, name each axis" in message


def test_a_spare_name_gets_a_warning_where_no_axis_can_be_lost(tmp_path, save):
    stored = np.load(FILES / "six_axes.npy")
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file["h"] = stored
    for path in FILES / "six_axes.npy", tmp_path / "h.h5":
        with pytest.warns(UserWarning, match=f"only MATLAB drops .* try --axes {RAY_TRACER} "):
            assert load_channels(path, axes=f"draw,{RAY_TRACER}").shape == (12, 2, 2, 1, 1)
        expected = stored[:, :, :, :, 0].transpose(4, 0, 2, 1, 3)
        assert expected.shape == (4, 3, 1, 2, 2)
        assert np.array_equal(load_channels(path, axes=RAY_TRACER), expected)
        assert np.array_equal(load_channels(path, axes=f"{RAY_TRACER},1"), expected)
    assert np.array_equal(load_channels(save(H=stored), axes=f"{RAY_TRACER},draw"), expected)


def test_a_guess_with_more_receive_than_transmit_antennas_gets_a_warning():
    path, axes = FILES / "trailing_snapshot.npy", "rx,rx_antenna,antenna,draw,draw"
    with pytest.warns(UserWarning, match=f"more receive than transmit .* --axes {axes} "):
        assert np.array_equal(load_channels(path), np.load(path))
    assert load_channels(path, axes=axes).shape == (4, 3, 1, 2, 2)


@pytest.mark.parametrize(
    ("name", "axes", "advice"),
    [
        (
            "cfr_pair.npy",
            f"draw,{RAY_TRACER}",
            f"use --axes part,{RAY_TRACER} or --axes draw,rx,rx_antenna,tx,antenna,draw,part "
            "(several axes could be part",
        ),
        ("interleaved.dat", "rx,antenna", "--axes 'rx,antenna*part' or --axes 'rx,part*antenna'"),
    ],
)
def test_the_advice_lists_every_place_for_the_parts(name, axes, advice):
    with pytest.warns(UserWarning, match="every coefficient is real") as caught:
        load_channels(FILES / name, axes=axes)
    assert advice in str(caught[0].message)


@pytest.mark.parametrize(
    ("axes", "shape"),
    [
        ("draw,cell,rx,tx,site,part*antenna", (5, 2, 3, 2, 4, 6)),
        ("draw,cell*rx,tx,site,antenna*part", (5, 6, 2, 4, 6)),
        ("draw*part,rx*cell,site,tx,antenna", (10, 6, 4, 2, 3)),
        ("draw,cell,rx,site,tx*antenna*part", (5, 2, 3, 4, 12)),
    ],
)
def test_names_share_an_axis_with_the_first_slowest(tmp_path, axes, shape):
    names = ["draw", "cell", "rx", "tx", "site", "antenna", "part"]
    h = gaussian(np.random.default_rng(0), 5, 2, 3, 2, 4, 3)
    order = [names.index(name) for name in axes.replace("*", ",").split(",")]
    np.save(tmp_path / "h.npy", np.stack([h.real, h.imag], -1).transpose(order).reshape(shape))
    assert np.array_equal(load_channels(tmp_path / "h.npy", axes=axes), h.reshape(5, 6, 2, 1, 12))


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ("rx,draw,site*antenna", "nothing tells how site*antenna divides"),
        ("rx*part,draw,antenna", "3 is not a multiple of the 2 parts"),
        ("rx,cell,antenna", "cell needs tx"),
        ("rx,cell,tx", "cell has length 2, but tx has length 4"),
    ],
)
def test_axes_that_cannot_be(axes, message):
    assert message in fault(SITES[0], axes=axes)


def test_unequal_cells_are_not_padded_in_the_wrong_half(save):
    path = save(H=cells((1, 2), lambda _, k: np.ones((1, 4 + 2 * k))))
    assert "cannot halve" in fault(path, axes="rx,part*antenna")


def test_a_group_is_slower_than_its_members_in_every_stored_order(tmp_path):
    names = ("cell", "rx", "tx", "site", "antenna")
    h = gaussian(np.random.default_rng(0), 2, 3, 2, 4, 5)
    for axes in permutations(names):
        np.save(tmp_path / "h.npy", h.transpose([names.index(name) for name in axes]))
        file = read_channel_file(tmp_path / "h.npy", axes=axes)
        assert np.array_equal(file.h, h.reshape(1, 6, 2, 1, 20))
        assert (file.sites, file.serving) == (4, [0, 0, 0, 1, 1, 1])


def test_sites_of_one_antenna_need_no_axis_for_it(save):
    h = gaussian(np.random.default_rng(0), 2, 3)
    file = read_channel_file(save(H=h), axes="rx,site")
    assert np.array_equal(file.h, h[None]) and file.sites == 3


def test_a_cell_array_of_users_cells_and_base_stations():
    path, axes = FILES / "cells_user_cell_bs.mat", "rx,cell,tx,rx_antenna,antenna"
    assert f"--axes {axes} (" in fault(path)
    network, stored = read_channel_file(path, axes=axes).network(), loadmat(path)["H"]
    assert network.h.shape == (1, 4, 2, 2, 3) and network.serving.tolist() == [0, 0, 1, 1]
    for user, cell, station in np.ndindex(stored.shape):
        assert np.array_equal(network.h[0, 2 * cell + user, station], stored[user, cell, station])


@pytest.mark.parametrize("transmitters", [2, 3])
def test_a_cell_array_with_one_user_in_each_cell(save, transmitters):
    warnings.filterwarnings("ignore", ".*could also mean")  # pytest restores the filters.
    h = gaussian(np.random.default_rng(0), transmitters, transmitters, 2, 3)
    path = save(H=cells((1, transmitters, transmitters), lambda _, cell, tx: h[cell, tx]))
    assert np.array_equal(load_channels(path, axes="rx,cell,tx,rx_antenna,antenna"), h)


def test_python_passes_the_groups_to_the_network():
    h = load_channels(SITES[0], axes=SITES[1])
    assert np.array_equal(h, loadmat(SITES[0])["H"].reshape(3, 8))
    assert proper(igsopt.BroadcastChannel(h, 10, sites=2)) == 8.5762
    h = load_channels(CELLS[0], axes=CELLS[1])
    assert proper(igsopt.Network(h, np.repeat(range(2), 2), 10)) == 13.3652


def test_selected_users_keep_their_cells(tmp_path):
    whole = read_channel_file(CELLS[0], axes=CELLS[1])
    file = read_channel_file(CELLS[0], axes=CELLS[1], select=[4, 1])
    assert np.array_equal(file.h, whole.h[:, [3, 0]])
    assert file.network().serving.tolist() == [1, 0]
    pool = load_study(study(tmp_path, *CELLS, channel_keys="users: 2")).experiments["e"]
    assert pool.computation.source["pool"]["serving"] == [0, 0, 1, 1]


@pytest.mark.slow
@pytest.mark.parametrize(("file", "rate"), [(SITES, 8.5762 / 3), (CELLS, 13.3652 / 4)])
def test_the_command_line_and_a_config_set_the_groups(tmp_path, file, rate):
    flags = "--axes", file[1], "--snr-db", "10", "--method", "proper"
    assert f" {rate:.4f} " in sandbox.igsopt(tmp_path, "solve", str(file[0]), *flags)
    table = "studies/s/figures/e.csv"
    sandbox.igsopt(tmp_path, "reproduce", "--configfile", study(tmp_path, *file).name, table)
    assert pd.read_csv(tmp_path / table)["mean"].round(4).tolist() == [round(rate, 4)]


def test_flags_may_repeat_the_axes_but_not_contradict_them(tmp_path):
    sites, served = (read_channel_file(path, axes=axes) for path, axes in (SITES, CELLS))
    assert sites.network(sites=2).sites.tolist() == [0.5, 0.5]
    assert sites.network(sites=[3, 1]).sites.tolist() == [0.75, 0.25]
    assert served.network(serving=[1, 1, 2, 2]).serving.tolist() == [0, 0, 1, 1]
    for (path, axes), flag, message in (
        (SITES, "--sites=4", "--sites gives 4, but the file's axis site has length 2"),
        (CELLS, "--serving=1,2,1,2", "--serving contradicts the file's axis cell"),
    ):
        line = "solve", str(path), "--axes", axes, "--snr-db", "10", flag
        assert message in sandbox.igsopt(tmp_path, *line, check=False)


@pytest.mark.parametrize(
    ("file", "keys", "message"),
    [
        (SITES, "sites: 1", "axis site has length 2"),
        (SITES, "sites: [1, 1, 1, 1]", "axis site has length 2"),
        (SITES, "sites: {sweep: [2, 4]}", "axis site has length 2"),
        (CELLS, "serving: [1, 2, 1, 2]", "axis cell, which gives 1,1,2,2"),
    ],
)
def test_a_config_may_not_contradict_the_axes(tmp_path, file, keys, message):
    with pytest.raises(ValueError, match=message):
        load_study(study(tmp_path, *file, keys))


def test_a_config_may_give_the_sites_unequal_parts(tmp_path):
    experiment = load_study(study(tmp_path, *SITES, "sites: [3, 1]")).experiments["e"]
    assert experiment.computation.grid["sites"] == [3, 1]
