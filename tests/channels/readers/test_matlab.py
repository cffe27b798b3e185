import numpy as np
import pytest
from scipy.io import savemat

from igsopt.channels.readers.channels import load_channels, read_channel_file
from tests.channels.readers.files import DRAWS_LAST, H, cells, fault

pytestmark = pytest.mark.filterwarnings("ignore:.*(was read as|every coefficient is real)")
SETTINGS = {
    "K": np.array([[3.0]]),
    "snr_db": np.arange(0.0, 45, 5)[np.newaxis],
    "note": "measured",
    "active": np.eye(3, dtype=bool),
    "options": {"seed": np.array([[1.0]])},
    "names": np.array([["a", "b"]], dtype=object),
    "unused": np.zeros((0, 0)),
}


BLOCKS = np.hstack([DRAWS_LAST[:, j] for j in range(3)])  # [H_1 H_2 H_3], 3 x 6 x 5
LAYOUTS = {
    "draws last": (DRAWS_LAST, None, H),
    "library order": (H, "draw,rx,tx,antenna", H),
    "antennas first": (H.transpose(3, 2, 1, 0), ["Antennas", "tx", "rx", "draws"], H),
    "lost draw axis": (H[0], "rx,tx,antenna,draw", H[:1]),
    "lost antenna axis": (H[0, ..., 0], "rx, tx, antenna", H[0, ..., :1]),
    "single antenna": (DRAWS_LAST[:, :, 0], "rx,tx,draw", H[..., :1]),
    "broadcast": (DRAWS_LAST[:, 0], "rx,antenna,draw", H[:, :, 0]),
    "blocks": (BLOCKS, "rx,tx*antenna,draw", H),
    "blocks, named apart": (BLOCKS[..., 0], "rx,tx,antenna", H[0]),
    "blocks by antenna": (H[0].transpose(0, 2, 1).reshape(3, 6), "rx,antenna*tx", H[0]),
    "cells of rows": (cells((3, 3), lambda k, j: H[0, k, j][np.newaxis]), None, H[0]),
    "cells of columns": (cells((3, 3), lambda k, j: H[0, k, j][:, np.newaxis]), None, H[0]),
    "cells of draws": (cells((3, 3), lambda k, j: DRAWS_LAST[k, j]), None, H),
    "cells H{j,k}": (cells((3, 3), lambda j, k: H[:, k, j]), "tx,rx,draw,antenna", H),
    "cells H{k}": (cells((1, 3), lambda _, k: H[0, k, :1]), None, H[0, :, 0]),
    "cells H{k} of draws": (
        cells((3, 1), lambda k, _: DRAWS_LAST[k, 0]),
        "rx,antenna,draw",
        H[:, :, 0],
    ),
}


@pytest.mark.parametrize(("stored", "axes", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_among_other_variables(save, stored, axes, expected):
    h = load_channels(save(H=stored, **SETTINGS), axes=axes)
    np.testing.assert_array_equal(h, expected, strict=True)
    assert h.flags.c_contiguous


def test_version_4(tmp_path):
    savemat(tmp_path / "old.mat", {"H": BLOCKS[..., 0], "K": 3}, format="4")
    np.testing.assert_array_equal(load_channels(tmp_path / "old.mat", axes="rx,tx*antenna"), H[0])


def test_rival_variables_are_listed(save):
    path = save(G=2 * DRAWS_LAST, H=DRAWS_LAST, **SETTINGS)
    for part in ("G (3x3x2x5 complex)", "--variable H"):
        assert part in fault(path)
    assert "no variable 'h'; the file holds H (" in fault(path, "h")
    assert "options (struct) is not a channel" in fault(path, "options")
    np.testing.assert_array_equal(load_channels(path, "G"), 2 * H)


def test_a_real_table_does_not_replace_a_channel_that_misfits(save):
    assert "--variable H" in fault(save(H=DRAWS_LAST, rates=np.ones((9, 3))), axes="rx,antenna")


@pytest.mark.parametrize(
    ("stored", "broadcast", "flags"),
    [
        (np.ones((4, 4, 100)), None, ["rx,tx,draw (100 draws, 4 users, 1 antenna)", "rx,antenna,"]),
        (np.ones((2, 2, 2, 2)), None, ["rx,tx,antenna,draw", "draw,rx,tx,antenna"]),
        (np.ones((2, 4)), None, ["'rx,tx*antenna'", "rx,antenna (broadcast"]),
        (np.ones((2, 4)), True, ["rx,antenna", "antenna,rx"]),
        (cells((2, 2), lambda *_: np.ones((1, 100))), None, ["rx,tx,antenna", "rx,tx,draw"]),
        (cells((1, 3), lambda *_: np.ones((2, 5))), True, ["rx,antenna,draw", "draw,rx,antenna"]),
    ],
)
def test_ambiguous_shapes_are_not_guessed(save, stored, broadcast, flags):
    message = fault(save(H=stored), broadcast=broadcast)
    assert all(f"--axes {flag}" in message for flag in flags)


def test_a_square_matrix_is_interference_only_where_a_flag_could_say_otherwise(save):
    path = save(H=H[0, ..., 0])
    assert read_channel_file(path).describe() == "1 draw, 3 users, 1 antenna"
    with pytest.raises(ValueError, match="more than one way"):
        load_channels(path)


def test_faulty_cells_are_named(save):
    stored = cells((2, 2), lambda *_: np.ones((1, 2)))
    assert "it has 3 axes, not 2" in fault(save(H=stored), axes="rx,tx")
    stored[1, 0] = np.ones((1, 3))
    assert "H{2,1} is 1x3, but H{1,1} is 1x2" in fault(save(H=stored))
    stored[1, 0] = np.zeros((0, 0))
    assert "H{2,1} is empty" in fault(save(H=stored))


def test_wrong_axes_get_a_suggestion(save):
    message = fault(save(H=DRAWS_LAST), axes="rx,tx,antenna")
    assert "it has 4 axes, not 3" in message
    assert "try --axes rx,tx,antenna,draw" in message


def test_nan_is_located(save):
    stored = DRAWS_LAST.copy()
    stored[1, 0, 1, 3] = np.nan
    assert "H is NaN at draw 4, rx 2, tx 1, antenna 2" in fault(save(H=stored))


@pytest.mark.parametrize("kept", [0.05, 0.5, 0.95])
def test_cut_off_file(save, kept):
    path = save(H=DRAWS_LAST)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert "cut off" in fault(path)


def test_octaves_binary_format(tmp_path):
    (tmp_path / "h.mat").write_text("Octave-1-L\0\1\0\0\0H")
    assert "save('-v7'" in fault(tmp_path / "h.mat")
