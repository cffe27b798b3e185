"""Name the axes of a stored array, and bring them into the library's order."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

from igsopt.files.errors import prefixed

# One name per stored axis. Names joined by * share an axis, the first slowest: "tx*antenna" is K
# blocks of M entries. "part" holds the real and the imaginary part, and "1" has length 1.
Axes = tuple[str, ...]
# Each name with its length, in stored order, with those of a block apart.
Sizes = list[tuple[str, int]]

LIBRARY_ORDER = ("draw", "rx", "tx", "rx_antenna", "antenna")
PRECODER_ORDER = ("snr", "draw", "rx", "antenna", "stream")
HOW_TO_NAME = (
    "name each axis in its stored order with draw (as often as needed), rx, tx, antenna, "
    "rx_antenna, site, cell, part or 1, and join names that share an axis, as in tx*antenna"
)

# Slowest first. A site is a group of antennas, and a cell a group of users.
_NAMES = ("1", "draw", "cell", "rx", "tx", "rx_antenna", "site", "antenna", "part")
_PRECODER_NAMES = ("1", "snr", "draw", "cell", "rx", "site", "antenna", "stream", "part")
_GROUPED_BY = {"antenna": "site", "rx": "cell"}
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
_PLURALS = {
    "rx": "users",
    "tx": "users",
    "cell": "cells",
    "rx_antenna": "receive antennas",
    "part": "parts",
}


def axis_name(word: str, known: Axes = _NAMES) -> str | None:
    """Return the library's name for an axis as someone spelled it, or None if it is none."""
    word = word.strip().casefold().removesuffix("s")
    return word if word in known else _SYNONYMS.get(word)


def parse_axes(axes: str | Sequence[str | int]) -> Axes:
    """Check a comma string or a sequence of names, such as "rx,tx,antenna,draw"."""
    text = axes if isinstance(axes, str) else ",".join(map(str, axes))
    with prefixed(f"--axes {text}: "):
        parsed = _parsed(text, _NAMES, HOW_TO_NAME)
        names = axis_names(parsed)
        if "rx" not in names or not {"tx", "antenna", "site"} & set(names):
            raise ValueError("name rx, and also tx, antenna or both")
        if "cell" in names and "tx" not in names:
            raise ValueError("cell needs tx too, the axis of the cells' transmitters")
    return parsed


def parse_precoder_axes(axes: str | Sequence[str | int]) -> Axes:
    """The same for precoders, such as "antenna,rx,draw,snr"."""
    text = axes if isinstance(axes, str) else ",".join(map(str, axes))
    with prefixed(f"the precoder axes {text}: "):
        return _parsed(text, _PRECODER_NAMES, f"choose from {', '.join(_PRECODER_NAMES)}")


def _parsed(text: str, known: Axes, advice: str) -> Axes:
    parsed = []
    for entry in re.findall(r"[^,\s]+", re.sub(r"\s*\*\s*", "*", text)):
        name = "*".join(axis_name(word, known) or word for word in entry.split("*"))
        if not set(name.split("*")) <= set(known):
            raise ValueError(f"unknown axis {entry!r}; {advice}")
        parsed.append(name)
    names = axis_names(parsed)
    if any(names.count(name) > 1 for name in {*names} - {"draw", "1"}):
        raise ValueError("an axis is named twice, which only draw may be")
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
    known |= {entry: length for entry, length in stored if entry != "draw"}
    owner = (
        "cell" if {"cell", "tx"} <= set(axis_names(axes)) else "rx"
    )  # Each has its own transmitter.
    split: dict[int, Sizes] = {}
    # The axes that lack the fewest lengths go first, since they may give what the others lack.
    for place in sorted(range(len(axes)), key=lambda at: len(_unknown(axes[at], known))):
        split[place] = _split(*stored[place], known, owner)
        known |= {name: length for name, length in split[place] if name != "draw"}
    if owner == "cell" and known["cell"] != known["tx"]:
        raise ValueError(f"cell has length {known['cell']}, but tx has length {known['tx']}")
    return [pair for place in sorted(split) for pair in split[place]]


def _unknown(entry: str, known: dict[str, int]) -> list[str]:
    return [name for name in entry.split("*") if name not in known]


def _split(entry: str, length: int, known: dict[str, int], owner: str) -> Sizes:
    """Return the lengths of the names that share an axis. One of them may take what is left."""
    if len(unknown := _unknown(entry, known)) > 1:
        if "rx_antenna" in unknown:
            raise ValueError("add --rx-antennas N, the number of rows that a user has")
        if count := known.get("tx") or known.get(owner):
            known = {"tx": count, owner: count} | known
    if len(unknown := _unknown(entry, known)) > 1:
        raise ValueError(f"nothing tells how {entry} divides into {' and '.join(unknown)}")
    names = entry.split("*")
    given = [name for name in names if name in known]
    count = math.prod(known[name] for name in given)
    if length % count or (not unknown and length != count):
        relation = "a multiple of" if unknown else "equal to"
        counted = " times ".join(f"{known[name]} {_PLURALS.get(name, name)}" for name in given)
        raise ValueError(f"{length} is not {relation} the {counted}")
    return [(name, known.get(name, length // count)) for name in names]


def is_paired(sizes: Sizes) -> bool:
    """Tell whether there is a transmitter for each receiver."""
    return dict(sizes).get("tx") == length_of("rx", sizes)


def is_served(sizes: Sizes) -> bool:
    """Tell whether the axes give each user one of several transmitters."""
    return is_paired(sizes) or "cell" in dict(sizes)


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
    """Return the length of an axis: 1 if it is absent, and the product over repeats and groups."""
    return math.prod(length for axis, length in sizes if axis in (name, _GROUPED_BY.get(name)))


def to_library_order(array: np.ndarray, sizes: Sizes, wanted: Axes = LIBRARY_ORDER) -> np.ndarray:
    """Return the array with the `wanted` axes. Of several draw axes the first is slowest."""
    names = [name for name, _ in sizes]
    known = _NAMES if wanted == LIBRARY_ORDER else _PRECODER_NAMES
    order = sorted(range(len(names)), key=lambda place: known.index(names[place]))
    array = array.reshape([length for _, length in sizes]).transpose(order)
    if "part" in names:
        array = join_parts(array[..., 0], array[..., 1])
    return array.reshape([length_of(name, sizes) for name in wanted])


def join_parts(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    """Return real + i imaginary, of parts that must be real themselves."""
    if real.imag.any() or imaginary.imag.any():
        raise ValueError("the coefficients are complex already, so they have no separate parts")
    joined = real.astype(complex)
    joined.imag = imaginary.real
    return joined
