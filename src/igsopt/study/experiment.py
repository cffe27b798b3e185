"""One experiment of a config, checked and with every default filled in."""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.channels.readers.channels import read_channel_file
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.problem import Settings
from igsopt.methods.registry import METHODS, check_fit, stages
from igsopt.model.networks import MAX_LINK_SNR_DB, check_size
from igsopt.reports.published import PAPER_SNR_DB
from igsopt.results.grid import Grid, two_user_profiles
from igsopt.results.shards import Size
from igsopt.study.schema import suggestion

_FILE_KEYS = {"file", "variable", "axes", "conjugate"}
_OWN_KEYS = {
    "profiles": ("region",),
    "time_sharing": ("region",),
    "capacity": ("region",),
    "draw": ("region", "signals"),
    "draws": ("maxmin", "users", "ratio"),
    "of": (),
}
# What each kind may sweep.
_SWEEPS = {"maxmin": ("snr_db",), "users": ("users",), "ratio": ("users", "antennas")}


@dataclass(frozen=True)
class Stage:
    """A method, or a variant of one, with just the settings that it reads."""

    method: str
    settings: dict[str, Any]
    label: str | None


@dataclass(frozen=True)
class Experiment:
    """What to solve. `source` holds the arguments of the channel reader or of the channel model."""

    kind: str
    source: dict[str, Any]
    grid: Grid
    shards: list[str]
    methods: list[str]
    stages: dict[str, Stage]  # the methods and all that they build on
    extras: dict[str, Any]  # further arguments of the kind's table
    settings: dict[str, Any]
    cross_check: int

    @cached_property
    def checksum(self) -> str | None:
        """The SHA-256 of the channel file, since a copied file can keep an old date."""
        if "path" not in self.source:
            return None
        with Path(self.source["path"]).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    @property
    def in_papers_setting(self) -> bool:
        """Whether the channels and the SNR are those of Table I, so that its numbers compare."""
        plain = self.source.keys() == {"broadcast", "seed"} and not self.grid["broadcast"]
        return plain and self.grid["snr_db"] == [PAPER_SNR_DB]


def build_experiment(own: dict[str, Any], top: dict[str, Any], folder: Path) -> Experiment:
    """Check what the schema cannot. A message starts with the key that is wrong."""
    kind, merged = own["kind"], top | own
    for key in ("channels", "snr_db", "methods"):
        _require(key in own, key, f"a {kind} experiment needs this key")
    for key, kinds in _OWN_KEYS.items():
        _require(
            key not in own or kind in kinds, key, f"a {kind} experiment does not take this key"
        )

    settings = {field.name: merged[field.name] for field in fields(Settings)}
    settings["solver"] = None if settings["solver"] == "auto" else settings["solver"]
    _named("solver", Settings, **settings)
    snr_db = own["snr_db"]
    snr_db = _named("snr_db", parse_numbers, snr_db) if isinstance(snr_db, str) else _listed(snr_db)

    read = _from_file if "file" in own["channels"] else _from_model
    source, sizes, broadcast, available, peak = read(own, merged["seed"], folder)
    loudest = max(snr_db) + 20 * np.log10(max(peak, 1e-150))
    _require(loudest <= MAX_LINK_SNR_DB, "snr_db", f"a link would pass {MAX_LINK_SNR_DB} dB")
    users, antennas = zip(*sizes, strict=True)
    for key, values in {"snr_db": snr_db, "users": users, "antennas": antennas}.items():
        fits = len(set(values)) == 1 or key in _SWEEPS.get(kind, ())
        _require(fits, key if key == "snr_db" else f"channels.{key}", f"{kind} takes one value")
    _require(
        kind != "region" or users[0] == 2, "channels", f"a region needs 2 users, not {users[0]}"
    )

    if kind in _SWEEPS:
        key, first, stop = "draws", 0, own.get("draws", available or top["draws"])
    else:
        key, first, stop = "draw", own.get("draw", 1) - 1, own.get("draw", 1)
    _require(not available or stop <= available, key, f"the file holds only {available} draws")
    step = merged["shard_size"]
    shards = [f"{start}-{min(start + step, stop)}" for start in range(first, stop, step)]

    extras = {"time_sharing": own.get("time_sharing", []), "capacity": own.get("capacity", False)}
    _require(broadcast or not extras["capacity"], "capacity", "needs a broadcast channel")
    for name in extras["time_sharing"]:
        _require(name in own["methods"], "time_sharing", f"{name} is not among the methods")
    profiles = two_user_profiles(own.get("profiles", 81)) if kind == "region" else None
    return Experiment(
        kind=kind,
        source=source,
        grid=Grid(sizes=sizes, broadcast=broadcast, snr_db=sorted(set(snr_db)), profiles=profiles),
        shards=shards,
        methods=own["methods"],
        stages=_stages(own["methods"], top["variants"], settings, sizes, kind),
        extras={"region": extras, "signals": {"seed": merged["seed"]}}.get(kind, {}),
        settings=settings,
        cross_check=merged["cross_check"],
    )


def _stages(
    methods: list[str], variants: dict, settings: dict[str, Any], sizes: list[Size], kind: str
) -> dict[str, Stage]:
    found = {}
    for name in methods:
        known = [*METHODS, *variants]
        _require(name in known, "methods", f"unknown method {name!r}; {suggestion(name, known)}")
        variant = variants.get(name, {"method": name})
        *earlier, method = stages(variant["method"])
        rounds_sdr = METHODS[method].after == "proper"
        _require(kind != "ratio" or rounds_sdr, "methods", f"{name} has no approximation ratio")
        for size in sizes:
            _named("methods", check_fit, method, *size)
        for key, spec in [*((step, {"method": step}) for step in earlier), (name, variant)]:
            used = {item: (settings | spec)[item] for item in METHODS[spec["method"]].settings}
            found[key] = Stage(spec["method"], used, spec.get("label"))
    return found


# Both sources return: their arguments, the sizes, whether they are broadcast, the number of draws
# if it is limited, and the largest coefficient to expect.
_Source = tuple[dict[str, Any], list[Size], bool, int | None, float]


def _from_file(own: dict[str, Any], seed: int, folder: Path) -> _Source:
    source = dict(own["channels"])
    for key in source:
        _require(key in _FILE_KEYS, f"channels.{key}", "does not go with a file")
    path, here = (folder / Path(source.pop("file")).expanduser()).resolve(), Path.cwd()
    # Relative where possible, so that moving a study's folder reruns nothing.
    source["path"] = str(path.relative_to(here) if path.is_relative_to(here) else path)
    source["broadcast"] = own["network"] == "broadcast" if "network" in own else None
    file = _named("channels.file", read_channel_file, **source)
    size = file.h.shape[1], file.h.shape[-1]
    _named("channels.file", check_size, *size, len(file.h))
    return source, [size], file.broadcast, len(file.h), np.abs(file.h).max()


def _from_model(own: dict[str, Any], seed: int, folder: Path) -> _Source:
    source, broadcast = dict(own["channels"]), own.get("network") == "broadcast"
    for key in source:
        _require(key not in _FILE_KEYS, f"channels.{key}", "needs channels.file")
    for key in ("users", "antennas"):
        _require(key in source, f"channels.{key}", "a channel model needs this key")
    rician = source.pop("model", "rayleigh") == "rician"
    _require(rician == ("k_factor" in source), "channels.k_factor", "goes with model: rician")
    crossed = "cross_gain_db" in source
    _require(not (broadcast and crossed), "channels.cross_gain_db", "needs an interference channel")
    users, antennas = sorted(_listed(source.pop("users"))), sorted(_listed(source.pop("antennas")))
    _named("channels", check_size, users[-1], antennas[-1], 0)
    peak = 10 * max(1, 10 ** (source.get("cross_gain_db", 0) / 20))
    sizes = [(k, m) for m in antennas for k in users]
    return source | {"broadcast": broadcast, "seed": seed}, sizes, broadcast, None, peak


def _listed(value: Any) -> list:
    return value if isinstance(value, list) else [value]


def _require(condition: bool, key: str, message: str) -> None:
    if not condition:
        raise ValueError(f"{key}: {message}")


def _named(key: str, function: Any, /, *args: Any, **kwargs: Any) -> Any:
    try:
        return function(*args, **kwargs)
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None
