"""An experiment's shards, from which its table reads only the arrays that it needs."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from igsopt.model.design import FEASIBLE, Design, common_status
from igsopt.model.networks import Network
from igsopt.model.objectives.base import Objective
from igsopt.results.grid import Grid, load_design, load_points
from igsopt.results.shards import Size, gather, read_metadata


class Stored:
    """Shards, named EXPERIMENT/STAGE/START-STOP.npz, in the order of their draws."""

    def __init__(self, paths: Iterable[str | Path]) -> None:
        self._paths = [Path(path) for path in paths]

    def of(self, experiment: str) -> "Stored":
        """Return the shards of one experiment."""
        return Stored(path for path in self._paths if path.parents[1].name == experiment)

    def channels(self, size: Size) -> np.ndarray:
        """Return h, with the draw first."""
        return gather(self._stage("channels"), size, "h")

    def values(self, stage: str, size: Size, name: str = "value") -> np.ndarray:
        """Return one number for each draw and each point of the grid, (draws, points)."""
        array = gather(self._stage(stage), size, name)
        return array.reshape(len(array), -1)

    def statuses(self, stages: Iterable[str]) -> dict[str, str]:
        """Return what is proven of each stage's values, as in `Design`."""
        return {
            stage: common_status(
                read_metadata(path).get("status", FEASIBLE) for path in self._stage(stage)
            )
            for stage in stages
        }

    def points(self, grid: Grid) -> tuple[Network, Objective]:
        """Return the network and the objective of an experiment with one shard and one size."""
        return load_points(self._stage("channels")[0], grid["sizes"][0], grid)

    def design(self, stage: str, grid: Grid) -> Design:
        """Return a stage's design for `points`."""
        return load_design(self._stage(stage)[0], *self.points(grid))

    def _stage(self, name: str) -> list[Path]:
        return [path for path in self._paths if path.parent.name == name]
