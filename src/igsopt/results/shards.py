"""Per-draw results on disk: one .npz file for a range of draws. docs/results.md has the format."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from igsopt.files.atomic import atomic_file

FORMAT_VERSION = 1

Size = tuple[int, ...]
"""(users, antennas). Along another axis of a sweep, the number of the point follows, from 0."""


def draw_range(path: str | Path) -> range:
    """Return the draws that a shard holds, from its name: 0-500.npz holds draws 0 to 499."""
    start, stop = Path(path).stem.split("-")
    return range(int(start), int(stop))


def write_shard(
    path: str | Path, arrays: dict[Size, dict[str, np.ndarray]], **metadata: Any
) -> None:
    """Store each size's arrays, whose first axis is the draw, with metadata as JSON."""
    draws = draw_range(path)
    flat: dict[str, Any] = {
        _key(size, name): array for size, named in arrays.items() for name, array in named.items()
    }
    with atomic_file(path) as file:
        np.savez(
            file,
            format_version=FORMAT_VERSION,
            metadata=json.dumps(metadata),
            draw=np.arange(draws.start, draws.stop),
            **flat,
        )


def read_shard(path: str | Path, size: Size, names: Iterable[str]) -> dict[str, np.ndarray]:
    """Return the named arrays of one size. A damaged or short shard is an error."""
    keys = {name: _key(size, name) for name in names}
    arrays = _read(path, ["draw", *keys.values()])
    draws = draw_range(path)
    short = any(len(array) != len(draws) for array in arrays.values())
    if short or not np.array_equal(arrays["draw"], draws):
        raise ValueError(f"{path} does not hold the draws that its name says; delete it and rerun")
    return {name: arrays[key] for name, key in keys.items()}


def has_array(path: str | Path, size: Size, name: str) -> bool:
    """Tell whether a shard has an array that only some designs have."""
    with _opened(path) as archive:
        return _key(size, name) in archive


def read_metadata(path: str | Path) -> dict[str, Any]:
    """Return the metadata that `write_shard` was given."""
    return json.loads(str(_read(path, ["metadata"])["metadata"]))


def gather(paths: Iterable[str | Path], size: Size, name: str) -> np.ndarray:
    """Join one array over shards, and read nothing else."""
    return np.concatenate([read_shard(path, size, [name])[name] for path in paths])


def _key(size: Size, name: str) -> str:
    point = f"p{size[2]}_" if len(size) > 2 else ""
    return f"k{size[0]}_m{size[1]}_{point}{name}"


def _read(path: str | Path, keys: list[str]) -> dict[str, np.ndarray]:
    with _opened(path) as archive:
        return {key: archive[key] for key in keys}


@contextmanager
def _opened(path: str | Path) -> Iterator[Mapping[str, np.ndarray]]:
    try:
        with Path(path).open("rb") as file, np.load(file, allow_pickle=False) as archive:
            version = int(archive["format_version"])
            if version == FORMAT_VERSION:
                yield archive
                return
    except (BadZipFile, EOFError, KeyError, OSError, ValueError, zlib.error) as error:
        raise ValueError(f"{path} is cut off or damaged; delete it and rerun") from error
    raise ValueError(f"{path} has the format version {version}; upgrade igsopt to read it")
