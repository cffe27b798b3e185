"""Decide what a variable's axes are, or say which flag would."""

from contextlib import suppress
from dataclasses import dataclass, replace

from igsopt.channels.readers import offers
from igsopt.channels.readers.axes import (
    LIBRARY_ORDER,
    Axes,
    Sizes,
    distinct,
    fit_axes,
    is_broadcast,
    is_served,
    length_of,
    long_sizes,
    parse_axes,
)
from igsopt.channels.readers.offers import OR_YOUR_OWN, Offer, axes_flag, meaning, spelled
from igsopt.channels.readers.variables import Variable, long_axes
from igsopt.model.limits import MAX_RX_ANTENNAS, MAX_USERS


@dataclass(frozen=True)
class Request:
    """What the caller said about a file. `broadcast` is None if nothing was said."""

    variable: str | None
    axes: Axes | None
    broadcast: bool | None
    library_order: bool  # true for NumPy files, whose default order is the library's
    prefer_interference: bool  # true where a flag asks for broadcast, so that none asks against
    rx_antennas: int | None = None
    noun: str = "a channel"  # what is looked for


def choose_axes(variable: Variable, request: Request) -> tuple[Axes, Sizes, list[str]]:
    """Return the variable's axes, their lengths, and a warning if they are a guess."""
    if request.axes is None:
        taken = _guess(variable, request)
        return taken.axes, taken.sizes, _announce_guess(variable, request, taken)
    try:
        sizes, *others = named_readings(variable, request.axes, request.rx_antennas)
    except ValueError as error:
        message = f"{variable} does not fit {axes_flag(request.axes)}: {error}"
        raise ValueError(message + _layouts_to_try(variable)) from None
    doubts = [
        f"{variable} was read as {meaning(sizes)}, but {axes_flag(request.axes)} could also mean "
        f"{meaning(other)}; give one name for each stored axis"
        for other in others[:1]
    ]
    if variable.keeps_every_axis and set(request.axes[len(variable.shape) :]) - {"1"}:
        doubts.append(
            f"{variable} has {len(variable.shape)} axes, but {axes_flag(request.axes)} names "
            f"{len(request.axes)}, and only MATLAB drops trailing axes. It was read as "
            f"{meaning(sizes)}{_layouts_to_try(variable)}"
        )
    return request.axes, sizes, doubts


def axes_with_part(variable: Variable, axes: Axes, rx_antennas: int | None) -> str | None:
    """Return every --axes that would find the real and the imaginary part in a real array."""

    def fitting(candidates: list[Axes]) -> list[str]:
        flags = []
        for candidate in candidates:
            with suppress(ValueError):
                named_readings(variable, parse_axes(candidate), rx_antennas)
                flags.append(axes_flag(candidate))
        return flags

    sizes = named_readings(variable, axes, rx_antennas)[0]
    pairs = [place for place, name in enumerate(axes) if (name, 2) in sizes]
    flags = fitting([(*axes[:place], "part", *axes[place + 1 :]) for place in pairs])
    if len(flags) > 1:
        return f"{' or '.join(flags)} (several axes could be part, so check which one is)"
    if flags:
        return flags[0]
    *others, last = axes
    if flags := fitting([(*others, f"{last}*part"), (*others, f"part*{last}")]):
        return f"{' or '.join(flags)} (for re, im, re, im or for re, re, im, im)"
    return None


def _layouts_to_try(variable: Variable) -> str:
    """Return the end of a message about named axes."""
    options = spelled(offers.every(variable))
    return f"; try {options}{OR_YOUR_OWN}" if options else ""


def could_be_channel(variable: Variable, request: Request) -> bool:
    """Tell whether the variable fits the axes that were named, or else any usual ones."""
    if request.axes is None:
        squeezed = variable.shape if variable.cell_axes else long_axes(variable.shape)
        both = variable, replace(variable, shape=squeezed)
        return any(_readings(each, request) for each in both)
    try:
        sizes = named_readings(variable, request.axes, request.rx_antennas)[0]
    except ValueError:
        return False
    # Any 3 axes fit rx, tx and antenna if tx is free, so that does not count here.
    return is_broadcast(request.axes) or is_served(sizes)


def named_readings(variable: Variable, axes: Axes, rx_antennas: int | None) -> list[Sizes]:
    """Return what the names can mean, the likeliest first."""
    if not variable.cell_axes:
        return fit_axes(variable.shape, axes, rx_antennas)
    without_ones = tuple(name for name in axes if name != "1")
    if len(without_ones) <= len(variable.shape):
        return fit_axes(variable.shape, without_ones, rx_antennas)
    # Some of the names are for axes of length 1, so those count as they are stored.
    readings = []
    whole = variable.outer_shape + variable.cell_shape
    if set(axes[:2]) <= {"rx", "tx", "cell", "site"} and len(whole) == len(axes):
        with suppress(ValueError):  # such as K x 1 cells H{k,t}
            readings = fit_axes(whole, axes, rx_antennas)
    try:
        readings = distinct(readings + fit_axes(variable.stored_shape, without_ones, rx_antennas))
    except ValueError:
        if not readings:
            raise
    return sorted(readings, key=lambda sizes: length_of("rx", sizes) == 1)


def _guess(variable: Variable, request: Request) -> Offer:
    """Return the only usual layout that fits, or the one that the docs say is preferred."""
    readings = _readings(variable, request)
    if request.library_order and readings:
        interference_only = request.broadcast is None and request.prefer_interference
        if not (interference_only and is_broadcast(readings[0].axes)):
            return readings[0]
    elif len(readings) == 1:
        return readings[0]
    elif request.broadcast is None and (request.prefer_interference or variable.cell_axes == 2):
        interference = [one for one in readings if not is_broadcast(one.axes)]
        # K x KM is also the usual shape of a broadcast channel, so it gets no preference.
        plain = len(interference) == 1 and "tx*antenna" not in interference[0].axes
        if plain and variable.cell_axes != 1:
            return interference[0]
    raise ValueError(_ask_for_axes(variable, request, readings))


def _readings(variable: Variable, request: Request) -> list[Offer]:
    """Return the usual layouts that fit the variable and the kind of channel asked for."""
    shape = variable.shape
    if not request.library_order:
        return offers.usual(variable, request.broadcast)
    is_network = len(shape) == 5 and shape[2] <= shape[1] <= MAX_USERS
    if is_network and shape[3] <= MAX_RX_ANTENNAS and not (request.broadcast and shape[2] > 1):
        return [Offer(LIBRARY_ORDER, list(zip(LIBRARY_ORDER, shape, strict=True)))]
    return offers.in_library_order(shape, request.broadcast)


def _announce_guess(variable: Variable, request: Request, taken: Offer) -> list[str]:
    """Return a warning if another layout fits about as well as the one that was taken."""
    rivals = offers.plausible_mimo(variable, request.broadcast, request.library_order)
    # In Python, two readings of a NumPy file in the library's order return the same array.
    if request.prefer_interference or not request.library_order:
        rivals += _readings(variable, request)
    reading = meaning(taken.sizes)
    is_odd = length_of("rx_antenna", taken.sizes) > length_of("antenna", taken.sizes)
    if is_odd:
        reading += " (more receive than transmit antennas)"
        rivals = offers.every(variable, request.broadcast)
    options = spelled([one for one in rivals if long_sizes(one.sizes) != long_sizes(taken.sizes)])
    if not (options or is_odd):
        return []
    return [
        f"{variable} was read as {reading}, which {axes_flag(taken.axes)} confirms. "
        f"For another reading, add {options or '--axes'}{OR_YOUR_OWN}"
    ]


def _ask_for_axes(variable: Variable, request: Request, readings: list[Offer]) -> str:
    options = spelled(offers.every(variable, request.broadcast))
    if len(variable.shape) == 2 and not variable.cell_axes and options:
        options += " or, for N rows a user, --axes 'rx*rx_antenna,antenna' --rx-antennas N"
    fix = options or "--axes"
    if len(readings) > 1:
        return f"{variable} can be read in more than one way; add {fix}{OR_YOUR_OWN}"
    expected = "a broadcast channel" if request.broadcast else "an interference channel"
    if request.library_order:
        expected += " h[draw, rx, antenna]" if request.broadcast else " h[draw, rx, tx, antenna]"
    if spelled(readings):
        fix = f"--broadcast or {fix}"
    if request.broadcast is not None:
        fix += ", or drop --broadcast" if request.broadcast else ", or add --broadcast"
    return f"{variable} has the wrong shape for {expected}; add {fix}{OR_YOUR_OWN}"
