"""A size that a file states is checked against what the file holds, before memory is spent."""

import struct
import zipfile
import zlib

import h5py
import numpy as np
import pytest
from numpy.lib import format as npy
from scipy.io import savemat
from scipy.sparse import csc_array

from igsopt import load_channels
from tests.channels.readers.files import H, cells, cheap_fault, save_v73

MANY = 60_000_000
TOO_MANY = "entries, more than the file holds"
SCALAR = "# name: <cell-element>\n# type: scalar\n1\n"
FIELD = f"# name: H\n# type: cell\n# rows: 1\n# columns: 1\n{SCALAR}"


def octave_struct(count, *fields):
    header = f"# name: s\n# type: struct\n# ndims: 2\n 1 {count}\n# length: {len(fields)}\n"
    return header + "".join(fields)


@pytest.mark.parametrize(
    ("text", "variable", "message"),
    [
        (octave_struct(MANY), None, "1x60000000, but the file holds no field"),
        (octave_struct(2, FIELD), None, f"s states 2 {TOO_MANY}"),
        (octave_struct(MANY, FIELD), "s(1).H", TOO_MANY),
        (octave_struct(1, "# name: H\n# type: cell\n# rows: 0\n# columns: 0\n"), None, TOO_MANY),
        (f"# name: s\n# type: cell\n# rows: {MANY}\n# columns: {10**30}\n{SCALAR}", None, TOO_MANY),
        (f"# name: s\n# type: cell\n# rows: 0\n# columns: {MANY}\n", None, "empty"),
        (f"# name: s\n# type: matrix\n# rows: 2\n# columns: {MANY}\n1 2\n", None, TOO_MANY),
        (f"# name: s\n# type: matrix\n# ndims: {10**30}\n1 2\n", None, TOO_MANY),
    ],
    ids=range(8),
)
def test_octave_text(tmp_path, text, variable, message):
    (tmp_path / "h.mat").write_text(text)
    assert message in cheap_fault(tmp_path / "h.mat", variable, "rx,antenna")


def test_a_faulty_struct_does_not_keep_another_variable_from_being_read(tmp_path):
    channel = "# name: G\n# type: complex scalar\n(1,2)\n"
    (tmp_path / "h.mat").write_text(octave_struct(2, FIELD) + channel)
    assert load_channels(tmp_path / "h.mat", "G", "rx,antenna").tolist() == [[1 + 2j]]


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize(
    "value",
    [np.ones((1, 7)), cells((1, 7), lambda *_: 1.0), np.zeros((1, 7), [("H", float)])],
    ids=["array", "cell", "struct"],
)
def test_matlab(tmp_path, value, nested, compressed):
    savemat(path := tmp_path / "h.mat", {"s": {"inner": value} if nested else value})
    data = path.read_bytes().replace(struct.pack("<2i", 1, 7), struct.pack("<2i", 1, MANY))
    if compressed:
        packed = zlib.compress(data[128:])
        data = data[:128] + struct.pack("<2I", 15, len(packed)) + packed
    path.write_bytes(data)
    assert TOO_MANY in cheap_fault(path, "s", "rx,antenna")


def test_a_sparse_matrix_in_a_struct_may_be_of_any_size(tmp_path):
    savemat(tmp_path / "h.mat", {"s": {"H": H[0, 0], "links": csc_array((MANY, 2))}})
    assert np.array_equal(load_channels(tmp_path / "h.mat", "s.H", "rx,antenna"), H[0, 0])


@pytest.mark.parametrize("kind", ["cell", "struct"])
def test_matlab_in_hdf5(tmp_path, kind):
    save_v73(path := tmp_path / "h.mat", {})
    with h5py.File(path, "r+") as file:
        if kind == "cell":
            file.create_dataset("s", (MANY, 1), h5py.ref_dtype).attrs["MATLAB_class"] = "cell"
        else:
            file.create_dataset("s/a", (1, 1), h5py.ref_dtype)
            file.create_dataset("s/b", (MANY, 1), h5py.ref_dtype)
    assert TOO_MANY in cheap_fault(path, "s{1}")


def test_numpy(tmp_path):
    with (tmp_path / "h.npy").open("wb") as file:
        header = {"descr": "<c16", "fortran_order": False, "shape": (2, MANY)}
        npy.write_array_header_1_0(file, header)
    with zipfile.ZipFile(tmp_path / "h.npz", "w") as archive:
        archive.write(tmp_path / "h.npy", "h.npy")
    for name in "h.npy", "h.npz":
        assert TOO_MANY in cheap_fault(tmp_path / name, None, "rx,antenna")
