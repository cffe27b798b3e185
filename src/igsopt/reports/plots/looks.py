"""Each method's label and look. Within a figure, every curve has its own colour and marker."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from igsopt.methods.catalog import BOUNDS, usual_status
from igsopt.model.solution import CERTIFIED, LOCAL, LOOSE
from igsopt.reports.captions import TRUSTS, statuses_of, trusting_methods

if TYPE_CHECKING:
    import pandas as pd

# One of each hue, in the order in which the user's own curves get them. Most are Okabe and Ito's.
_COLOURS = {
    "red": "#D55E00",
    "blue": "#0072B2",
    "green": "#009E73",
    "pink": "#DB4DAA",
    "amber": "#E6B000",
    "purple": "#6A3D9A",
    "brown": "#7F4A2B",
    "grey": "#858585",
    "black": "#000000",
    "cyan": "#3CC8E0",
}
# The bar of a confidence interval would hide a + or a |.
_MARKERS = ("D", "s", "o", "^", "v", "x", "*", "<", ">", "p", "1", "P", "d")
_DASHES = ("-", "--", "-.", ":")
# What each method gets, unless one above it in the same figure has taken that.
_METHODS: dict[str, tuple] = {
    "proper": ("Proper", "black", "o", "--"),
    "separate": ("Improper, separate SDR", "blue", "s", "-"),
    "joint": ("Improper, joint", "red", "D", "-"),
    "dpc": ("Capacity (DPC)", "purple", "*", (0, (7, 1.5))),
    "zf": ("ZF", "blue", "x", "-."),
    "rzf": ("RZF", "green", "v", "--"),
    "wmmse": ("WMMSE", "amber", "^", "-."),
    "mrt": ("MRT", "grey", "<", ":"),
    "separate-socp": ("Improper, separate SOCP", "amber", "x", ":"),
    "joint-sdr": ("Improper, joint SDR", "green", "^", "-."),
    "refined": ("Improper, refined", "pink", "v", "--"),
    "optimal": ("Improper, optimal", "purple", "P", ":"),
    "tdma": ("TDMA", "brown", "p", ":"),
    "proper-scheduled": ("Proper, scheduled", "grey", "<", "-."),
    "joint-scheduled": ("Improper, scheduled", "pink", "d", "-"),
    "proper-split": ("Proper, rate splitting", "pink", "s", ":"),
    "joint-split": ("Improper, rate splitting", "brown", ">", "-"),
    "proper-time-sharing": ("Proper, time sharing", "grey", "+", ":"),
    "separate-time-sharing": ("Separate, time sharing", "cyan", "1", (0, (4, 4))),
}
# No line, since nothing is proven between the profiles that were solved.
_OUTER_BOUND = {
    "label": "Proven bound, no time sharing",
    "color": "#000000",
    "marker": ".",
    "linestyle": "none",
    "markersize": 1.6,
    "markerfacecolor": "#000000",
    "markevery": 1,
}
_PROOF = {CERTIFIED: " (certified)", LOCAL: " (local)"}


def styles_of(table: "pd.DataFrame", labels: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    """Return the `line_styles` of a table's methods, whose labels say what may mislead."""
    statuses = statuses_of(table)
    styles = line_styles(list(statuses), labels, statuses)
    for name in trusting_methods(table):
        styles[name]["label"] += f", {TRUSTS}"
    return styles


def line_styles(
    methods: list[str], labels: Mapping[str, str], statuses: Mapping[str, str] | None = None
) -> dict[str, dict[str, Any]]:
    """Return the arguments of `plot` for each method. `labels` replace the usual ones."""
    curves = [name for name in methods if name != "outer-bound"]
    # A curve that the user named "ZF" looks like zf.
    usual = {name: _METHODS[key] for key in _METHODS for name in curves if name.lower() == key}
    colours = _distinct(curves, {name: look[1] for name, look in usual.items()}, [*_COLOURS])
    markers = _distinct(curves, {name: look[2] for name, look in usual.items()}, _MARKERS)
    styles, dashes = {}, cycle(_DASHES)
    for name in methods:
        style = dict(_OUTER_BOUND)
        if name in curves:
            is_hull = name.endswith("-time-sharing")
            dash = usual[name][3] if name in usual else ":" if is_hull else next(dashes)
            style = {"color": _COLOURS[colours[name]], "marker": markers[name], "linestyle": dash}
        styles[name] = style | {"label": _label(name, labels, (statuses or {}).get(name))}
    return styles


def _distinct(names: list[str], wishes: Mapping[str, str], stock: Sequence[str]) -> dict[str, str]:
    """Grant each wish that is still free, and give the others what is left."""
    given: dict[str, str] = {}
    for name, wish in wishes.items():
        if wish not in given.values():
            given[name] = wish
    left = cycle([*(one for one in stock if one not in given.values()), *stock])
    return {name: given.get(name) or next(left) for name in names}


def _label(name: str, labels: Mapping[str, str], status: str | None) -> str:
    base = name.removesuffix("-time-sharing")
    if name in labels:
        return labels[name]
    if base in labels:
        return f"{labels[base]}, time sharing"
    if name in _METHODS:
        label = _METHODS[name][0]
    elif name == "outer-bound":
        label = _OUTER_BOUND["label"]
    else:
        label = name if base == name else f"{_label(base, {}, None)}, time sharing"
    if status is None or name in BOUNDS:
        return label + " (loose)" * (status == LOOSE)
    return label + _PROOF.get(status, " (not certified)" if usual_status(name) == CERTIFIED else "")
