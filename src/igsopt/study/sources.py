"""Where an experiment's channels come from: a file, or a random model."""

import math
import warnings
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from igsopt.channels.estimates import BESIDE_CHANNELS, check_fits, locate_array, reading_beside
from igsopt.channels.groups import agreed_serving, agreed_sites
from igsopt.channels.models import largest_mean_gain_db, model_arguments, typical_mean_gain_db
from igsopt.files.errors import prefixed
from igsopt.files.number_lists import parse_indices
from igsopt.model.limits import check_size
from igsopt.model.networks import even_cells, link_counts
from igsopt.results.shards import Size
from igsopt.study.channel_cache import parsed

_MOST_POINTS = 1000
_FILE_KEYS = {"file", "variable", "axes", "conjugate", "values", "select", *BESIDE_CHANNELS}


class Source(NamedTuple):
    """`arguments` are those of the reader or of the model."""

    arguments: dict[str, Any]
    sizes: list[Size]
    broadcast: bool
    strongest_link_db: float  # at an SNR of 0 dB; for a model, what a rare draw may reach
    gain_db: float  # the mean power of the strongest link
    typical_db: float  # the power of the typical user's link
    origin: str
    locations: dict[str, str]
    layout: dict[str, Any]  # the keys of a `Grid` that only a general network has
    lists: dict[str, list]  # a model's other numbers that were given as lists
    draws: int | None = None  # of a file
    checksum: str | None = None


def channel_source(own: dict[str, Any], seed: int, folder: Path, cache: Path | None) -> Source:
    """Check an experiment's `channels` and `network`. A message starts with the wrong key."""
    if "file" in own["channels"]:
        return _from_file(own, seed, folder, cache)
    return _from_model(own, seed)


def _from_file(own: dict[str, Any], seed: int, folder: Path, cache: Path | None) -> Source:
    arguments = dict(own["channels"])
    drawn_users = sorted(np.ravel(arguments.pop("users", [])).tolist())
    misplaced = [key for key in arguments if key not in (*_FILE_KEYS, "rx_antennas")]
    if "csi_error" in misplaced:
        raise ValueError("csi_error: goes with a model; for a file, name its estimate instead")
    if misplaced:
        raise ValueError(f"channels.{misplaced[0]}: does not go with a file")
    path, here = (folder / Path(arguments.pop("file")).expanduser()).resolve(), Path.cwd()
    shown = str(path.relative_to(here) if path.is_relative_to(here) else path)
    beside = {key: arguments.pop(key) for key in BESIDE_CHANNELS if key in arguments}
    arguments["broadcast"] = own["network"] == "broadcast" if "network" in own else None
    if isinstance(arguments.get("select"), str):
        with prefixed("channels.select: "):
            arguments["select"] = parse_indices(arguments["select"])
    with prefixed("channels.file: "):
        file = parsed(shown, arguments | {"has_serving": "serving" in own}, cache)
        draws, users, *_, antennas = file["shape"]
        transmitters, rx_antennas = link_counts(file["shape"])
        kept = drawn_users[-1] if drawn_users else users
        check_size(kept, antennas, draws, rx_antennas, min(transmitters, kept))
    with prefixed("serving: "):
        serving = agreed_serving(file["serving"], own.get("serving"), users, transmitters)
    layout: dict[str, Any] = {"rx_antennas": rx_antennas} if rx_antennas > 1 else {}
    with prefixed("sites: "):
        given = own.get("sites")
        for sites in given["sweep"] if isinstance(given, dict) else [given]:
            agreed_sites(file["sites"], sites)
    if file["sites"]:
        layout["sites"] = file["sites"]  # The experiment's own parts replace this.
    locations = {"path": shown, "array": file["array"]}
    reading = arguments | {"has_serving": "serving" in own}
    for key, name in beside.items():
        other, variable = locate_array(name, Path(shown), arguments.get("variable"), folder)
        with prefixed(f"{key}: "), reading_beside(key):
            found = parsed(
                str(other), reading | BESIDE_CHANNELS[key] | {"variable": variable}, cache
            )
            check_fits(key, found["shape"], file["shape"])
        arguments[key], locations[key] = (
            {"name": name, "checksum": found["checksum"]},
            found["array"],
        )
        layout["estimate" if key == "estimate" else "stores_variance"] = True
    origin = path.name + (f", read with {file['flags']}" if file["flags"] else "")
    cells = serving if transmitters > 1 else None
    if drawn_users:
        _check_pool(drawn_users, users, transmitters, cells)
        arguments["pool"] = {"seed": seed, "serving": cells}
        origin = f"a pool of {users:,} users in {origin}"
    if cells:
        layout["cells"] = transmitters
    if serving and not drawn_users:
        layout |= {"cells": transmitters, "serving": serving}
    return Source(
        arguments=arguments,
        sizes=[(count, antennas) for count in drawn_users or [users]],
        broadcast=file["broadcast"],
        strongest_link_db=file["strongest_link_db"],
        gain_db=file["gain_db"],
        typical_db=file["typical_db"],
        origin=origin,
        locations=locations,
        layout=layout,
        lists={},
        draws=None if drawn_users else draws,
        checksum=file["checksum"],
    )


def _check_pool(counts: list[int], users: int, transmitters: int, cells: list[int] | None) -> None:
    """Refuse to draw more users than the pool, or one of its cells, has."""
    available = np.bincount(cells, minlength=transmitters) if cells else np.array([users])
    for count in counts:
        wanted = np.bincount(even_cells(count, len(available)), minlength=len(available))
        if (wanted > available).any():
            held = " + ".join(map(str, available))
            raise ValueError(f"channels.users: cannot draw {count} users evenly from {held}")


def _site_counts(sites: Any) -> int | list[int]:
    """Return how many sites the key stands for, or the counts of a sweep."""
    if not isinstance(sites, dict):
        return len(sites) if isinstance(sites, list) else sites
    if not all(isinstance(count, int) for count in sites["sweep"]):
        raise ValueError("sites: with the cell-free model, a sweep lists numbers of sites")
    return sites["sweep"]


def _from_model(own: dict[str, Any], seed: int) -> Source:
    keys = dict(own["channels"])
    for key in keys:
        if key in _FILE_KEYS:
            raise ValueError(f"channels.{key}: needs channels.file")
    for key in "users", "antennas":
        if key not in keys:
            raise ValueError(f"channels.{key}: a channel model needs this key")
    users, antennas = (sorted(np.ravel(keys.pop(key)).tolist()) for key in ("users", "antennas"))
    if "serving" in own:
        raise ValueError("serving: needs channels.file; a model fills its cells evenly, in order")
    with prefixed("channels: "):
        check_size(users[-1], antennas[-1], 0)
    if keys.get("model") == "cell-free" and "sites" in own:
        keys["sites"] = _site_counts(own["sites"])
    if keys.get("model") == "cellular" and "sites" in own:
        warnings.warn(
            "in the cellular model, all of a transmitter's sites have the same path loss; for "
            "sites at their own places, use model: cell-free",
            stacklevel=1,
        )
    lists = {key: sorted(set(value)) for key, value in keys.items() if isinstance(value, list)}
    network = own.get("network", "interference")
    with prefixed("channels."):
        if math.prod(map(len, lists.values())) > _MOST_POINTS:
            raise ValueError(
                f"{list(lists)[-1]}: list one number, with at most {_MOST_POINTS} values"
            )
        models = [
            model_arguments(network, seed, users[0], **keys | dict(zip(lists, values, strict=True)))
            for values in product(*lists.values())
        ]
    layouts: list[dict[str, Any]] = [
        {key: one[key] for key in ("rx_antennas", "cells") if key in one} for one in models
    ]
    for layout, one in zip(layouts, models, strict=True):
        if "sites" in lists:
            layout["sites"] = one["sites"]
        if one.get("csi_error"):
            layout["estimate"] = layout["stores_variance"] = True
    sizes: list[Size] = [(k, m) for m in antennas for k in users]
    arguments, layout = models[0], layouts[0]
    if len(models) > 1:
        arguments, layout = {"points": models}, {"points": layouts}
        sizes = [(*size, point) for size in sizes for point in range(len(models))]
    gain_db = max(map(largest_mean_gain_db, models))
    return Source(
        arguments=arguments,
        sizes=sizes,
        broadcast=all(one["broadcast"] or one.get("cells") == 1 for one in models),
        strongest_link_db=20 + gain_db,
        gain_db=gain_db,
        typical_db=max(map(typical_mean_gain_db, models)),
        origin=keys.get("model", "rayleigh").title(),
        locations={},
        layout=layout,
        lists=lists,
    )
