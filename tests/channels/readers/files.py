"""Write MAT-files of both families, and read the reader's errors."""

import tracemalloc

import h5py
import numpy as np
import pytest

from igsopt.channels.readers.channels import read_channel_file

H = (np.arange(90) * (1 + 0.5j) + 1j).reshape(5, 3, 3, 2)  # draw, rx, tx, antenna
DRAWS_LAST = H.transpose(1, 2, 3, 0)


def cells(shape, content):
    array = np.empty(shape, dtype=object)
    for index in np.ndindex(shape):
        array[index] = content(*index)
    return array


def save_v73(path, variables):
    """Write the structures that MATLAB's save -v7.3 writes."""

    def write(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, content in value.items():
                write(node, field, content)
        elif isinstance(value, str):
            codes = np.array([[ord(letter)] for letter in value], dtype=np.uint16)
            node, kind = group.create_dataset(name, data=codes), "char"
        elif not value.size:
            node, kind = group.create_dataset(name, data=np.uint64(value.shape)), "double"
            node.attrs["MATLAB_empty"] = np.uint8(1)
        elif value.dtype == object:
            node, kind = group.create_dataset(name, value.T.shape, h5py.ref_dtype), "cell"
            store = group.file.require_group("#refs#")
            for index, content in np.ndenumerate(value.T):
                node[index] = write(store, str(len(store)), content).ref
        elif value.dtype == bool:
            node, kind = group.create_dataset(name, data=value.T.astype(np.uint8)), "logical"
        else:
            data = np.ascontiguousarray(value.T)
            if np.iscomplexobj(data):
                data = data.view([("real", float), ("imag", float)])
            node, kind = group.create_dataset(name, data=data), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            write(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def fault(path, *arguments, **options):
    with pytest.raises(ValueError) as caught:
        read_channel_file(path, *arguments, **options)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
    return message


def cheap_fault(path, *arguments):
    """Return the error, which must come before much memory is spent."""
    tracemalloc.start()
    try:
        message = fault(path, *arguments)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    return message
