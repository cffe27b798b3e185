"""Parse a study's channel file once. Later starts, and each shard, use what that left."""

import hashlib
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.atomic import atomic_file, write_text
from igsopt.files.errors import reading
from igsopt.model.limits import typical_gain_db
from igsopt.model.networks import link_counts
from igsopt.model.scaling import decibels
from igsopt.study.workflow.fingerprint import fingerprint

READER = "igsopt.channels.readers.channels"


def parsed(path: str, arguments: dict[str, Any], cache: Path | None) -> dict[str, Any]:
    """Return what a config needs to know of a file. Its `array` is the .npy file in `cache`."""
    with reading(Path(path)), Path(path).open("rb") as data:
        checksum = hashlib.file_digest(data, "sha256").hexdigest()
    name = _short_hash([path, arguments])
    version = _short_hash([checksum, fingerprint(Path(__file__))])
    array = (cache or Path()) / f"{name}-{version}.npy"
    if cache and array.exists() and array.with_suffix(".json").exists():
        summary = json.loads(array.with_suffix(".json").read_text())
    else:
        h, summary = _parse(path, arguments)
        if cache:
            cache.mkdir(parents=True, exist_ok=True)
            for old in cache.glob(f"{name}-*"):
                if old.stem != array.stem:
                    old.unlink(missing_ok=True)
            with atomic_file(array) as file:
                np.save(file, h)
            write_text(array.with_suffix(".json"), json.dumps(summary))
    for message in summary["warnings"]:
        warnings.warn(message, stacklevel=1)
    return summary | {"checksum": checksum, "array": str(array)}


def _parse(path: str, arguments: dict[str, Any]) -> tuple[np.ndarray, dict[str, Any]]:
    from igsopt.channels.readers.channels import read_channel_file

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        file = read_channel_file(path, **arguments)
    links = file.h.reshape(*file.h.shape[:2], *link_counts(file.h.shape), -1)
    power = np.abs(links) ** 2
    return file.h, {
        "shape": file.h.shape,
        "broadcast": file.broadcast,
        "flags": file.flags,
        "sites": file.sites,
        "serving": file.serving,
        "strongest_link_db": float(decibels(power.max())),
        "gain_db": float(decibels(power.mean(axis=(0, 3, 4)).max())),
        "typical_db": typical_gain_db(links),
        "warnings": [str(warning.message) for warning in caught],
    }


def _short_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
