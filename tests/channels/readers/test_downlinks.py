"""Named axes are taken at their word, and users can be gathered and chosen."""

import warnings
from itertools import permutations
from pathlib import Path

import h5py
import numpy as np
import pytest

from igsopt import load_channels
from igsopt.channels.readers.channels import read_channel_file
from igsopt.channels.users import draw_from_pool
from igsopt.study.config import load_study
from tests import sandbox
from tests.channels.readers.files import H, cells, fault
from tests.helpers import gaussian

pytestmark = pytest.mark.filterwarnings("error")
ORDER = ("draw", "rx", "tx", "rx_antenna", "antenna")
OCTAVE = Path(__file__).with_name("octave")
MIMO = gaussian(np.random.default_rng(0), 5, 3, 1, 2, 6)  # in that order


def assert_holds(path, h, *arguments, **options):
    """The file gives `h`, which has all five axes, with or without those of length 1."""
    file = read_channel_file(path, *arguments, **options)
    found = file.h.reshape(h.shape)
    assert np.array_equal(found, h)
    assert file.h.shape in (h.shape, h[:, :, :, 0].shape, h[:, :, 0, 0].shape)
    assert file.broadcast == (h.shape[2] == 1) or h.shape[1] == 1


@pytest.mark.slow
@pytest.mark.parametrize("left_out", [(), ("draw",), ("tx",), ("rx_antenna",), ORDER[::3]], ids=str)
def test_the_true_axes_give_the_true_array_in_every_order(tmp_path, left_out):
    rng, path = np.random.default_rng(0), tmp_path / "h.npy"
    names = [name for name in ORDER if name not in left_out]
    for axes in permutations(names):
        for _ in range(600 // len(list(permutations(names))) + 1):
            lengths = dict(zip(names, rng.choice([1, 1, 2, 2, 4], len(names)), strict=True))
            h = gaussian(rng, *(lengths.get(name, 1) for name in ORDER))
            np.save(path, h.reshape(*lengths.values()).transpose([names.index(n) for n in axes]))
            assert_holds(path, h, axes=axes)


@pytest.mark.parametrize("outer", [("rx",), ("rx", "tx")], ids=str)
def test_the_true_axes_give_the_true_array_from_cells_too(save, outer):
    warnings.filterwarnings("ignore", ".*could also mean")  # pytest restores the filters.
    rng = np.random.default_rng(1)
    for inner in permutations(("draw", "rx_antenna", "antenna")):
        for _ in range(8):
            draws, rx_antennas, antennas = rng.choice([1, 2, 4], 3)
            transmitters = rng.choice([1, 2]) if "tx" in outer else 1
            h = gaussian(rng, draws, 2, transmitters, rx_antennas, antennas)
            stored = h.transpose(1, 2, *map(ORDER.index, inner))
            path = save(H=cells((2, transmitters), lambda k, t, stored=stored: stored[k, t]))
            assert_holds(path, h, axes=outer + inner)


@pytest.mark.parametrize("flags", ["", "--broadcast", "--serving 1,1"])
def test_one_transmitter_with_as_many_antennas_as_users(tmp_path, flags):
    np.save(tmp_path / "h.npy", 1j * np.eye(2)[:, None])
    line = f"solve h.npy --axes rx,tx,antenna --snr-db 10 --method proper {flags}"
    assert f" {np.log2(1 + 10 / 2):.4f} " in sandbox.igsopt(tmp_path, *line.split())


def test_a_block_matrix_that_is_named_apart_is_announced(save):
    with pytest.warns(UserWarning, match="could also mean .* 6 transmitters"):
        assert_holds(save(H=H[0].reshape(3, 6)), H[:1, :, :, None], axes="rx,tx,antenna")


@pytest.mark.parametrize(
    ("shape", "axes"),
    [
        ((2, 4, 1, 1, 4, 1, 6), "draw,rx,rx_antenna,tx,antenna,draw,draw"),
        ((2, 2, 100), "antenna,rx,draw"),
        ((2, 2, 2), "rx_antenna,antenna,rx"),
        ((300, 1, 4, 8), "rx,rx_antenna,antenna,draw with --select"),
        ((6, 2, 4), "rx,tx,antenna with --serving"),
    ],
)
def test_the_hints_include_the_true_layout(save, shape, axes):
    assert f"--axes {axes} (" in fault(save(H=1j * np.ones(shape)))


@pytest.mark.parametrize(
    ("name", "shape", "axes"),
    [
        ("h.mat", (2, 2, 64, 3), "rx,rx_antenna,antenna,draw"),
        ("h.mat", (3, 3), "rx,antenna"),
        ("h.npy", (2, 2, 2, 2), "rx,tx,rx_antenna,antenna"),
        ("h.npy", (9, 2, 2, 16), "draw,rx,rx_antenna,antenna"),
    ],
)
def test_a_guess_between_plausible_readings_is_announced(save, tmp_path, name, shape, axes):
    np.save(tmp_path / "h.npy", 1j * np.ones(shape))
    path = save(H=1j * np.ones(shape)) if name == "h.mat" else tmp_path / name
    with pytest.warns(UserWarning, match=f"was read as .* --axes {axes} "):
        read_channel_file(path)


def test_a_struct_for_each_user_is_gathered(save):
    h = MIMO[:, :, :, :1]
    users = cells(
        (1, 3), lambda _, k: {"channel": h[:, k, 0].transpose(1, 2, 0), "at": H[0, 0, :1]}
    )
    path = save(site=cells((1, 1), lambda *_: {"user": users}))
    variable, axes = "site{1}.user{:}.channel", "rx,rx_antenna,antenna,draw"
    assert f"--variable '{variable}' with " in fault(path)
    assert f"--axes {axes} " in fault(path)
    assert_holds(path, h, variable, axes)
    assert_holds(path, h, "site{:}.user{:}.channel", f"tx,{axes}")
    assert "no variable" in fault(path, "site{1}.user{:}.chanel")


def test_a_column_of_cells_is_gathered(save):
    assert_holds(save(H=cells((3, 3), lambda k, j: H[:1, k, j])), H[:1, :, 1:2, None], "H{:,2}")


def test_stacked_rows(save):
    path = save(H=MIMO[0].reshape(6, 6))
    assert_holds(path, MIMO[:1], axes="rx*rx_antenna,antenna", rx_antennas=2)
    blocks = MIMO[:1].reshape(1, 3, 2, 3, 2).swapaxes(2, 3)
    assert_holds(path, blocks, axes="rx*rx_antenna,tx*antenna", rx_antennas=2)
    assert "add --rx-antennas" in fault(path, axes="rx*rx_antenna,antenna")
    assert "not a multiple" in fault(path, axes="rx*rx_antenna,antenna", rx_antennas=4)
    assert "adds up to 5" in fault(path, axes="rx*rx_antenna,antenna", rx_antennas=[2, 3])
    assert "needs --axes" in fault(path, axes="rx,antenna", rx_antennas=2)


def test_unequal_antenna_counts_are_padded_but_unequal_draws_are_not(save):
    h, rows = MIMO[:1].copy(), [2, 1, 2]
    h[:, 1, :, 1] = 0
    users = cells((1, 3), lambda _, k: h[0, k, 0, : rows[k]])
    with pytest.warns(UserWarning, match="padded with zeros"):
        assert_holds(save(H=users), h, axes="rx,rx_antenna,antenna")
    assert "more than their antennas" in fault(save(H=users), axes="rx,draw,antenna")
    with pytest.warns(UserWarning, match="padded with zeros"):
        assert_holds(
            save(H=np.vstack(users[0])), h, None, "rx*rx_antenna,antenna", rx_antennas=rows
        )


def test_select_keeps_users_with_their_own_transmitters(tmp_path):
    np.save(path := tmp_path / "h.npy", H)
    assert np.array_equal(load_channels(path, select=[2, 0]), H[:, [2, 0]][:, :, [2, 0]])
    assert_holds(path, H[:, 1:, :, None], select=[2, 3], has_serving=True)
    np.save(path, H[:, :, :2])
    axes = "draw,rx,tx,antenna"
    assert load_channels(path, axes=axes, select=[0, 1]).shape == (5, 2, 2, 1, 2)
    assert "add --serving" in fault(path, axes=axes, select=[1, 2])
    for select, message in ([0], "from 1 to 3"), ([1, 1], "twice"), ([], "at least one"):
        assert message in fault(path, axes=axes, select=select)


def test_a_user_with_no_channel_is_counted(tmp_path):
    h = H[:4, :, 0].copy()
    h[2, 1] = 0
    np.save(tmp_path / "h.npy", h)
    with pytest.warns(UserWarning, match="1 of 4 draws has a user with no channel"):
        read_channel_file(tmp_path / "h.npy", broadcast=True)


def test_a_pool_gives_each_draw_its_own_users_in_any_shard():
    pool = np.arange(20.0).reshape(2, 10, 1)
    drawn = draw_from_pool(pool, range(400), 3, seed=0, serving=None)[..., 0]
    assert np.array_equal(drawn[7:9], draw_from_pool(pool, range(7, 9), 3, 0, None)[..., 0])
    assert (drawn // 10 == np.arange(400)[:, None] % 2).all()
    assert all(len(set(users)) == 3 for users in drawn)
    assert np.bincount((drawn % 10).astype(int).ravel()).min() > 80  # 120 are expected.
    in_cells = draw_from_pool(np.tile(pool[:1, :, None], (2, 1)), range(9), 4, 0, [0, 1] * 5)
    assert (in_cells[:, :, 0, 0] % 2 == [0, 0, 1, 1]).all()


def test_a_pool_at_the_command_line_and_in_a_study(tmp_path):
    pool = gaussian(np.random.default_rng(0), 300, 4)
    np.save(tmp_path / "h.npy", pool)
    line = ["solve", "h.npy", "--broadcast", "--snr-db", "0", "--method", "proper"]
    assert "--select" in sandbox.igsopt(tmp_path, *line, "--axes", "rx,antenna", check=False)
    assert "4 users" in sandbox.igsopt(tmp_path, *line, "--select", "1:3,300")
    channels = "{file: h.npy, axes: 'rx,antenna', select: '1:280', users: [2, 3]}"
    text = f"{{kind: users, channels: {channels}, snr_db: 0, draws: 6, methods: [proper]}}"
    (tmp_path / "s.yaml").write_text(f"experiments: {{e: {text}}}")
    shard = "studies/s/results/e/channels/0-6.npz"
    assert "pool of 280" in sandbox.igsopt(tmp_path, "reproduce", "--configfile", "s.yaml", shard)
    expected = draw_from_pool(pool[None, :280], range(6), 3, 0, None)
    assert np.array_equal(np.load(tmp_path / shard)["k3_m4_h"], expected)
    (tmp_path / "s.yaml").write_text(f"experiments: {{e: {text}}}".replace("1:280", "1:2"))
    with pytest.raises(ValueError, match="cannot draw 3 users"):
        load_study(tmp_path / "s.yaml")


def test_no_type_of_octaves_shifts_what_follows(tmp_path):
    assert_holds(OCTAVE / "mixed.mat", 2 * H[:, :, :, None], "c{12}", "rx,tx,antenna,draw")
    text = (OCTAVE / "mixed.mat").read_text()
    (tmp_path / "h.mat").write_text(text.replace("lazy_index", "novelty"))
    assert "type 'novelty'" in fault(tmp_path / "h.mat", "c{12}")


@pytest.mark.parametrize("options", [{}, {"locking": False}], ids=str)
def test_an_hdf5_file_that_the_caller_still_has_open(tmp_path, options):
    with h5py.File(tmp_path / "h.h5", "w", **options) as file:
        file["h"] = H
        assert_holds(tmp_path / "h.h5", H[:, :, :, None], axes="draw,rx,tx,antenna")
        assert file["h"].shape == H.shape


@pytest.mark.parametrize("header", ["rx,bs,antenna", "rx,bs,slot", "ue,bs,antenna"])
def test_an_error_in_a_table_names_the_column_that_was_ignored(tmp_path, header):
    (tmp_path / "h.csv").write_text(f"{header},re,im\n1,1,1,0.5,1\n1,2,1,0.5,2\n")
    assert "'bs'" in fault(tmp_path / "h.csv")


def test_a_workbook_is_to_be_saved_as_csv(tmp_path):
    (tmp_path / "h.xlsx").write_bytes(b"PK")
    assert "save the sheet as CSV" in fault(tmp_path / "h.xlsx")
