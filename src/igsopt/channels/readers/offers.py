"""The layouts in common use, which of them fit a variable, and the flags that name them."""

import shlex
from contextlib import suppress
from typing import NamedTuple

from igsopt.channels.readers.axes import (
    HOW_TO_NAME,
    LIBRARY_ORDER,
    Axes,
    Sizes,
    is_broadcast,
    is_paired,
    is_served,
    length_of,
    long_sizes,
    match_in_order,
)
from igsopt.channels.readers.variables import Variable, long_axes
from igsopt.model.limits import MAX_ANTENNAS, MAX_DRAWS, MAX_RX_ANTENNAS, MAX_USERS
from igsopt.model.networks import describe_sizes

# The usual layouts, which may be taken without a flag. rx comes before tx, as in the paper's h_kj.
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

# The others are never taken, only offered.
_POOL = "rx,rx_antenna,antenna,draw"  # DeepMIMO's, whose users may be too many to take them all
_SIONNA = "rx,rx_antenna,tx,antenna,draw,draw"  # with any number of transmitters
_OTHER_ARRAYS = f"""
    rx_antenna,antenna,rx,tx  rx,tx,rx_antenna,antenna
    draw,antenna,rx  rx,rx_antenna,antenna  rx_antenna,antenna,rx  rx,site,antenna
    {_POOL}  draw,rx,rx_antenna,antenna  rx_antenna,antenna,rx,draw  antenna,rx_antenna,rx,draw
    antenna,rx,draw,draw  antenna,rx,cell,tx
    rx_antenna,antenna,rx,tx,draw  rx,tx,rx_antenna,antenna,draw  draw,rx,tx,rx_antenna,antenna
    {_POOL},draw  {_SIONNA}  part,{_SIONNA}  draw,{_SIONNA}
"""
_OTHER_CELLS = {
    1: f"rx,rx_antenna,antenna  {_POOL}  {_POOL},draw  draw,antenna,rx",
    2: "rx,tx,rx_antenna,antenna  rx,tx,rx_antenna,antenna,draw  rx,draw,rx_antenna,antenna",
    3: "rx,cell,tx,rx_antenna,antenna",
}
_LIMITS = {"draw": MAX_DRAWS, "antenna": MAX_ANTENNAS, "rx_antenna": MAX_RX_ANTENNAS}

# Ends every message that lists layouts.
OR_YOUR_OWN = f". The true layout may not be listed; to write it, {HOW_TO_NAME}"


class Offer(NamedTuple):
    """A layout that fits, and the lengths that it gives."""

    axes: Axes
    sizes: Sizes


def in_library_order(shape: tuple[int, ...], broadcast: bool | None) -> list[Offer]:
    """Return the library's own layouts that fit. `broadcast` demands a kind of channel."""
    return _matching(shape, _LIBRARY, broadcast, cells=False)


def usual(variable: Variable, broadcast: bool | None) -> list[Offer]:
    """Return the usual layouts that fit, with one transmitter or with one for each user."""
    return _matching(variable.shape, _usual_layouts(variable), broadcast, cells=False)


def every(variable: Variable, broadcast: bool | None = None) -> list[Offer]:
    """Return all layouts that fit, the usual ones first."""
    found = usual(variable, broadcast)
    others = _matching(variable.shape, _usual_layouts(variable), broadcast, cells=True)
    others += _others(variable, broadcast)
    found += [offer for offer in others if offer.axes not in [one.axes for one in found]]
    if found or variable.cell_axes:
        return found
    return _matching(long_axes(variable.shape), _ARRAYS + _OTHER_ARRAYS, broadcast, cells=True)


def plausible_mimo(variable: Variable, broadcast: bool | None, has_default: bool) -> list[Offer]:
    """Return the layouts with several antennas at both ends that a guess has to mention.

    A format that has a default order is doubted only for a downlink with an antenna for every
    stream, or for one draw of the library's own order.
    """
    found = []
    for offer in _others(variable, broadcast):
        _, users, _, rx_antennas, antennas = (length_of(n, offer.sizes) for n in LIBRARY_ORDER)
        if rx_antennas == 1 or antennas == 1:
            continue
        if not (is_broadcast(offer.axes) or is_paired(offer.sizes)):
            continue
        if has_default:
            downlink = offer.axes == ("draw", "rx", "rx_antenna", "antenna")
            spare_antennas = downlink and antennas >= users * rx_antennas
            if not (spare_antennas or offer.axes == LIBRARY_ORDER[1:]):
                continue
        found.append(offer)
    return found


def spelled(offers: list[Offer]) -> str:
    """Spell each offer that is within the limits as flags to paste, with what it would mean."""
    options = []
    for axes, sizes in offers:
        too_many_users = length_of("rx", sizes) > MAX_USERS
        if any(length_of(name, sizes) > most for name, most in _LIMITS.items()):
            continue
        if too_many_users and ",".join(axes) != _POOL:
            continue
        flags = axes_flag(axes)
        if too_many_users:
            flags += " with --select"
        elif length_of("tx", sizes) > 1 and not is_served(sizes):
            flags += " with --serving"
        options.append(f"{flags} ({meaning(sizes)})")
    return " or ".join(options)


def axes_flag(axes: Axes) -> str:
    """Spell the flag so that it can be pasted into a shell."""
    return f"--axes {shlex.quote(','.join(axes))}"


def meaning(sizes: Sizes) -> str:
    """Say what a reading holds, such as "broadcast, 9 draws, 3 users, 2 antennas"."""
    draws, users, transmitters, rx_antennas, antennas = (length_of(n, sizes) for n in LIBRARY_ORDER)
    counts = describe_sizes(draws, users, antennas, rx_antennas)
    if (sites := length_of("site", sizes)) > 1:
        counts += f", {sites} sites"
    if is_paired(sizes):
        return counts
    return f"broadcast, {counts}" if transmitters == 1 else f"{counts}, {transmitters} transmitters"


def _usual_layouts(variable: Variable) -> str:
    if not variable.cell_axes:
        return _ARRAYS
    layouts = _CELLS.get(variable.cell_axes, "")
    too_long = variable.shape[variable.cell_axes] > _MOST_ANTENNAS_IN_A_CELL
    if too_long or variable.cell_shape[:2] == (1, 1):
        layouts += " " + _CELLS_OF_DRAWS.get(variable.cell_axes, "")
    return layouts


def _others(variable: Variable, broadcast: bool | None) -> list[Offer]:
    layouts = _OTHER_CELLS.get(variable.cell_axes, "") if variable.cell_axes else _OTHER_ARRAYS
    found = _matching(variable.stored_shape, layouts, broadcast, cells=True)
    return [offer for offer in found if variable.kind == "real" or "part" not in offer.axes]


def _matching(
    shape: tuple[int, ...], layouts: str, broadcast: bool | None, cells: bool
) -> list[Offer]:
    """Return the layouts that fit, without those that differ only in axes of length 1.

    With `cells`, there may be fewer transmitters than users.
    """
    found: dict[object, Offer] = {}
    for layout in layouts.split():
        axes = tuple(layout.split(","))
        if len(axes) != len(shape):
            continue
        with suppress(ValueError):
            sizes = match_in_order(shape, axes)
            users, transmitters = length_of("rx", sizes), length_of("tx", sizes)
            if is_broadcast(axes) or is_paired(sizes):
                is_downlink = is_broadcast(axes)
            elif layout.endswith(_SIONNA) or (cells and transmitters < users):
                is_downlink = transmitters == 1
            else:
                continue
            if broadcast in (None, is_downlink):
                found.setdefault((is_downlink, long_sizes(sizes)), Offer(axes, sizes))
    return list(found.values())
