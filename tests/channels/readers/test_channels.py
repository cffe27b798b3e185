import subprocess
import sys

import numpy as np
import pytest

from igsopt.channels.readers.channels import load_channels, read_channel_file

H = (np.arange(90) * (1 + 0.5j)).reshape(5, 3, 3, 2)


@pytest.fixture
def save(tmp_path):
    def write(array):
        np.save(tmp_path / "h.npy", array)
        return tmp_path / "h.npy"

    return write


@pytest.mark.parametrize(
    ("stored", "broadcast", "description"),
    [
        (H, None, "5 draws, 3 users, 2 antennas"),
        (H[0].real.astype(np.float32), None, "1 draw, 3 users, 2 antennas"),
        (np.asfortranarray(H[0]), True, "3 draws, 3 users, 2 antennas"),
        (H[0, 0, :, :1], True, "1 draw, 3 users, 1 antenna"),
    ],
)
def test_numpy_files_default_to_the_library_order(save, stored, broadcast, description):
    h = load_channels(save(stored))
    np.testing.assert_array_equal(h, stored.astype(complex), strict=True)
    assert h.flags.c_contiguous
    file = read_channel_file(save(stored), broadcast=broadcast)
    assert (file.describe(), file.broadcast) == (description, bool(broadcast))
    assert file.h.ndim == (3 if broadcast else 4)
    np.testing.assert_array_equal(file.h.ravel(), stored.ravel())


def test_axes_decide_the_kind_and_conjugate_applies(save):
    file = read_channel_file(save(H[:, :, 0].T), axes="antenna,rx,draw", conjugate=True)
    assert file.broadcast
    np.testing.assert_array_equal(file.h, H[:, :, 0].conj())


@pytest.mark.parametrize(
    ("stored", "options", "message"),
    [
        (H[:, :, 0], {}, "5x3x2 complex.*add --broadcast or --axes"),
        (H[..., 0], {}, "--axes draw,rx,tx "),
        (H, {"broadcast": True}, "wrong shape for a broadcast channel.*drop --broadcast"),
        (H.transpose(1, 2, 3, 0), {}, "add --axes rx,tx,antenna,draw"),
        (H.ravel(), {}, "wrong shape"),
        (H[:0], {}, "empty"),
        (H, {"axes": "rx,tx,antenna"}, "it has 4 axes, not 3"),
        (H, {"axes": "draw,rx,tx,x"}, "unknown axis 'x'"),
        (H, {"axes": "draw,rx,rx,antenna"}, "named twice"),
        (H, {"axes": "draw,antenna"}, "name rx"),
        (H, {"axes": "draw,rx,tx,antenna", "broadcast": True}, "drop --broadcast"),
        (H[0, 0], {"axes": "rx,antenna", "broadcast": False}, "interference channel is needed"),
        (H[0, 0], {"axes": "rx,tx*antenna"}, "2 is not a multiple of the 3 users"),
        (np.full((1, 1, 1), np.inf), {}, "infinite at rx 1, tx 1, antenna 1"),
    ],
)
def test_faults(save, stored, options, message):
    with pytest.raises(ValueError, match=rf"h\.npy: .*{message}"):
        read_channel_file(save(stored), **options)


def test_npz_takes_the_only_channel_or_the_one_named(tmp_path):
    path = tmp_path / "h.npz"
    np.savez_compressed(path, h=H, snr_db=np.arange(9), note="measured", meta={"seed": 1})
    np.testing.assert_array_equal(load_channels(path), H)
    np.savez(path, h=H, estimate=2 * H)
    np.testing.assert_array_equal(load_channels(path, "estimate"), 2 * H)
    with pytest.raises(ValueError, match=r"estimate \(5x3x3x2 complex\).*--variable h"):
        load_channels(path)


def test_nothing_is_unpickled(save, tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    with pytest.raises(ValueError, match="never loaded"):
        load_channels(save(np.array([Marker()])))
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize("name", ["h.npy", "h.npz"])
def test_cut_off_file(tmp_path, name):
    path = tmp_path / name
    (np.save if name == "h.npy" else np.savez)(path, H)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(ValueError, match=f"{name}: cut off"):
        load_channels(path)


def test_paths_that_hold_no_channel(tmp_path):
    (tmp_path / "empty.mat").touch()
    (tmp_path / "h.xlsx").write_text("x")
    causes = {"no.mat": "no such file", "empty.mat": "is empty", "h.xlsx": "type", "": "folder"}
    for name, cause in causes.items():
        with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
            load_channels(tmp_path / name)


def test_import_loads_no_heavy_library():
    code = (
        "import sys, igsopt.channels.readers.channels;"
        "assert not {'pandas', 'scipy', 'h5py', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_numpy_files_of_cells_and_mimo_are_in_the_librarys_order_too(save):
    h = np.arange(96).reshape(4, 4, 2, 1, 3) * 1j
    np.testing.assert_array_equal(load_channels(save(h)), h, strict=True)
    with pytest.raises(ValueError, match="--axes draw,rx,tx,antenna with --serving"):
        load_channels(save(h[:, :, :, 0]))
