"""Read back the designs that `igsopt solve --out` saved, in any release."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.errors import decoding, reading
from igsopt.model.batch import Batch
from igsopt.model.design import Design
from igsopt.model.impairments import IMPAIRMENTS
from igsopt.model.networks import Network, network_of_draws
from igsopt.model.objectives.registry import KEYWORDS, as_objective
from igsopt.model.precoders import SIGNAL_NAMES, scheme_of, shapes_of
from igsopt.model.result import Result
from igsopt.model.solution import FEASIBLE
from igsopt.results.export import FORMAT_VERSION, usual_prefix


def load_designs(path: str | PathLike[str]) -> dict[str, Design]:
    """Return each method's `Design`, with the batch (draws,), from a .npz or .mat file.

    The rates are computed again from the precoders. `solver` and `fallback` are not saved.

    >>> from igsopt import InterferenceChannel, draw_channels, solve
    >>> from igsopt.results.export import save_designs
    >>> design = solve(InterferenceChannel(draw_channels(5, 2, 1)), "proper")
    >>> save_designs(Path("designs.mat"), {"proper": design})  # as `igsopt solve --out` does
    >>> load_designs("designs.mat")["proper"].rates.shape
    (5, 2)
    """
    file = Path(path).expanduser()
    with reading(file):
        arrays = _read(file)
        if not {"format_version", "axes", "h"} <= arrays.keys():
            raise ValueError(
                "igsopt solve --out did not write this; for channels, use load_channels"
            )
        if (version := arrays["format_version"].item()) != FORMAT_VERSION:
            raise ValueError(f"this has the format version {version}; upgrade igsopt to read it")
        try:
            network = _network(arrays)
            return {
                name: _design(arrays, prefix, network) for name, prefix in _prefixes(arrays).items()
            }
        except KeyError as error:
            raise ValueError(f"the array {error} is missing") from None


def _read(file: Path) -> dict[str, np.ndarray]:
    suffix = file.suffix.lower()
    if suffix == ".npz":
        with decoding("NumPy"), file.open("rb") as stream, np.load(stream) as archive:
            return dict(archive)
    if suffix == ".mat":
        from scipy.io import loadmat

        with decoding("MATLAB"):
            return loadmat(file)
    raise ValueError("designs are read from .npz or .mat; a .csv file does not hold the channels")


def _network(arrays: Mapping[str, np.ndarray]) -> Network:
    h, axes = arrays["h"], arrays["axes"].item().split(",")
    h = h.reshape(h.shape + (1,) * (len(axes) - h.ndim))  # MATLAB drops trailing axes of length 1.
    serving = arrays["serving"].ravel() - 1 if h.ndim == 5 else None
    power = arrays["power"].ravel()
    others = {"power": power[0] if len(power) == 1 else power, "noise": arrays["noise"].ravel()}
    others |= {name: arrays[name].item() for name in IMPAIRMENTS if name in arrays}
    if "sites" in arrays:
        others["sites"] = arrays["sites"].ravel()
    for name in arrays.keys() & {"estimate", "error_variance"}:
        others[name] = arrays[name].reshape(h.shape)
    return network_of_draws(h, serving, **others)


def _prefixes(arrays: Mapping[str, np.ndarray]) -> dict[str, str]:
    """Return how the names of each method's arrays start."""
    if "methods" not in arrays:
        # Such files have only our own methods, whose names have no underscore.
        stems = [key.removesuffix("_value") for key in arrays if key.endswith("_value")]
        return {stem.replace("_", "-"): stem for stem in stems}
    methods = arrays["methods"].item().split(",")
    if "prefixes" in arrays:
        return dict(zip(methods, arrays["prefixes"].item().split(","), strict=True))
    return {method: usual_prefix(method) for method in methods}


def _design(arrays: Mapping[str, np.ndarray], prefix: str, network: Network) -> Design:
    goal: dict[str, Any] = {
        name: arrays[name].ravel() if keyword.each else arrays[name].item()
        for name, keyword in KEYWORDS.items()
        if name in arrays
    }
    batch = Batch(network, as_objective(network.users, goal))
    signals = {name: arrays.get(f"{prefix}_{name}") for name in SIGNAL_NAMES}
    shapes = shapes_of(network, scheme_of(signals)) | {"bound": (), "gap": ()}
    # The first release saved neither of these, and no status.
    shapes |= {name: () for name in ("nodes", "impossible") if f"{prefix}_{name}" in arrays}
    stored = {
        name: arrays[f"{prefix}_{name}"].reshape(*batch.shape, *shape)
        for name, shape in shapes.items()
    }
    if "impossible" in stored:
        stored["impossible"] = stored["impossible"].astype(bool)  # MATLAB's are bytes.
    status = arrays.get(f"{prefix}_status", np.array(FEASIBLE)).item()
    trusts = bool(arrays.get(f"{prefix}_trusts_estimate", network.estimate is not None))
    return Design.of(Result.of_arrays(batch, stored, status=status, trusts_estimate=trusts))
