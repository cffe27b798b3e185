"""The keys of an experiment that describe its hardware and its objective. Each can be an axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from igsopt.methods.case import Case
from igsopt.model.networks import Network, even_cells
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.scaling import check_dbm, decibels
from igsopt.results.grid import (
    NETWORK_KEYS,
    Grid,
    at_point,
    link_counts_at,
    network_keywords,
    objective_at,
    objective_keywords,
)
from igsopt.results.shards import Size

_OF_CHANNELS = ("csi_error", "estimate")
_TAKE_LISTS = ("power", "sites", *(name for name, one in KEYWORDS.items() if one.each))
_MOST_POINTS = 1000


def in_place(own: dict[str, Any]) -> dict[str, Any]:
    """Return an experiment with each key on its side of `channels`. Users may use either."""
    if "channels" not in own:
        return own
    outside, inside = dict(own), dict(own["channels"])
    of_network, of_channels = [*NETWORK_KEYS], [*_OF_CHANNELS]
    if isinstance((outside | inside).get("error_variance"), str):  # It names an array.
        of_network.remove("error_variance")
        of_channels.append("error_variance")
    for keys, wrong, right in (of_network, inside, outside), (of_channels, outside, inside):
        for key in keys:
            if key in wrong and key in right:
                raise ValueError(f"{key}: this is given under channels too")
            if key in wrong:
                right[key] = wrong.pop(key)
    return outside | {"channels": inside}


def add_problem_keys(grid: Grid, own: Mapping[str, Any]) -> dict[str, list]:
    """Check the keys and put them into the grid. Return any axis, with its points' labels."""
    given = {key: own[key] for key in (*NETWORK_KEYS, *KEYWORDS) if key in own}
    axes: dict[str, list] = {}
    for key, value in given.items():
        if isinstance(value, dict):
            axes[key] = value["sweep"]
        elif isinstance(value, list) and key not in _TAKE_LISTS:
            axes[key] = value
    for key, values in axes.items():
        if None in values:
            raise ValueError(f"{key}: a point of the sweep is empty; give each one a value")
    keys: Any = grid
    keys.update(given | {key: values[0] for key, values in axes.items()})
    axes = {key: values for key, values in axes.items() if len(values) > 1}
    for key, values in axes.items():
        _add_points(grid, key, [{key: value} for value in values])
    check_dbm("circuit_power", own.get("circuit_power"), "noise_dbm" in own)
    return {key: _labels(values) for key, values in axes.items()}


def add_argument_axis(grid: Grid, name: str, values: list) -> list:
    """Make a function's argument the axis, and return the points' labels."""
    from igsopt.reports.tables.averages import RESULT_COLUMNS  # It loads pandas.

    if name in (*RESULT_COLUMNS, "seconds", "snr_db", "power_dbm", "users", "antennas"):
        raise ValueError(f"an argument that is the axis cannot be named {name}, as a column is")
    if len(grid["sizes"]) > 1 or len(grid["snr_db"]) > 1:
        raise ValueError(f"the argument {name} is the axis, so give one value of all else")
    _add_points(grid, name, [{} for _ in values])
    return _labels(values)


def largest_budget_db(grid: Grid) -> float:
    """Return what the largest `power` adds to the SNR."""
    largest = [np.max(network_keywords(grid, size).get("power", 1)) for size in grid["sizes"]]
    return float(decibels(max(largest)))


def checked_case(grid: Grid, size: Size) -> Case:
    """Check the keys at one size, and return what decides the methods there."""
    users = size[0]
    for key, value in objective_keywords(grid, size).items():
        if key != "profile" and isinstance(value, list) and len(value) != users:
            if any(other[0] != users for other in grid["sizes"]):
                raise ValueError(f"{key}: these go with one number of users")
            each = KEYWORDS[key].each
            raise ValueError(f"{key}: needs one {each} for each of {users} users, not {len(value)}")
    objective = objective_at(grid, size)
    return Case.of(network_without_draws(grid, size), objective)


def network_without_draws(grid: Grid, size: Size) -> Network:
    """Return a network with the sizes and the hardware at one size."""
    (users, antennas), keywords = size[:2], network_keywords(grid, size)
    transmitters, rx_antennas = link_counts_at(grid, size)
    if transmitters == 1 and np.ndim(keywords.get("power", 1)):
        raise ValueError("power: one transmitter has one budget, so give one number")
    no_draws = np.zeros((0, users, transmitters, rx_antennas, antennas))
    if "estimate" in at_point(grid, size):
        keywords["estimate"] = no_draws
    if "stores_variance" in at_point(grid, size):
        keywords.setdefault("error_variance", 0)
    return Network(no_draws, even_cells(users, transmitters), **keywords)


def _add_points(grid: Grid, key: str, points: list[dict[str, Any]]) -> None:
    if "points" in grid or len(points) > _MOST_POINTS:
        raise ValueError(f"{key}: list one number, with at most {_MOST_POINTS} values")
    grid["points"] = points
    grid["sizes"] = [(*size, point) for size in grid["sizes"] for point in range(len(points))]


def _labels(values: list) -> list:
    if all(isinstance(value, int | float) for value in values):
        return values
    return [",".join(map(str, np.ravel(value))) for value in values]
