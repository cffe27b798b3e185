"""Where an experiment's channels come from: a file, or a random model."""

import hashlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from igsopt.channels.models import model_arguments
from igsopt.channels.readers.channels import read_channel_file
from igsopt.files.errors import prefixed
from igsopt.model.networks import check_size, decibels
from igsopt.results.shards import Size

_FILE_KEYS = {"file", "variable", "axes", "conjugate"}


class Source(NamedTuple):
    """`arguments` are those of the reader or of the model."""

    arguments: dict[str, Any]
    sizes: list[Size]
    broadcast: bool
    strongest_link_db: float  # at an SNR of 0 dB; for a model, what a rare draw may reach
    gain_db: float  # the mean power of the strongest link
    origin: str
    locations: dict[str, str]
    draws: int | None = None  # of a file
    checksum: str | None = None


def channel_source(own: dict[str, Any], seed: int, folder: Path) -> Source:
    """Check an experiment's `channels` and `network`. A message starts with the wrong key."""
    return _from_file(own, folder) if "file" in own["channels"] else _from_model(own, seed)


def _from_file(own: dict[str, Any], folder: Path) -> Source:
    arguments = dict(own["channels"])
    for key in (key for key in arguments if key not in _FILE_KEYS):
        raise ValueError(f"channels.{key}: does not go with a file")
    path, here = (folder / Path(arguments.pop("file")).expanduser()).resolve(), Path.cwd()
    locations = {"path": str(path.relative_to(here) if path.is_relative_to(here) else path)}
    arguments["broadcast"] = own["network"] == "broadcast" if "network" in own else None
    with prefixed("channels.file: "):
        file = read_channel_file(locations["path"], **arguments)
        size = file.h.shape[1], file.h.shape[-1]
        check_size(*size, len(file.h))
    with path.open("rb") as data:
        checksum = hashlib.file_digest(data, "sha256").hexdigest()
    peak = decibels(np.abs(file.h).max())
    gain_db = decibels(np.sqrt((np.abs(file.h) ** 2).mean(axis=(0, -1)).max()))
    return Source(
        arguments,
        [size],
        file.broadcast,
        peak,
        gain_db,
        path.name,
        locations,
        len(file.h),
        checksum,
    )


def _from_model(own: dict[str, Any], seed: int) -> Source:
    keys = dict(own["channels"])
    for key in (key for key in keys if key in _FILE_KEYS):
        raise ValueError(f"channels.{key}: needs channels.file")
    for key in (key for key in ("users", "antennas") if key not in keys):
        raise ValueError(f"channels.{key}: a channel model needs this key")
    users, antennas = (sorted(np.ravel(keys.pop(key)).tolist()) for key in ("users", "antennas"))
    with prefixed("channels: "):
        check_size(users[-1], antennas[-1], 0)
    with prefixed("channels."):
        arguments = model_arguments(own.get("network", "interference"), seed, **keys)
    gain_db = max(0, keys.get("cross_gain_db", 0))
    sizes = [(k, m) for m in antennas for k in users]
    origin = keys.get("model", "rayleigh").title()
    return Source(arguments, sizes, arguments["broadcast"], 20 + gain_db, gain_db, origin, {})
