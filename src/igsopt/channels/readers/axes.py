"""Name the axes of a stored array, and bring them into the library's order."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

# One name per stored axis. "tx*antenna" is an axis of K blocks with M entries each, "part" holds
# the real and the imaginary part, and "1" has length 1.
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
_BLOCKS = ("tx*antenna", "antenna*tx", "rx*antenna", "antenna*rx")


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
                "part, 1, or tx*antenna for a block matrix"
            )
        parsed.append(name)
    names = axis_names(parsed)
    if any(names.count(name) > 1 for name in {*names} - {"draw", "1"}):
        raise ValueError(f"--axes {text}: an axis is named twice, which only draw may be")
    if "rx" not in names or not {"tx", "antenna"} & set(names):
        raise ValueError(f"--axes {text}: name rx, and also tx, antenna or both")
    if len(names) > len(parsed) and "tx" not in names:
        raise ValueError(f"--axes {text}: a block matrix needs both rx and tx")
    return tuple(parsed)


def axis_names(axes: Sequence[str]) -> list[str]:
    """Return the names with those of a block axis listed apart."""
    return [name for entry in axes for name in entry.split("*")]


def is_broadcast(axes: Axes) -> bool:
    return "tx" not in axis_names(axes)


def fit_axes(shape: tuple[int, ...], axes: Axes) -> Sizes:
    """Match the names to a shape, or raise. Axes of length 1 may be missing on either side.

    A reading with a transmitter for each receiver comes first.
    """
    ones = [place for place, length in enumerate(shape) if length == 1]
    for paired in (True, False):
        for count in range(len(ones) + 1):
            readings = {}
            for dropped in combinations(ones[:12], count):
                kept = tuple(length for place, length in enumerate(shape) if place not in dropped)
                with suppress(ValueError):
                    sizes = match_in_order(kept, axes, paired)
                    readings[tuple(pair for pair in sizes if pair[1] > 1)] = sizes
            if len(readings) > 1:
                raise ValueError("it is not clear which axes are left out; write each as 1")
            if readings:
                return readings.popitem()[1]
    return match_in_order(shape, axes, paired=True)


def match_in_order(shape: tuple[int, ...], axes: Axes, paired: bool) -> Sizes:
    """Give the first axis the first name, and so on. `paired` demands as many tx as rx."""
    if any(length != 1 for length in shape[len(axes) :]):
        raise ValueError(f"it has {len(shape)} axes, not {len(axes)}")
    # MATLAB drops trailing axes of length 1.
    stored = list(zip(axes, shape + (1,) * len(axes), strict=False))
    sizes: Sizes = []
    for entry, length in stored:
        if length != (needed := {"1": 1, "part": 2}.get(entry, length)):
            raise ValueError(f"the axis named {entry} has length {length}, not {needed}")
        if entry in _BLOCKS:
            users = dict(stored)["rx" if "tx" in entry else "tx"]
            if length % users:
                raise ValueError(f"{length} is not a multiple of the {users} users")
            sizes += [(n, length // users if n == "antenna" else users) for n in entry.split("*")]
        else:
            sizes.append((entry, length))
    receivers, transmitters = length_of("rx", sizes), dict(sizes).get("tx")
    if transmitters in (None, receivers):
        return sizes
    # No lost axis makes rx and tx differ, so one axis too few can only be a block matrix.
    spelled = ",".join(axes)
    if "rx,tx,antenna" in spelled and len(shape) == len(axes) - 1:
        with suppress(ValueError):
            blocks = tuple(spelled.replace("tx,antenna", "tx*antenna").split(","))
            return match_in_order(shape, blocks, paired)
    if paired:
        raise ValueError(
            f"rx has length {receivers} and tx has {transmitters}, but they must match"
        )
    return sizes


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
