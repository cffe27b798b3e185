"""`Signals` under the names and in the shapes that users see, in a `Design` or a file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from igsopt.model.networks import Network
from igsopt.model.signals import Scheme, Signals

PRECODERS = "precoder", "conjugate_precoder"
COMMON_PRECODERS = "common_precoder", "common_conjugate_precoder"
SIGNAL_NAMES = (*PRECODERS, "fractions", *COMMON_PRECODERS)


def scheme_of(arrays: Mapping[str, Any]) -> Scheme:
    """Tell from named arrays whether they have slots or common streams."""
    fractions = arrays.get("fractions")
    slots = None if fractions is None else fractions.shape[-1]
    return Scheme(slots, splits=arrays.get(COMMON_PRECODERS[0]) is not None)


def shapes_of(network: Network, scheme: Scheme) -> dict[str, tuple[int, ...]]:
    """Return the names of a scheme's arrays, and the shape of each for one draw."""
    slots = (scheme.slots,) if scheme.slots else ()
    shapes = dict.fromkeys(PRECODERS, (*slots, *network.precoder_shape))
    if scheme.slots:
        shapes["fractions"] = slots
    if scheme.splits:
        shapes |= dict.fromkeys(COMMON_PRECODERS, (network.transmitters, network.antennas))
    return shapes


def as_arrays(network: Network, signals: Signals, scheme: Scheme) -> dict[str, np.ndarray]:
    """Return signals as named arrays. They are views, unless there are common streams."""
    batch, users = signals.fractions.shape[:-1], network.users
    own = [precoders[..., :users, :, :] for precoders in (signals.a, signals.b)]
    common = [precoders[..., users:, :, :] for precoders in (signals.a, signals.b)]
    arrays = dict(zip(SIGNAL_NAMES, [*own, signals.fractions, *common], strict=True))
    shapes = shapes_of(network, scheme)
    return {
        name: np.ascontiguousarray(arrays[name]).reshape(*batch, *shape)
        for name, shape in shapes.items()
    }


def as_signals(network: Network, arrays: Mapping[str, Any]) -> Signals:
    """Undo `as_arrays`. Other names, and those with None, are ignored."""
    scheme = scheme_of(arrays)
    one_draw = shapes_of(network, scheme)["precoder"]
    batch, slots = arrays["precoder"].shape[: -len(one_draw)], scheme.slots or 1
    parts = []
    for name, common_name in zip(PRECODERS, COMMON_PRECODERS, strict=True):
        part = arrays[name].reshape(*batch, slots, network.users, network.antennas, network.streams)
        if scheme.splits:
            part = np.concatenate([part, arrays[common_name][..., None, :, :, None]], axis=-3)
        parts.append(part)
    fractions = arrays["fractions"] if scheme.slots else np.ones((*batch, 1))
    return Signals(parts[0], parts[1], fractions)
