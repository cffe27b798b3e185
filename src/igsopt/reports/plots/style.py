"""One look for every figure: an IEEE column with embedded fonts. rcParams are never changed."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from igsopt.files.atomic import atomic_file

COLUMN_INCHES = 3.5

_RC: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "mathtext.fontset": "stix",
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

# No dates, so that a figure is the same byte for byte.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"Creator": "igsopt", "CreationDate": None},
    "svg": {"Creator": "igsopt", "Date": None},
    "png": {"Software": "igsopt"},
}


def our_style() -> AbstractContextManager:
    """Return a context in which new artists get our look."""
    return matplotlib.style.context(["default", _RC])


class ColumnFigure(Figure):
    """Keeps our look whenever it is drawn: Matplotlib makes ticks and embeds fonts only then."""

    def draw(self, renderer: RendererBase) -> None:
        with our_style():
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with our_style():
            super().savefig(*args, **kwargs)


def blank_figure() -> Figure:
    """Return a figure that pyplot does not know, to be saved and never shown."""
    with our_style():
        return ColumnFigure(layout="constrained")


def save_figure(figure: Figure, paths: Iterable[str | Path]) -> None:
    """Save as PDF, PNG or SVG, by each name."""
    for path in paths:
        kind = Path(path).suffix[1:].lower()
        with atomic_file(path) as file:
            figure.savefig(file, format=kind, metadata=_METADATA[kind])
