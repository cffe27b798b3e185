"""Name the axes of a stored array, and bring them into the library's order."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

# One name per stored axis. "tx*antenna" is an axis of K blocks with M entries each, and
# "rx*rx_antenna" one of K blocks with N each. "part" holds the real and the imaginary part, and "1"
# has length 1.
Axes = tuple[str, ...]
# Each name with its length, in stored order, with those of a block apart.
Sizes = list[tuple[str, int]]

LIBRARY_ORDER = ("draw", "rx", "tx", "rx_antenna", "antenna")

_SYNONYMS = {
    "realization": "draw",
    "realisation": "draw",
    "trial": "draw",
    "receiver": "rx",
    "user": "rx",
    "transmitter": "tx",
    "ant": "antenna",
    "tx_antenna": "antenna",
    "rx_ant": "rx_antenna",
}
_ANTENNA_BLOCKS = ("tx*antenna", "antenna*tx", "rx*antenna", "antenna*rx")
_BLOCKS = (*_ANTENNA_BLOCKS, "rx*rx_antenna", "rx_antenna*rx")


def axis_name(word: str) -> str | None:
    """Return the library's name for an axis as someone spelled it, or None if it is none."""
    word = word.strip().casefold().removesuffix("s")
    return word if word in (*LIBRARY_ORDER, "part", "1") else _SYNONYMS.get(word)


def parse_axes(axes: str | Sequence[str | int]) -> Axes:
    """Check a comma string or a sequence of names, such as "rx,tx,antenna,draw"."""
    text = axes if isinstance(axes, str) else ",".join(map(str, axes))
    parsed = []
    for entry in re.findall(r"[^,\s]+", re.sub(r"\s*\*\s*", "*", text)):
        name = "*".join(axis_name(word) or word for word in entry.split("*"))
        if name not in (*LIBRARY_ORDER, "part", "1", *_BLOCKS):
            raise ValueError(
                f"--axes {text}: unknown axis {entry!r}; use draw, rx, tx, antenna, rx_antenna, "
                "part, 1, tx*antenna for a block matrix, or rx*rx_antenna for stacked rows"
            )
        parsed.append(name)
    names = axis_names(parsed)
    if any(names.count(name) > 1 for name in {*names} - {"draw", "1"}):
        raise ValueError(f"--axes {text}: an axis is named twice, which only draw may be")
    if "rx" not in names or not {"tx", "antenna"} & set(names):
        raise ValueError(f"--axes {text}: name rx, and also tx, antenna or both")
    if set(parsed) & set(_ANTENNA_BLOCKS) and "tx" not in names:
        raise ValueError(f"--axes {text}: a block matrix needs both rx and tx")
    return tuple(parsed)


def axis_names(axes: Sequence[str]) -> list[str]:
    """Return the names with those of a block axis listed apart."""
    return [name for entry in axes for name in entry.split("*")]


def is_broadcast(axes: Axes) -> bool:
    return "tx" not in axis_names(axes)


def fit_axes(shape: tuple[int, ...], axes: Axes, rx_antennas: int | None = None) -> list[Sizes]:
    """Return the readings of a shape with these names, or raise. Several mean a guess.

    The first axis gets the first name, and so on. Only where that fails are stored axes of length
    1 passed over, and as few as can be.
    """
    ones = [place for place, length in enumerate(shape) if length == 1]
    for count in range(len(ones) + 1):
        readings = []
        for dropped in combinations(ones[:12], count):
            kept = tuple(length for place, length in enumerate(shape) if place not in dropped)
            with suppress(ValueError):
                in_order = match_in_order(kept, axes, rx_antennas)
                readings += [*_as_block_matrix(kept, axes, in_order), in_order]
        readings = distinct(readings)
        if len(readings) > 1 and sum(map(is_paired, readings)) != 1:
            raise ValueError("it is not clear which axes are left out; write each as 1")
        if readings:
            return sorted(readings, key=is_paired, reverse=True)
    return [match_in_order(shape, axes, rx_antennas)]


def _as_block_matrix(shape: tuple[int, ...], axes: Axes, in_order: Sizes) -> list[Sizes]:
    """Read K x KM as blocks, if one name is left over and most transmitters would serve nobody."""
    spelled = ",".join(axes)
    users, transmitters = length_of("rx", in_order), length_of("tx", in_order)
    if "rx,tx,antenna" not in spelled or len(shape) != len(axes) - 1:
        return []
    if transmitters == users or transmitters % users:
        return []
    blocks = tuple(spelled.replace("tx,antenna", "tx*antenna").split(","))
    with suppress(ValueError):
        return [match_in_order(shape, blocks)]
    return []


def match_in_order(shape: tuple[int, ...], axes: Axes, rx_antennas: int | None = None) -> Sizes:
    """Give the first axis the first name, and so on."""
    if any(length != 1 for length in shape[len(axes) :]):
        raise ValueError(f"it has {len(shape)} axes, not {len(axes)}")
    # MATLAB drops trailing axes of length 1.
    stored = list(zip(axes, shape + (1,) * len(axes), strict=False))
    known = {"1": 1, "part": 2} | ({"rx_antenna": rx_antennas} if rx_antennas else {})
    for entry, length in stored:
        if known.get(entry, length) != length:
            raise ValueError(f"the axis named {entry} has length {length}, not {known[entry]}")
    known |= dict(stored)
    # Stacked rows go first, since they give the number of users that a block matrix needs.
    for entry, length in sorted(stored, key=lambda pair: pair[0] in _ANTENNA_BLOCKS):
        if entry in _BLOCKS:
            known |= _split_block(entry, length, known)
    sizes: Sizes = []
    for entry, length in stored:
        if entry in _BLOCKS:
            sizes += [(name, known[name]) for name in entry.split("*")]
        else:
            sizes.append((entry, length))
    return sizes


def _split_block(entry: str, length: int, known: dict[str, int]) -> dict[str, int]:
    """Return the lengths of the two axes that share one."""
    names = set(entry.split("*"))
    if "rx_antenna" in names:
        if "rx_antenna" not in known:
            raise ValueError("add --rx-antennas N, the number of rows that a user has")
        given, count, owners = "rx_antenna", known["rx_antenna"], "receive antennas"
    else:
        (given,) = names - {"antenna"}
        count, owners = known["tx" if given == "rx" else "rx"], "users"
    if length % count:
        raise ValueError(f"{length} is not a multiple of the {count} {owners}")
    (other,) = names - {given}
    return {given: count, other: length // count}


def is_paired(sizes: Sizes) -> bool:
    """Tell whether there is a transmitter for each receiver."""
    return dict(sizes).get("tx") == length_of("rx", sizes)


def long_sizes(sizes: Sizes) -> tuple[tuple[str, int], ...]:
    """Return the axes that are longer than 1. Readings that agree in them give the same numbers."""
    return tuple(pair for pair in sizes if pair[1] > 1)


def distinct(readings: list[Sizes]) -> list[Sizes]:
    """Keep the first of those readings that differ only in axes of length 1."""
    first: dict[object, Sizes] = {}
    for sizes in readings:
        first.setdefault(long_sizes(sizes), sizes)
    return list(first.values())


def length_of(name: str, sizes: Sizes) -> int:
    """Return the length of an axis: 1 if it is absent, and the product if it is repeated."""
    return math.prod(length for axis, length in sizes if axis == name)


def to_library_order(array: np.ndarray, sizes: Sizes) -> np.ndarray:
    """Return h[draw, rx, tx, rx_antenna, antenna]. Of several draw axes the first is slowest."""
    names = [name for name, _ in sizes]
    wanted = ("1", *LIBRARY_ORDER, "part")
    order = sorted(range(len(names)), key=lambda place: wanted.index(names[place]))
    array = array.reshape([length for _, length in sizes]).transpose(order)
    if "part" in names:
        array = join_parts(array[..., 0], array[..., 1])
    return array.reshape([length_of(name, sizes) for name in LIBRARY_ORDER])


def join_parts(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    """Return real + i imaginary, of parts that must be real themselves."""
    if real.imag.any() or imaginary.imag.any():
        raise ValueError("the coefficients are complex already, so they have no separate parts")
    joined = real.astype(complex)
    joined.imag = imaginary.real
    return joined
