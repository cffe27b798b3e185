"""One label, colour, marker and dash for each method, the same in every figure."""

from collections.abc import Mapping
from itertools import cycle, product
from typing import Any

from igsopt.methods.catalog import BOUNDS, usual_status
from igsopt.model.solution import CERTIFIED, LOCAL, LOOSE

# Colours are Okabe and Ito's. Markers and dashes alone tell the curves apart in greyscale.
_METHODS: dict[str, tuple] = {
    "proper": ("Proper", "#000000", "o", "--"),
    "separate": ("Improper, separate SDR", "#0072B2", "s", "-"),
    "separate-socp": ("Improper, separate SOCP", "#E69F00", "x", ":"),
    "joint-sdr": ("Improper, joint SDR", "#009E73", "^", "-."),
    "refined": ("Improper, refined", "#CC79A7", "v", "--"),
    "joint": ("Improper, joint", "#D55E00", "D", "-"),
    "optimal": ("Improper, optimal", "#117733", "P", ":"),
    "mrt": ("MRT", "#999933", "1", ":"),
    "zf": ("ZF", "#56B4E9", "x", "-."),
    "rzf": ("RZF", "#009E73", "v", "--"),
    "wmmse": ("WMMSE", "#E69F00", "^", "-."),
    "tdma": ("TDMA", "#999933", "|", ":"),
    "proper-scheduled": ("Proper, scheduled", "#777777", "8", "-."),
    "joint-scheduled": ("Improper, scheduled", "#AA3377", "d", "-"),
    "proper-split": ("Proper, rate splitting", "#4477AA", "H", "--"),
    "joint-split": ("Improper, rate splitting", "#228833", "X", "-"),
    "proper-time-sharing": ("Proper, time sharing", "#777777", "+", ":"),
    "separate-time-sharing": ("Separate, time sharing", "#56B4E9", "1", (0, (4, 4))),
    "dpc": ("Capacity (DPC)", "#332288", "*", "-."),
    # No line, since nothing is proven between the profiles that were solved.
    "outer-bound": ("Proven bound, no time sharing", "#000000", ".", "none"),
}
_PROOF = {CERTIFIED: " (certified)", LOCAL: " (local)"}
_SPARE = (("#882255", "<"), ("#6699CC", ">"), ("#44AA99", "p"), ("#AA4499", "h"))


def line_styles(
    methods: list[str], labels: Mapping[str, str], statuses: Mapping[str, str] | None = None
) -> dict[str, dict[str, Any]]:
    """Return the arguments of `plot` for each method. `labels` replace the usual ones."""
    looks, spare = dict(_METHODS), cycle(product(("-", "--", "-."), _SPARE))
    styles = {}
    for name in methods:
        base = name.removesuffix("-time-sharing")
        if name not in looks:
            dash, (colour, marker) = next(spare)
            looks[name] = name, colour, marker, dash
            if base != name:
                label, colour, *_ = looks.get(base, (base, colour))
                looks[name] = f"{label}, time sharing", colour, marker, ":"
        label, colour, marker, dash = looks[name]
        if statuses and name not in BOUNDS:
            missed = " (not certified)" if usual_status(name) == CERTIFIED else ""
            label += _PROOF.get(statuses[name], missed)
        elif statuses and statuses[name] == LOOSE:
            label += " (loose)"
        if base in labels:
            label = labels[base] if base == name else f"{labels[base]}, time sharing"
        label = labels.get(name, label)
        styles[name] = {"label": label, "color": colour, "marker": marker, "linestyle": dash}
        if dash == "none":
            styles[name] |= {"markersize": 1.6, "markerfacecolor": colour, "markevery": 1}
    return styles
