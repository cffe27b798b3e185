"""Save designs for other programs. docs/results.md describes the three formats."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.atomic import atomic_file
from igsopt.model.design import Design

FORMAT_VERSION = 1
SUFFIXES = (".csv", ".npz", ".mat")

_PRECODERS = ("precoder", "conjugate_precoder")
_MATRICES = ("covariance", "pseudo_covariance")
_AXES = {3: "draw,rx,antenna", 4: "draw,rx,tx,antenna", 5: "draw,rx,tx,rx_antenna,antenna"}
_MAX_MATRIX_ENTRIES = 20_000_000
_MAX_CSV_ANTENNAS = 16


def save_designs(path: Path, designs: dict[str, Design]) -> None:
    """Save each method's design for one network, whose batch is (draws,)."""
    first, suffix = next(iter(designs.values())), path.suffix.lower()
    network, names = first.network, [*_PRECODERS, *_MATRICES]
    too_wide = suffix == ".csv" and network.antennas > _MAX_CSV_ANTENNAS
    if too_wide or first.rates.size * network.antennas**2 > _MAX_MATRIX_ENTRIES:
        names = list(_PRECODERS)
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
    for method, design in designs.items():
        for name in ("value", "bound", "gap", "rates", "circularity", "status", "nodes", *names):
            arrays[stored_key(method, name)] = getattr(design, name)
    with atomic_file(path) as file:
        if suffix == ".npz":
            np.savez(file, **arrays)
        else:
            from scipy.io import savemat

            savemat(file, arrays, oned_as="column")
    return None


def stored_key(method: str, quantity: str) -> str:
    """Return the name of an array, as MATLAB allows it."""
    return f"{method.replace('-', '_')}_{quantity}"


def _save_csv(path: Path, designs: dict[str, Design], names: list[str]) -> None:
    import pandas as pd

    tables = []
    for method, design in designs.items():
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
            "circularity": design.circularity.ravel(),
        }
        for name in names:
            array = getattr(design, name)
            for index in np.ndindex(array.shape[2:]):
                label, entries = (
                    "_".join([name, *(str(i + 1) for i in index)]),
                    array[draw, user, *index],
                )
                columns[f"{label}_re"], columns[f"{label}_im"] = entries.real, entries.imag
        columns |= {"status": design.status, "nodes": design.nodes[draw]}
        tables.append(pd.DataFrame(columns))
    with atomic_file(path) as file:
        pd.concat(tables).to_csv(file, index=False, lineterminator="\n")
