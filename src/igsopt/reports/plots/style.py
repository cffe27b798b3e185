"""One look for every figure: an IEEE column, and one colour, marker and dash for each method."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, product
from math import ceil
from pathlib import Path
from textwrap import fill, wrap
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from igsopt.files.atomic import atomic_file

COLUMN_INCHES = 3.5
_LEGEND_WIDTH = 60  # characters

_RC: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "text.parse_math": False,  # A user's label is text, even with a $ in it.
    "pdf.fonttype": 42,
    "svg.hashsalt": "igsopt",
    "savefig.dpi": 300,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "grid.color": "0.88",
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "lines.markerfacecolor": "none",
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.3,
}

# Colours are Okabe and Ito's. Markers and dashes alone tell the curves apart in greyscale.
_METHODS: dict[str, tuple] = {
    "proper": ("Proper", "#000000", "o", "--"),
    "separate": ("Improper, separate SDR", "#0072B2", "s", "-"),
    "separate-socp": ("Improper, separate SOCP", "#E69F00", "x", ":"),
    "joint-sdr": ("Improper, joint SDR", "#009E73", "^", "-."),
    "refined": ("Refined (not in the paper)", "#CC79A7", "v", "--"),
    "joint": ("Joint (not in the paper)", "#D55E00", "D", "-"),
    "proper-time-sharing": ("Proper, time sharing", "#777777", "+", ":"),
    "separate-time-sharing": ("Separate, time sharing", "#56B4E9", "1", (0, (4, 4))),
    "dpc": ("Capacity (DPC)", "#332288", "*", "-."),
}
_SPARE = (("#882255", "<"), ("#999933", ">"), ("#44AA99", "p"), ("#AA4499", "h"))
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def line_styles(methods: list[str], labels: dict[str, str]) -> dict[str, dict[str, Any]]:
    """Return the arguments of `plot` for each method. `labels` names a config's variants."""
    looks, spare = dict(_METHODS), cycle(product(("-", "--", "-."), _SPARE))
    for name in methods:
        if name not in looks:
            dash, (colour, marker) = next(spare)
            looks[name] = labels.get(name, name), colour, marker, dash
            if (base := name.removesuffix("-time-sharing")) != name:
                label, colour, *_ = looks.get(base, (labels.get(base, base), colour))
                looks[name] = f"{label}, time sharing", colour, marker, ":"
    keys = ("label", "color", "marker", "linestyle")
    return {name: dict(zip(keys, looks[name], strict=True)) for name in methods}


@contextmanager
def figure(
    paths: list[str] | list[Path], height: float, title: str | None, width: float = COLUMN_INCHES
) -> Iterator[Figure]:
    """Yield a figure, then save it to each path, byte for byte repeatably."""
    lines = wrap(title or "", int(16 * width))
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_RC)
        canvas = Figure(figsize=(width, height + 0.17 * len(lines)), layout="constrained")
        if lines:
            canvas.suptitle("\n".join(lines), fontsize=9)
        yield canvas
        for path in paths:
            kind = Path(path).suffix[1:].lower()
            with atomic_file(path) as file:
                canvas.savefig(file, format=kind, metadata=_NO_DATE.get(kind))


def legend_height(styles: dict[str, dict[str, Any]]) -> float:
    """Return the inches that `add_legend` takes."""
    labels = [fill(style["label"], _LEGEND_WIDTH) for style in styles.values()]
    return 0.14 * ceil(sum(label.count("\n") + 1 for label in labels) / _legend_columns(labels))


def _legend_columns(labels: list[str]) -> int:
    return 2 if max(map(len, labels)) <= 30 else 1


def add_legend(canvas: Figure, handles: list) -> None:
    """Put the legend below the axes, where it can cover no curve."""
    labels = [fill(handle.get_label(), _LEGEND_WIDTH) for handle in handles]
    canvas.legend(handles, labels, loc="outside lower center", ncols=_legend_columns(labels))
