"""Read back the designs that `igsopt solve --out` saved, in any release."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.errors import decoding, reading
from igsopt.model.design import FEASIBLE, Design
from igsopt.model.networks import Network, network_of_draws
from igsopt.model.objectives.registry import KEYWORDS, as_objective
from igsopt.model.rates import precoder_rates
from igsopt.results.export import FORMAT_VERSION, stored_key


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
            return {name: _design(arrays, name, network) for name in _methods(arrays)}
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
    levels = {"power": power[0] if len(power) == 1 else power, "noise": arrays["noise"].ravel()}
    return network_of_draws(h, serving, **levels)


def _methods(arrays: Mapping[str, np.ndarray]) -> list[str]:
    if "methods" in arrays:
        return arrays["methods"].item().split(",")
    # Files without that list have only our own methods, whose names have no underscore.
    stems = [key.removesuffix("_value") for key in arrays if key.endswith("_value")]
    return [stem.replace("_", "-") for stem in stems]


def _design(arrays: Mapping[str, np.ndarray], method: str, network: Network) -> Design:
    def stored(quantity: str, *shape: int) -> np.ndarray:
        return arrays[stored_key(method, quantity)].reshape(*network.batch_shape, *shape)

    posed: dict[str, Any] = {name: arrays[name].ravel() for name in KEYWORDS if name in arrays}
    a, b = (stored(name, *network.precoder_shape) for name in ("precoder", "conjugate_precoder"))
    beams = map(network.unit_beams, (a, b))
    # The first release saved neither a status nor nodes.
    is_first_release = stored_key(method, "status") not in arrays
    return Design.solving(
        as_objective(network, **posed),
        network=network,
        precoder=a,
        conjugate_precoder=b,
        bound=stored("bound"),
        gap=stored("gap"),
        fallback=np.zeros(network.batch_shape, bool),
        solver=None,
        rates=precoder_rates(network.unit_links(), network.serving, *beams),
        status=FEASIBLE if is_first_release else arrays[stored_key(method, "status")].item(),
        nodes=np.zeros(network.batch_shape, int) if is_first_release else stored("nodes"),
    )
