"""The points that an experiment solves: every draw, at every SNR, for every profile."""

from dataclasses import fields
from pathlib import Path
from typing import TypedDict

import numpy as np

from igsopt.model.design import Design
from igsopt.model.networks import Network, network_class, normalize_profile
from igsopt.results.shards import Size, read_metadata, read_shard

DESIGN_ARRAYS = [f.name for f in fields(Design) if f.name not in ("network", "profile", "solver")]


class Grid(TypedDict):
    """`profiles` is a list of share vectors, or None for equal shares."""

    sizes: list[Size]
    broadcast: bool
    snr_db: list[float]
    profiles: list[list[float]] | None


def bytes_a_draw(grid: Grid) -> int:
    """Return the size of one draw in the largest shard: that of the channels, or of a design."""
    points = len(grid["snr_db"]) * len(grid["profiles"] or [1])
    channels = sum(k * m * (1 if grid["broadcast"] else k) for k, m in grid["sizes"])
    return 16 * max(channels, points * sum(k * (2 * m + 1) for k, m in grid["sizes"]))


def load_points(channels: str | Path, size: Size, grid: Grid) -> tuple[Network, np.ndarray]:
    """Return a shard's unit-power network and shares, whose batch is (draws, SNRs, profiles)."""
    h = read_shard(channels, size, ["h"])["h"]
    network = network_class(grid["broadcast"])(h).at_snrs(grid["snr_db"])
    return network, normalize_profile(network, grid["profiles"])


def design_arrays(design: Design) -> dict[str, np.ndarray]:
    """Return what a shard stores of a design."""
    return {name: getattr(design, name) for name in [*DESIGN_ARRAYS, "value"]}


def load_design(path: str | Path, network: Network, shares: np.ndarray) -> Design:
    """Rebuild the design that a shard stores for `network`."""
    arrays = read_shard(path, (network.users, network.antennas), DESIGN_ARRAYS)
    return Design(network=network, profile=shares, solver=read_metadata(path)["solver"], **arrays)
