"""Read stored precoders, from the same files and with the same names for axes as channels."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from igsopt.channels.readers.axes import PRECODER_ORDER, parse_precoder_axes, to_library_order
from igsopt.channels.readers.choice import choose_variable
from igsopt.channels.readers.formats import open_file
from igsopt.channels.readers.layouts import Request, named_readings
from igsopt.channels.readers.variables import check_loadable
from igsopt.files.errors import prefixed, reading


def read_precoders(
    file: Path, variable: str | None, axes: str | Sequence[str] | None
) -> np.ndarray:
    """Return w[snr, draw, rx, antenna, stream], or without `axes` the array as it is stored."""
    named = None if axes is None else parse_precoder_axes(axes)
    with reading(file), open_file(file, variable, has_axes=True, has_values=True) as (held, _):
        if variable is None and len(held) != 1:
            names = ", ".join(one.name for one in held[:8]) or "nothing"
            raise ValueError(f"name a variable, as in {file.name}:W; the file holds {names}")
        request = Request(variable or held[0].name, None, None, True, False, noun="an array")
        chosen = choose_variable(held, request)[0]
        check_loadable(chosen, file)
        assert chosen.load
        if named is None:
            return np.ascontiguousarray(chosen.load())
        with prefixed(f"{chosen} does not fit the precoder axes {','.join(named)}: "):
            sizes = named_readings(chosen, named, None)[0]
        return np.ascontiguousarray(to_library_order(chosen.load(), sizes, PRECODER_ORDER))
