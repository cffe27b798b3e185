"""One look for every figure: an IEEE column with embedded fonts. rcParams are left as they were."""

import warnings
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

# IEEE refuses Matplotlib's default, Type 3. Text is encoded as it is drawn, but fonts are embedded
# as the file is closed, and both must go by the same type.
_TRUETYPE: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42}

# No dates, so that a figure is the same byte for byte.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"Creator": "igsopt", "CreationDate": None},
    "svg": {"Creator": "igsopt", "Date": None},
    "png": {"Software": "igsopt"},
}


def our_style() -> AbstractContextManager:
    """Return a context in which new artists get our look."""
    fonts = {key: matplotlib.rcParams[key] for key in _TRUETYPE}
    return matplotlib.style.context(["default", _RC, fonts])


class ColumnFigure(Figure):
    """Keeps our look whenever it is drawn: Matplotlib makes ticks and embeds fonts only then."""

    def draw(self, renderer: RendererBase) -> None:
        with our_style():
            super().draw(renderer)

    def savefig(self, fname: Any, **kwargs: Any) -> None:
        is_ours = not hasattr(fname, "get_pagecount") or _hold_truetype(fname)
        with matplotlib.rc_context(_TRUETYPE if is_ours else {}), our_style():
            super().savefig(fname, **kwargs)


def _hold_truetype(pages: Any) -> bool:
    """Keep TrueType on until a `PdfPages` is closed, and tell whether that is possible."""
    before, close = matplotlib.rcParams["pdf.fonttype"], pages.close
    if "close" in vars(pages):
        return True
    if pages.get_pagecount() and before != 42:
        warnings.warn(
            "the earlier pages have Type 3 fonts, so this one gets them too; for TrueType, set "
            "matplotlib.rcParams['pdf.fonttype'] = 42 first",
            stacklevel=4,
        )
        return False

    def close_and_restore() -> None:
        with matplotlib.rc_context(_TRUETYPE):
            close()
        del pages.close
        if before != 42:
            matplotlib.rcParams["pdf.fonttype"] = before

    matplotlib.rcParams["pdf.fonttype"], pages.close = 42, close_and_restore
    return True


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
