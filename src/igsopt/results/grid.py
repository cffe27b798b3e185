"""The points that an experiment solves: every draw, at every SNR, for every profile."""

from pathlib import Path
from typing import Any, NotRequired, TypedDict

import numpy as np

from igsopt.model.batch import Batch
from igsopt.model.impairments import IMPAIRMENTS
from igsopt.model.networks import Network, even_cells, network_of_draws
from igsopt.model.objectives.base import Objective
from igsopt.model.objectives.registry import KEYWORDS, as_objective
from igsopt.model.precoders import PRECODERS, SIGNAL_NAMES
from igsopt.model.result import Result
from igsopt.model.scaling import Levels
from igsopt.model.solution import FEASIBLE, FINDINGS
from igsopt.results.shards import Size, draw_range, has_array, read_metadata, read_shard

NETWORK_KEYS = ("power", "sites", "error_variance", *IMPAIRMENTS)


class Grid(TypedDict):
    """The paper's experiments need only the first four keys. Each impairment is a key too."""

    sizes: list[Size]
    broadcast: bool
    snr_db: list[float]
    profiles: list[list[float]] | None  # None for equal shares
    rx_antennas: NotRequired[int]
    cells: NotRequired[int]
    serving: NotRequired[list[int]]  # from 0; without it the cells are filled evenly
    points: NotRequired[list[dict[str, Any]]]  # the keys that differ along another axis
    weights: NotRequired[list[float] | None]  # of a sum rate; None for all ones
    min_rates: NotRequired[list[float] | float]
    circuit_power: NotRequired[float | str]
    amplifier_efficiency: NotRequired[float]
    noise_dbm: NotRequired[float]
    power: NotRequired[list[float] | float]
    sites: NotRequired[list[float] | int]
    estimate: NotRequired[bool]  # whether the channels' shards hold one
    stores_variance: NotRequired[bool]  # and the variance of its error
    error_variance: NotRequired[float]  # in place of that


def at_point(keys: Any, size: Size) -> Any:
    """Return a grid, or the arguments of a channel model, as they are at one size."""
    common = {key: value for key, value in keys.items() if key != "points"}
    return common | keys["points"][size[2]] if "points" in keys else common


def link_counts_at(grid: Grid, size: Size) -> tuple[int, int]:
    """Return T and N."""
    here = at_point(grid, size)
    return here.get("cells", 1 if here["broadcast"] else size[0]), here.get("rx_antennas", 1)


def objective_keywords(grid: Grid, size: Size) -> dict[str, Any]:
    """Return the keywords of the grid's objective."""
    stated = {name: value for name, value in at_point(grid, size).items() if name in KEYWORDS}
    if "weights" in stated and stated["weights"] is None:
        stated["weights"] = [1.0] * size[0]
    return stated | {"profile": grid["profiles"]}


def objective_at(grid: Grid, size: Size) -> Objective:
    return as_objective(size[0], objective_keywords(grid, size))


def network_keywords(grid: Grid, size: Size) -> dict[str, Any]:
    """Return the budgets and the hardware, as far as the grid has them."""
    return {name: value for name, value in at_point(grid, size).items() if name in NETWORK_KEYS}


def points_a_draw(grid: Grid) -> int:
    """Return how many problems one draw of one size gives."""
    return len(grid["snr_db"]) * len(grid["profiles"] or [1])


def bytes_a_draw(grid: Grid, slots: int = 1) -> int:
    """Return the size of one draw in the largest shard: that of the channels, or of a design."""
    channels = designs = 0
    for size in grid["sizes"]:
        (users, antennas), (transmitters, rx_antennas) = size[:2], link_counts_at(grid, size)
        here = at_point(grid, size)
        copies = 1 + here.get("estimate", False) + here.get("stores_variance", False)
        channels += copies * users * transmitters * rx_antennas * antennas
        designs += users * (2 * antennas * min(antennas, rx_antennas) + 1)
    return 16 * max(channels, points_a_draw(grid) * slots * designs)


def network_at(grid: Grid, size: Size, h: np.ndarray, **others: Any) -> Network:
    """Return the network of some channels of one size, before the SNR multiplies its power."""
    serving = grid.get("serving") or (even_cells(*h.shape[1:3]) if h.ndim == 5 else None)
    return network_of_draws(h, serving, **others | network_keywords(grid, size))


def load_batch(channels: str | Path, size: Size, grid: Grid) -> Batch:
    """Return the problems of a shard of channels, of the shape (draws, SNRs, profiles)."""
    names = [
        name for name in ("h", "estimate", "error_variance") if has_array(channels, size, name)
    ]
    network = network_at(grid, size, **read_shard(channels, size, names))
    network.first_draw = draw_range(channels).start
    return Batch(network, objective_at(grid, size), Levels(grid["snr_db"], grid.get("noise_dbm")))


def stored_arrays(result: Result) -> dict[str, np.ndarray]:
    """Return what a shard stores of a result."""
    arrays = result.arrays()
    if result.batch.objective.required_rates is None:
        del arrays["met"], arrays["impossible"]
    return arrays


def load_result(path: str | Path, batch: Batch, size: Size) -> Result:
    """Rebuild the result that a shard stores for `batch`."""
    metadata = read_metadata(path)
    optional = [name for name in (*SIGNAL_NAMES, *FINDINGS) if has_array(path, size, name)]
    arrays = read_shard(path, size, [*PRECODERS, "bound", "rates", *optional])
    remarks = {"status": metadata.get("status", FEASIBLE), "solver": metadata["solver"]}
    return Result.of_arrays(
        batch, arrays, **remarks, trusts_estimate=metadata.get("trusts_estimate", False)
    )
