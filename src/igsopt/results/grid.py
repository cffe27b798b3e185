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


def two_user_profiles(count: int) -> list[list[float]]:
    """Return `count` profiles whose alpha_1 goes evenly from 0 to 1."""
    return [[step / (count - 1), 1 - step / (count - 1)] for step in range(count)]


def place_on_grid(h: np.ndarray, grid: Grid) -> tuple[Network, np.ndarray]:
    """Return a unit-power network and its shares, whose batch is (draws, SNRs, profiles)."""
    amplitude = 10 ** (np.array(grid["snr_db"]) / 20)
    scaled = h[:, None, None] * amplitude.reshape(-1, *[1] * h.ndim)
    network = network_class(grid["broadcast"])(scaled)
    return network, normalize_profile(network, grid["profiles"])


def load_points(channels: str | Path, size: Size, grid: Grid) -> tuple[Network, np.ndarray]:
    """Place a shard of channels on the grid."""
    return place_on_grid(read_shard(channels, size, ["h"])["h"], grid)


def design_arrays(design: Design) -> dict[str, np.ndarray]:
    """Return what a shard stores of a design."""
    return {name: getattr(design, name) for name in [*DESIGN_ARRAYS, "value"]}


def load_design(path: str | Path, network: Network, shares: np.ndarray) -> Design:
    """Rebuild the design that a shard stores for `network`."""
    arrays = read_shard(path, (network.users, network.antennas), DESIGN_ARRAYS)
    return Design(network=network, profile=shares, solver=read_metadata(path)["solver"], **arrays)
