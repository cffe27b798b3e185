"""Name the axes of a stored array, and bring them into the library's order."""

import re
from collections.abc import Sequence

import numpy as np

# One name per stored axis. "tx*antenna" is an axis of K blocks with M entries each.
Axes = tuple[str, ...]

LIBRARY_ORDER = ("draw", "rx", "tx", "antenna")

_SYNONYMS = {
    "realization": "draw",
    "realisation": "draw",
    "trial": "draw",
    "receiver": "rx",
    "user": "rx",
    "transmitter": "tx",
    "ant": "antenna",
}
_BLOCKS = ("tx*antenna", "antenna*tx", "rx*antenna", "antenna*rx")


def axis_name(word: str) -> str | None:
    """Return the library's name for an axis as someone spelled it, or None if it is none."""
    word = word.strip().casefold().removesuffix("s")
    return word if word in LIBRARY_ORDER else _SYNONYMS.get(word)


def parse_axes(axes: str | Sequence[str]) -> Axes:
    """Check a comma string or a sequence of names, such as "rx,tx,antenna,draw"."""
    text = axes if isinstance(axes, str) else ",".join(map(str, axes))
    parsed = []
    for entry in re.findall(r"[^,\s]+", re.sub(r"\s*\*\s*", "*", text)):
        name = "*".join(axis_name(word) or word for word in entry.split("*"))
        if name not in LIBRARY_ORDER + _BLOCKS:
            raise ValueError(
                f"--axes {text}: unknown axis {entry!r}; "
                "use draw, rx, tx, antenna, or tx*antenna for a block matrix"
            )
        parsed.append(name)
    names = axis_names(parsed)
    if len(set(names)) < len(names):
        raise ValueError(f"--axes {text}: an axis is named twice")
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


def axis_sizes(shape: tuple[int, ...], axes: Axes) -> dict[str, int]:
    """Return the length of each named axis, in stored order; raise if the shape does not fit."""
    if any(length != 1 for length in shape[len(axes) :]):
        raise ValueError(f"it has {len(shape)} axes, not {len(axes)}")
    # MATLAB drops trailing axes of length 1.
    stored = dict(zip(axes, shape + (1,) * len(axes), strict=False))
    sizes = {}
    for entry, length in stored.items():
        if entry in _BLOCKS:
            users = stored["rx" if "tx" in entry else "tx"]
            if length % users:
                raise ValueError(f"{length} is not a multiple of the {users} users")
            for name in entry.split("*"):
                sizes[name] = length // users if name == "antenna" else users
        else:
            sizes[entry] = length
    if sizes.get("tx", sizes["rx"]) == sizes["rx"]:
        return sizes
    # No lost axis makes rx and tx differ, so one axis too few can only be a block matrix.
    spelled = ",".join(axes)
    if "rx,tx,antenna" in spelled and len(shape) == len(axes) - 1:
        return axis_sizes(shape, tuple(spelled.replace("tx,antenna", "tx*antenna").split(",")))
    raise ValueError(f"rx has length {sizes['rx']} and tx has {sizes['tx']}, but they must match")


def to_library_order(array: np.ndarray, axes: Axes) -> np.ndarray:
    """Return h[draw, rx, tx, antenna], without draw or tx where `axes` has none."""
    sizes = axis_sizes(array.shape, axes)
    sizes.setdefault("antenna", 1)
    order = [list(sizes).index(name) for name in LIBRARY_ORDER if name in sizes]
    return array.reshape(tuple(sizes.values())).transpose(order)
