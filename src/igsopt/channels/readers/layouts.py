"""Decide what a variable's axes are, or say which flag would."""

import shlex
from contextlib import suppress
from dataclasses import dataclass, replace

from igsopt.channels.readers.axes import (
    LIBRARY_ORDER,
    Axes,
    Sizes,
    fit_axes,
    is_broadcast,
    length_of,
    match_in_order,
)
from igsopt.channels.readers.variables import Variable, long_axes
from igsopt.model.limits import MAX_ANTENNAS, MAX_DRAWS, MAX_RX_ANTENNAS, MAX_USERS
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
# Never chosen, only offered.
_MIMO_ARRAYS = "rx_antenna,antenna,rx,tx  rx,tx,rx_antenna,antenna"
_MIMO_CELLS = "rx,tx,rx_antenna,antenna"
_MIMO_DRAWS = "rx_antenna,antenna,rx,tx,draw  rx,tx,rx_antenna,antenna,draw  " + ",".join(
    LIBRARY_ORDER
)
# With more draws than these, nobody takes the draws for antennas.
_FEW_DRAWS_IN_AN_ARRAY, _FEW_DRAWS_IN_A_CELL = 8, 64
_MOST_OFFERS = 4


@dataclass(frozen=True)
class Request:
    """What the caller said about a file. `broadcast` is None if nothing was said."""

    variable: str | None
    axes: Axes | None
    broadcast: bool | None
    library_order: bool  # true for NumPy files, whose default order is the library's
    prefer_interference: bool  # true where a flag asks for broadcast, so that none asks against


def choose_axes(variable: Variable, request: Request) -> Axes:
    """Return the axes that were named, or the only ones that the variable can have."""
    if request.axes is not None:
        return _checked(variable, request.axes)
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
    raise ValueError(_ask_for_axes(variable, request, readings))


def could_be_channel(variable: Variable, request: Request) -> bool:
    """Tell whether the variable fits the axes that were named, or else any usual ones."""
    if request.axes is not None:
        return _fits(variable.shape, _for_cells(variable, request.axes))
    squeezed = replace(
        variable, shape=variable.shape if variable.cell_axes else long_axes(variable.shape)
    )
    return any(_readings(each, request) for each in (variable, squeezed))


def other_reading(variable: Variable, request: Request, taken: Sizes) -> str | None:
    """Return a warning if axes that nobody named could well be those of a MIMO channel."""
    if request.axes is not None or request.library_order:
        return None
    cells = variable.cell_axes == 2
    few = _FEW_DRAWS_IN_A_CELL if cells else _FEW_DRAWS_IN_AN_ARRAY
    layouts = _MIMO_CELLS if cells else "" if variable.cell_axes else _MIMO_ARRAYS
    offers = _options(variable.shape, _matching(variable.shape, layouts, None))
    if not (offers and 1 < length_of("draw", taken) <= few and length_of("antenna", taken) > 1):
        return None
    return (
        f"{variable} was read as {_meaning(taken)}. For receivers with several antennas, add "
        f"{offers}; naming the axes also ends this warning"
    )


def axes_flag(axes: Axes) -> str:
    """Spell the flag so that it can be pasted into a shell."""
    return f"--axes {shlex.quote(','.join(axes))}"


def _for_cells(variable: Variable, axes: Axes) -> Axes:
    """Stacked cells have no axes of length 1."""
    return tuple(name for name in axes if name != "1") if variable.cell_axes else axes


def _checked(variable: Variable, axes: Axes) -> Axes:
    mismatch, shape = f"{variable} does not fit {axes_flag(axes)}", variable.shape
    axes, cell = _for_cells(variable, axes), variable.cell_shape
    if cell and cell[0] == 1 and max(cell) > 1 and len(axes) > len(shape):
        raise ValueError(f"{mismatch}: name only a cell's long axis, as antenna or as draw")
    usual = _matching(shape, _usual_layouts(variable), None)
    try:
        fit_axes(shape, axes)
    except ValueError as error:
        options = _options(shape, usual)
        raise ValueError(f"{mismatch}: {error}" + (options and f"; try {options}")) from None
    return axes


def _readings(variable: Variable, request: Request) -> list[Axes]:
    """Return the usual layouts that fit the variable and the kind of channel asked for."""
    if request.library_order and _is_network(variable.shape) and not request.broadcast:
        return [LIBRARY_ORDER]
    layouts = _LIBRARY if request.library_order else _usual_layouts(variable)
    return _matching(variable.shape, layouts, request.broadcast)


def _is_network(shape: tuple[int, ...]) -> bool:
    return len(shape) == 5 and shape[2] <= shape[1] <= MAX_USERS and shape[3] <= MAX_RX_ANTENNAS


def _usual_layouts(variable: Variable) -> str:
    if not variable.cell_axes:
        return _ARRAYS
    layouts = _CELLS.get(variable.cell_axes, "")
    too_long = variable.shape[variable.cell_axes] > _MOST_ANTENNAS_IN_A_CELL
    if too_long or variable.cell_shape[:2] == (1, 1):
        layouts += " " + _CELLS_OF_DRAWS.get(variable.cell_axes, "")
    return layouts


def _matching(shape: tuple[int, ...], layouts: str, broadcast: bool | None) -> list[Axes]:
    """Return the layouts that fit, without those that differ only in axes of length 1."""
    distinct: dict[tuple[object, ...], Axes] = {}
    for axes in (tuple(layout.split(",")) for layout in layouts.split()):
        if broadcast in (None, is_broadcast(axes)) and len(axes) == len(shape):
            with suppress(ValueError):
                named = [name for name, size in match_in_order(shape, axes, True) if size > 1]
                distinct.setdefault((is_broadcast(axes), *named), axes)
    return list(distinct.values())


def _fits(shape: tuple[int, ...], axes: Axes) -> bool:
    """Any 3 axes fit rx, tx and antenna if tx is free, so that does not count here."""
    try:
        sizes = dict(fit_axes(shape, axes))
    except ValueError:
        return False
    return sizes.get("tx") in (None, sizes["rx"])


def _ask_for_axes(variable: Variable, request: Request, readings: list[Axes]) -> str:
    shape, unnamed = variable.shape, "--axes with the name of each axis"
    if len(readings) > 1:
        options = (
            _options(shape, readings) or f"{unnamed}, though no usual order is within the limits"
        )
        if len(shape) == 3 and 1 < shape[1] < shape[0] <= MAX_USERS and not shape[0] % shape[1]:
            options += f" or, for {shape[1]} cells, --axes rx,tx,antenna with --serving"
        return f"{variable} can be read in more than one way; add {options}"
    expected = "a broadcast channel" if request.broadcast else "an interference channel"
    if request.library_order:
        expected += " h[draw, rx, antenna]" if request.broadcast else " h[draw, rx, tx, antenna]"
    fixes = ["--broadcast"] if _options(shape, readings) else []
    layouts = f"{_usual_layouts(variable)} {_MIMO_DRAWS}"
    others = _matching(shape, layouts, request.broadcast)
    others = others or _matching(long_axes(shape), layouts, request.broadcast)
    others = [axes for axes in others if axes not in readings]
    fixes.append(_options(shape, others) or unnamed)
    if request.broadcast is not None and not others:
        fixes[-1] += ", or " + ("drop" if request.broadcast else "add") + " --broadcast"
    if request.library_order and len(shape) == 4 and 1 < shape[2] < shape[1] <= MAX_USERS:
        fixes.append(
            f"--axes draw,rx,tx,antenna with --serving ({shape[1]} users, {shape[2]} cells)"
        )
    return f"{variable} has the wrong shape for {expected}; add {' or '.join(fixes)}"


def _options(shape: tuple[int, ...], readings: list[Axes]) -> str:
    """Spell each reading that is within the limits as a flag to paste, with what it would mean."""
    limits = {
        "draw": MAX_DRAWS,
        "rx": MAX_USERS,
        "antenna": MAX_ANTENNAS,
        "rx_antenna": MAX_RX_ANTENNAS,
    }
    options = []
    for axes in readings:
        sizes = fit_axes(shape, axes)
        if all(length_of(name, sizes) <= most for name, most in limits.items()):
            options.append(
                f"{axes_flag(axes)} ({'broadcast, ' * is_broadcast(axes)}{_meaning(sizes)})"
            )
    return " or ".join(options[:_MOST_OFFERS])


def _meaning(sizes: Sizes) -> str:
    draws, users, _, rx_antennas, antennas = (length_of(name, sizes) for name in LIBRARY_ORDER)
    return describe_sizes(draws, users, antennas, rx_antennas=rx_antennas)
