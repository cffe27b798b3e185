"""The forms of file that public research code writes. Each is read right, or speaks up."""

import re
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from igsopt import draw_channels, load_channels
from igsopt.channels.readers.channels import read_channel_file
from igsopt.study import channel_cache
from igsopt.study.config import load_study
from tests.channels.readers.files import DRAWS_LAST, H, cells, fault, save_v73
from tests.sandbox import igsopt

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*was read as 5 draws")
BC = draw_channels(5, 2, 4, network="broadcast")
DISTANCES = np.arange(9.0).reshape(3, 3)
OCTAVE = Path(__file__).with_name("octave")
G = np.array([[1, 0.5 + 0.25j], [0.25 - 0.5j, 1j]])


def equal(found, expected):
    np.testing.assert_allclose(found, expected + 0j, rtol=1e-14, strict=True)


@pytest.mark.parametrize(
    ("rival", "name"),
    [
        ({"ch": {"H": DRAWS_LAST}}, "net.ch.H"),
        (cells((1, 2), lambda _, k: BC[0, :, k:]), "'net{1}'"),
        (np.ones((2, 3, 4, 5, 6)) * 1j, "net"),
    ],
    ids=["struct", "ragged cells", "complex array"],
)
def test_a_real_table_wins_over_nothing_that_could_be_the_channel(save, rival, name):
    assert f"such as --variable {name}" in fault(save(dist=DISTANCES, net=rival))


def test_a_precoder_does_not_win_over_a_channel_with_axes_of_length_one(save):
    path = save(H=BC[0].T.reshape(1, 4, 1, 2), W=1j * np.ones((4, 2)))
    assert "such as --variable H" in fault(path, axes="antenna,rx")
    equal(load_channels(path, "H", "antenna,rx"), BC[0])


def test_a_complex_array_beside_a_struct_is_still_read_but_with_a_warning(save):
    with pytest.warns(UserWarning, match="--variable net.H reads that"):
        equal(load_channels(save(W=2 * DRAWS_LAST, net={"H": DRAWS_LAST})), 2 * H)


@pytest.mark.parametrize(
    ("variable", "factor"),
    [
        ("sim.ch.H", 1),
        ("sim/ch/H", 1),
        ("sim.all{2}", 2),
        ("sim.all{1, 2}", 3),
        ("sim(1).all{3}", 3),
    ],
)
def test_selection_inside_a_file(save, variable, factor):
    every = cells((2, 2), lambda row, column: (1 + row + 2 * column) * DRAWS_LAST)
    path = save(sim={"ch": {"H": DRAWS_LAST}, "all": every})
    equal(load_channels(path, variable), factor * H)
    assert "no element 5" in fault(path, "sim.all{5}")
    assert "the file holds sim.ch.H" in fault(path, "sim.G")


def test_a_lone_struct_is_opened_and_the_flags_say_so(save):
    file = read_channel_file(save(net={"H": DRAWS_LAST, "K": np.array([[3.0]])}))
    assert file.flags == "--variable net.H --axes rx,tx,antenna,draw"


def test_a_hint_is_short_and_within_the_limits(save):
    tables = {f"table{number}": DISTANCES for number in range(60)}
    message = fault(save(**tables, Hall=DRAWS_LAST, W=DRAWS_LAST)).split(": ", 1)[1]
    assert re.search(r"among Hall .* and 58 more", message) and len(message) < 300
    assert "1100 users" not in fault(save(H=1j * np.ones((1100, 3, 4))))


@pytest.mark.parametrize("names", [("H_real", "H_imag"), ("Hr", "Hi"), ("reH", "imH")])
def test_parts_in_two_variables(save, names):
    path, both = (
        save(**dict(zip(names, (DRAWS_LAST.real, DRAWS_LAST.imag), strict=True))),
        ",".join(names),
    )
    axes = "rx,tx,antenna,draw"
    assert f"such as --variable {both}" in fault(path)
    equal(load_channels(path, both, axes), H)
    with pytest.warns(UserWarning, match=f"use --variable {both}"):
        load_channels(path, names[0], axes)


def test_parts_along_an_axis(tmp_path):
    np.save(path := tmp_path / "h.npy", np.concatenate([H[..., :1].real, H[..., :1].imag], -1))
    equal(load_channels(path, axes="draw,rx,tx,part"), H[..., :1])
    with pytest.warns(UserWarning, match="use --axes draw,rx,tx,part"):
        load_channels(path)
    assert "has length 5, not 2" in fault(path, axes="part,rx,tx,antenna")


@pytest.mark.parametrize("values", ["power", "power-db"])
def test_gains(tmp_path, values):
    power = np.abs(H / 200) ** 2
    np.save(path := tmp_path / "g.npy", power if values == "power" else 10 * np.log10(power))
    with pytest.warns(UserWarning, match=f"add --values {values}"):
        load_channels(path)
    with pytest.warns(UserWarning, match="phases are missing"):
        equal(load_channels(path, values=values), np.abs(H / 200))
    np.save(path, H)
    assert "these are complex" in fault(path, values=values)


@pytest.mark.parametrize(
    ("stored", "axes", "expected"),
    [
        (BC.T[None], "antenna,rx,draw", BC),
        (BC.T[None], "1,antenna,rx,draw", BC),
        (BC.reshape(5, 2, 1, 1, 4, 1, 1), "draw,rx,antenna", BC),
        (H.reshape(5, 3, 3, 2, 1), "draw,draw,rx,antenna", H.reshape(15, 3, 2)),
        (H.transpose(0, 2, 3, 1), "draw,rx,antenna,draw", H.reshape(15, 3, 2)),
        (H[:, :, :1], "draw,rx,tx,antenna", H[:, :, 0]),
        (H[:, :, :2], "draw,rx,tx,antenna", H[:, :, :2, None]),
        (H.transpose(0, 3, 1, 2), "rx_antenna,antenna,rx,tx", H.transpose(1, 2, 0, 3)),
    ],
)
def test_axes(tmp_path, stored, axes, expected):
    np.save(tmp_path / "h.npy", stored)
    equal(load_channels(tmp_path / "h.npy", axes=axes), expected)


def test_axes_of_length_one_are_not_guessed(tmp_path):
    np.save(tmp_path / "h.npy", 1j * np.ones((1, 4, 1, 2)))
    assert "write each as 1" in fault(tmp_path / "h.npy", axes="draw,rx,antenna")


def test_mimo_shapes_keep_their_reading_but_warn(save):
    links = draw_channels(2, 3, 4).transpose(1, 2, 0, 3)
    path = save(H=cells((3, 3), lambda k, j: links[k, j]))
    with pytest.warns(UserWarning, match="add --axes rx,tx,rx_antenna,antenna"):
        assert load_channels(path).shape == (4, 3, 3, 2)
    equal(load_channels(path, axes="rx,tx,rx_antenna,antenna"), links)
    with pytest.warns(UserWarning, match="add --axes rx_antenna,antenna,rx,tx"):
        load_channels(save(H=links[..., :2].transpose(2, 3, 0, 1)))


@pytest.mark.parametrize("name", ["h.h5", "h.hdf5", "h.mat"])
def test_hdf5_is_in_h5pys_order_without_matlabs_marker(tmp_path, name):
    with h5py.File(path := tmp_path / name, "w") as file:
        file["train/channels"], file["test/channels"] = H, 2 * H
        file["train/loop"] = h5py.SoftLink("/train")
    equal(load_channels(path, "/train/channels", "draw,rx,tx,antenna"), H)
    assert "train/channels" in fault(path)
    save_v73(path, {"H": DRAWS_LAST})
    equal(load_channels(path, axes="rx,tx,antenna,draw"), H)


MATRIX = "1+0i,0.5+0.25i\n0.25-0.5i,0+1i\n"
MATRICES = {
    "csvwrite": (OCTAVE / "csvwrite.csv").read_text(),
    "savetxt": "# a note\n (1e0+0e0j)  (5e-1+2.5e-1j)\n (2.5e-1+-5e-1j)  (0e0+1e0j)\n",
    "decimal commas": "sep=;\r\n" + MATRIX.replace(",", ";").replace(".", ","),
    "tabs and a title": "Channel 1\n\n" + MATRIX.replace(",", "\t") + "measured in May\n",
    "displayed": "   1 + 0i   0.5 + 0.25i\n   0.25 - 0.5i   0 + 1i",
    "quoted": '"1","0,5+0,25i"\n"0,25-0,5i","1i"\n,\n',
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", MATRICES.values(), ids=MATRICES)
def test_a_matrix_without_a_header(tmp_path, text, encoding):
    (path := tmp_path / "h.txt").write_bytes(text.encode(encoding))
    equal(load_channels(path, axes="rx,antenna"), G)
    assert "add --axes" in fault(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX + "1\n", "line 3: 1 values"),
        ("l" + MATRIX[1:], "line 1: an entry is 'l+0i'"),
        ("NaN,1\n" + MATRIX, "line 1: an entry is 'NaN'"),
        ("0,1\n" + MATRIX, "first row counts 0, 1"),
    ],
)
def test_no_row_of_a_matrix_is_lost_or_invented(tmp_path, text, message):
    (tmp_path / "h.csv").write_text(text)
    assert message in fault(tmp_path / "h.csv", axes="rx,antenna")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("name", "variable", "axes", "expected"),
    [
        ("draws.mat", None, "rx,tx,antenna,draw", H),
        ("matrices.txt", "G", "rx,antenna", G),
        ("matrices.txt", "D", "rx,antenna", 2j * np.eye(2)),
        ("matrices.txt", "counts,counts", "rx,antenna", np.arange(1, 7).reshape(2, 3) * (1 + 1j)),
        ("nested.mat", "sim.ch.H", "rx,tx,antenna,draw", H),
        ("nested.mat", "sim.sizes{1}", "rx,tx", H[0, ..., :1]),
        ("nested.mat", "runs(2).H", "rx,tx,antenna,draw", 2 * H),
    ],
)
def test_files_that_octave_wrote(tmp_path, name, variable, axes, expected, encoding):
    (tmp_path / name).write_text((OCTAVE / name).read_text(), encoding, newline="\r\n")
    equal(load_channels(tmp_path / name, variable, axes), expected)
    if name == "nested.mat":
        equal(load_channels(OCTAVE / "nested_v7.mat", variable, axes), expected)


def test_a_row_that_starts_with_a_spreadsheets_error_is_not_skipped_in_silence(tmp_path):
    (tmp_path / "h.tsv").write_text("#DIV/0!\t1i\n" + MATRIX.replace(",", "\t"))
    with pytest.warns(UserWarning, match="starts with #DIV/0! was skipped"):
        equal(load_channels(tmp_path / "h.tsv", axes="rx,antenna"), G)


def test_a_cut_off_octave_file(tmp_path):
    (tmp_path / "h.mat").write_text((OCTAVE / "draws.mat").read_text()[:900])
    assert "cut off" in fault(tmp_path / "h.mat", "H")


@pytest.fixture(params=["mat", "npz", "h5"])
def bloated(request, tmp_path):
    """A small file with `H`, and with `big`, which would take 640 MB as complex numbers."""
    path, shape = tmp_path / f"h.{request.param}", (100, 2, 2, 100_000)
    if request.param == "mat":
        savemat(path, {"big": np.zeros(shape, np.int8), "H": G}, do_compression=True)
    elif request.param == "npz":
        np.savez_compressed(path, big=np.zeros(shape, np.int8), H=G)
    else:
        with h5py.File(path, "w") as file:
            file["H"] = G
            file.create_dataset("big", shape, complex, chunks=True)
    return path


def test_listing_loads_nothing_and_expansion_is_refused(bloated):
    tracemalloc.start()
    assert "big (100x2x2x100000" in fault(bloated, "G")
    equal(load_channels(bloated, "H", "rx,antenna"), G)
    assert "would expand to 640 MB" in fault(bloated, "big", "antenna,rx,tx,draw")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.slow
def test_a_study_parses_its_file_once_and_every_door_says_how(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    savemat("g.mat", {"net": {"G": np.abs(DRAWS_LAST[None, :, :, 0])}})
    keys = "file: g.mat, variable: net.G, axes: [1, rx, tx, draw], values: power"
    Path("s.yaml").write_text(
        f"experiments: {{e: {{kind: maxmin, channels: {{{keys}}}, snr_db: 0, methods: [proper]}}}}"
    )
    flags = "--variable net.G --axes 1,rx,tx,draw --values power"
    for line in (
        f"sweep g.mat {flags} --snr-db 0 --method proper --out e.csv",
        "reproduce --configfile s.yaml studies/s/figures/e.csv --config shard_size=3",
    ):
        printed = igsopt(tmp_path, *line.split())
        assert f"read with {flags}" in printed and "phases are missing" in printed
    assert Path("e.csv").read_text() == Path("studies/s/figures/e.csv").read_text()

    monkeypatch.setattr(channel_cache, "_parse", None)
    cache = Path(".snakemake/igsopt/channels")
    assert "phases are missing" in load_study("s.yaml", cache=cache).warnings[0]
    savemat("g.mat", {"net": {"G": np.ones((1, 3, 3, 5))}})
    with pytest.raises(TypeError, match="not callable"):
        load_study("s.yaml", cache=cache)
