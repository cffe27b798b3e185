"""Save designs for other programs. docs/results.md describes the three formats."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.atomic import atomic_file
from igsopt.model.design import Design
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.precoders import PRECODERS, SIGNAL_NAMES

FORMAT_VERSION = 1
SUFFIXES = (".csv", ".npz", ".mat")

_RESULTS = ("value", "bound", "gap", "rates", "circularity", "status", "nodes")
_MATRICES = ("covariance", "pseudo_covariance")
_AXES = {3: "draw,rx,antenna", 4: "draw,rx,tx,antenna", 5: "draw,rx,tx,rx_antenna,antenna"}
_MAX_MATRIX_ENTRIES = 20_000_000
_MAX_CSV_ANTENNAS = 16


def save_designs(path: Path, designs: dict[str, Design]) -> None:
    """Save each method's design for one network, whose batch is (draws,)."""
    first, suffix = next(iter(designs.values())), path.suffix.lower()
    network, names = first.network, [*PRECODERS, *_MATRICES]
    too_wide = suffix == ".csv" and network.antennas > _MAX_CSV_ANTENNAS
    signals = max(design.signals.a[..., 0, 0].size for design in designs.values())
    if too_wide or signals * network.antennas**2 > _MAX_MATRIX_ENTRIES:
        names = list(PRECODERS)
        warnings.warn(
            f"the matrices are too large for {path.name}; it has the precoders, which give them",
            stacklevel=1,
        )
    if suffix == ".csv":
        return _save_csv(path, designs, names)

    arrays: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "axes": _AXES[network.h.ndim],
        "methods": ",".join(designs),
        "h": network.h,
        "power": network.power[0] if network.broadcast else network.power,
        "noise": network.noise,
        **first.objective.take(0).arguments(),
        "serving": network.serving + 1,
    }
    if not network.is_ideal:
        arrays |= network.hardware
    if network.estimate is not None:
        arrays["estimate"] = network.estimate
    if network.error_variance is not None:
        arrays["error_variance"] = network.error_variance
        names.append("trusts_estimate")
    prefixes = _prefixes(list(designs), suffix)
    if prefixes != [usual_prefix(method) for method in designs]:
        arrays["prefixes"] = ",".join(prefixes)
    for prefix, design in zip(prefixes, designs.values(), strict=True):
        for name in (*_RESULTS, *names, *design.further_arrays):
            arrays[f"{prefix}_{name}"] = getattr(design, name)
    with atomic_file(path) as file:
        if suffix == ".npz":
            np.savez(file, **arrays)
        else:
            from scipy.io import savemat

            savemat(file, arrays, oned_as="column")
    return None


def usual_prefix(method: str) -> str:
    """Return how the names of a method's arrays start."""
    return method.replace("-", "_")


def _prefixes(methods: list[str], suffix: str) -> list[str]:
    """Number a method whose arrays would get another's name, or one that MATLAB refuses."""
    quantities = (*_RESULTS, *_MATRICES, *SIGNAL_NAMES, "met", "impossible", "trusts_estimate")
    taken, prefixes = set(KEYWORDS), []
    for place, method in enumerate(methods, 1):
        prefix = usual_prefix(method)
        if suffix == ".mat" and not (
            prefix.isascii() and prefix[0].isalpha() and len(prefix) <= 40
        ):
            prefix = f"method{place}"
        while taken & {f"{prefix}_{quantity}" for quantity in quantities}:
            prefix += str(place)
        taken |= {f"{prefix}_{quantity}" for quantity in quantities}
        prefixes.append(prefix)
    return prefixes


def _save_csv(path: Path, designs: dict[str, Design], names: list[str]) -> None:
    import pandas as pd

    tables = [pd.DataFrame(_columns(method, design, names)) for method, design in designs.items()]
    table = pd.concat(tables)
    table["draw"] += next(iter(designs.values())).network.first_draw
    last = ["status", "nodes"]
    table = table[[*table.columns.drop(last), *last]]
    with atomic_file(path) as file:
        table.to_csv(file, index=False, lineterminator="\n")


def _columns(method: str, design: Design, names: list[str]) -> dict[str, Any]:
    """Return a row for each draw and user. Slots and common streams get columns of their own."""
    draw, user = np.indices(design.rates.shape).reshape(2, -1)
    columns = {
        "format_version": FORMAT_VERSION,
        "method": method,
        "draw": draw + 1,
        "user": user + 1,
        "rate": design.rates.ravel(),
        "value": design.value[draw],
        "bound": design.bound[draw],
        "gap": design.gap[draw],
    }

    def add_entries(label: str, array: np.ndarray) -> None:
        for index in np.ndindex(array.shape[1:]):
            entry = "_".join([label, *(str(i + 1) for i in index)])
            columns[f"{entry}_re"] = array[:, *index].real
            columns[f"{entry}_im"] = array[:, *index].imag

    if design.fractions is None:
        columns["circularity"] = design.circularity.ravel()
        for name in names:
            add_entries(name, getattr(design, name)[draw, user])
    else:
        columns["circularity"] = np.nan
        for slot, fraction in enumerate(design.fractions.T):
            columns[f"slot_{slot + 1}_fraction"] = fraction[draw]
            for name in names:
                add_entries(f"slot_{slot + 1}_{name}", getattr(design, name)[draw, slot, user])
    for name in design.further_arrays:
        if name.startswith("common"):
            add_entries(name, getattr(design, name)[draw, design.network.serving[user]])
        elif name != "fractions":
            columns[name] = getattr(design, name)[draw]
    return columns | {"status": design.status, "nodes": design.nodes[draw]}
