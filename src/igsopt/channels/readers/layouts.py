"""Decide which variable is the channel and what its axes are, or say which flag would."""

from dataclasses import dataclass

import numpy as np

from igsopt.channels.readers.axes import Axes, axis_sizes, is_broadcast
from igsopt.channels.readers.variables import Variable
from igsopt.model.networks import describe_sizes

# The layouts in common use. In all of them rx comes before tx, as in the paper's h_kj.
_LIBRARY = "rx,antenna  rx,tx,antenna  draw,rx,antenna  draw,rx,tx,antenna"
_ARRAYS = """
    rx,tx  rx,tx*antenna  rx,antenna  antenna,rx
    rx,tx,draw  rx,tx,antenna  draw,rx,tx  antenna,rx,tx  rx,tx*antenna,draw  draw,rx,tx*antenna
    rx,antenna,draw  antenna,rx,draw  draw,rx,antenna
    rx,tx,antenna,draw  antenna,rx,tx,draw  draw,rx,tx,antenna
"""
_CELLS = {  # by the number of axes of the cell array
    1: """
        rx,antenna  rx,antenna,draw  draw,rx,antenna  draw,rx,tx  rx,tx,antenna
        rx,tx,antenna,draw  draw,rx,tx,antenna
    """,
    2: "rx,tx,antenna  rx,tx,antenna,draw  rx,draw,antenna  draw,rx,antenna",
    3: "rx,tx,draw,antenna  draw,rx,tx,antenna",
}
# A cell's first axis counts antennas. One longer than this may well count draws, so ask.
_MOST_ANTENNAS_IN_A_CELL = 32
_CELLS_OF_DRAWS = {1: "rx,draw,antenna", 2: "rx,tx,draw  rx,tx,draw,antenna"}


@dataclass(frozen=True)
class Request:
    """What the caller said about a binary file. `broadcast` is None if nothing was said."""

    variable: str | None
    axes: Axes | None
    broadcast: bool | None
    library_order: bool  # true for NumPy files, whose default order is the library's
    prefer_interference: bool  # true where a flag asks for broadcast, so that none asks against


def choose_variable(variables: list[Variable], request: Request) -> Variable:
    """Return the variable that was named, or the only one that can be the channel."""
    if not variables:
        raise ValueError("the file holds no variables")
    listing = ", ".join(map(str, variables))
    if request.variable is not None:
        for variable in variables:
            if variable.name == request.variable:
                return variable
        raise ValueError(f"no variable {request.variable!r}; the file holds {listing}")
    if len(variables) == 1:
        return variables[0]

    arrays = [(v, v.array) for v in variables if v.array is not None and v.array.size > 1]
    # Scalars and real vectors are settings, such as K or an SNR grid.
    arrays = [(v, a) for v, a in arrays if a.squeeze().ndim > 1 or np.iscomplexobj(a)]
    fitting = [(v, a) for v, a in arrays if _could_be_channel(v, request)] or arrays
    # A real table must not win merely because the complex array beside it does not fit.
    if not any(np.iscomplexobj(a) for _, a in fitting):
        fitting += [(v, a) for v, a in arrays if np.iscomplexobj(a)]
    if len(fitting) == 1:
        return fitting[0][0]
    if not fitting:
        raise ValueError(f"no variable looks like a channel among {listing}; add --variable NAME")
    example = max(fitting, key=lambda pair: (pair[0].name in "Hh", np.iscomplexobj(pair[1])))[0]
    raise ValueError(
        f"more than one variable could be the channel among {listing}; "
        f"add --variable NAME, such as --variable {example.name}"
    )


def choose_axes(variable: Variable, request: Request) -> Axes:
    """Return the axes that were named, or the only ones that the variable can have."""
    if variable.array is None:
        raise ValueError(f"{variable} is not a channel: {variable.fault}")
    if request.axes is not None:
        _check_axes(variable, variable.array.shape, request.axes)
        return request.axes

    readings = _readings(variable, request)
    if request.library_order and readings:
        interference_only = request.broadcast is None and request.prefer_interference
        if not (interference_only and is_broadcast(readings[0])):
            return readings[0]
    elif len(readings) == 1:
        return readings[0]
    elif request.broadcast is None and (request.prefer_interference or variable.cell_axes == 2):
        interference = [axes for axes in readings if not is_broadcast(axes)]
        # K x KM is also the usual shape of a broadcast channel, so it gets no preference.
        plain = len(interference) == 1 and "tx*antenna" not in interference[0]
        if plain and variable.cell_axes != 1:
            return interference[0]
    raise ValueError(_ask_for_axes(variable, variable.array.shape, request, readings))


def _could_be_channel(variable: Variable, request: Request) -> bool:
    if request.axes is None:
        return bool(_readings(variable, request))
    return variable.array is not None and _fits(variable.array.shape, request.axes)


def _check_axes(variable: Variable, shape: tuple[int, ...], axes: Axes) -> None:
    mismatch = f"{variable} does not fit --axes {','.join(axes)}"
    cell = variable.cell_shape
    if cell and cell[0] == 1 and max(cell) > 1 and len(axes) > len(shape):
        raise ValueError(f"{mismatch}: name only a cell's long axis, as antenna or as draw")
    try:
        axis_sizes(shape, axes)
    except ValueError as error:
        options = _options(shape, _matching(shape, _usual_layouts(variable), None))
        raise ValueError(f"{mismatch}: {error}" + (options and f"; try {options}")) from None


def _readings(variable: Variable, request: Request) -> list[Axes]:
    """Return the usual layouts that fit the variable and the kind of channel asked for."""
    if variable.array is None:
        return []
    layouts = _LIBRARY if request.library_order else _usual_layouts(variable)
    return _matching(variable.array.shape, layouts, request.broadcast)


def _usual_layouts(variable: Variable) -> str:
    if variable.array is None or not variable.cell_axes:
        return _ARRAYS
    layouts = _CELLS.get(variable.cell_axes, "")
    too_long = variable.array.shape[variable.cell_axes] > _MOST_ANTENNAS_IN_A_CELL
    if too_long or variable.cell_shape[:2] == (1, 1):
        layouts += " " + _CELLS_OF_DRAWS.get(variable.cell_axes, "")
    return layouts


def _matching(shape: tuple[int, ...], layouts: str, broadcast: bool | None) -> list[Axes]:
    """Return the layouts that fit, without those that differ only in axes of length 1."""
    distinct: dict[tuple[object, ...], Axes] = {}
    for axes in (tuple(layout.split(",")) for layout in layouts.split()):
        right_kind = broadcast in (None, is_broadcast(axes))
        if right_kind and len(axes) == len(shape) and _fits(shape, axes):
            long_axes = [name for name, size in axis_sizes(shape, axes).items() if size > 1]
            distinct.setdefault((is_broadcast(axes), *long_axes), axes)
    return list(distinct.values())


def _fits(shape: tuple[int, ...], axes: Axes) -> bool:
    try:
        axis_sizes(shape, axes)
    except ValueError:
        return False
    return True


def _ask_for_axes(
    variable: Variable, shape: tuple[int, ...], request: Request, readings: list[Axes]
) -> str:
    if len(readings) > 1:
        return f"{variable} can be read in more than one way; add {_options(shape, readings)}"
    expected = "a broadcast channel" if request.broadcast else "an interference channel"
    if request.library_order:
        expected += " h[draw, rx, antenna]" if request.broadcast else " h[draw, rx, tx, antenna]"
    fixes = ["--broadcast"] if readings else []
    others = _matching(shape, _usual_layouts(variable), request.broadcast)
    others = [axes for axes in others if axes not in readings]
    fixes.append(_options(shape, others) or "--axes with the name of each axis")
    if request.broadcast is not None and not others:
        fixes[-1] += ", or " + ("drop" if request.broadcast else "add") + " --broadcast"
    return f"{variable} has the wrong shape for {expected}; add {' or '.join(fixes)}"


def _options(shape: tuple[int, ...], readings: list[Axes]) -> str:
    """Spell each reading as a flag to paste, with what it would mean."""
    options = []
    for axes in readings:
        sizes = axis_sizes(shape, axes)
        flag = ",".join(axes)
        flag = f"'{flag}'" if "*" in flag else flag  # a shell would expand the star
        meaning = describe_sizes(sizes.get("draw", 1), sizes["rx"], sizes.get("antenna", 1))
        options.append(f"--axes {flag} ({'broadcast, ' * is_broadcast(axes)}{meaning})")
    return " or ".join(options)
