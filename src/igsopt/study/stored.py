"""An experiment's shards, from which its table reads only the arrays that it needs."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from igsopt.comparisons.outcomes import Outcomes, with_met
from igsopt.model.batch import Batch
from igsopt.model.design import Design
from igsopt.model.solution import FEASIBLE, common_status
from igsopt.results.grid import Grid, load_batch, load_result, objective_at
from igsopt.results.shards import Size, gather, has_array, read_metadata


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

    def trusts_estimate(self, stage: str) -> bool:
        return read_metadata(self._stage(stage)[0]).get("trusts_estimate", False)

    def outcomes(self, grid: Grid, stages: Sequence[str], names: Sequence[str]) -> list[Outcomes]:
        """Return the named arrays of some stages, for each size at which they ran."""
        found, statuses = [], self.statuses(stages)
        trusting = list(filter(self.trusts_estimate, stages))
        for size in grid["sizes"]:
            objective = objective_at(grid, size)
            needed = with_met(names, objective)
            numbers = {
                stage: {name: gather(self._stage(stage), size, name) for name in needed}
                for stage in stages
                if has_array(self._stage(stage)[0], size, "value")
            }
            found.append(Outcomes(objective, numbers, statuses, trusting))
        return found

    def batches(self, grid: Grid, size: Size) -> Iterator[Batch]:
        """Yield the problems of one size, a shard at a time."""
        return (load_batch(path, size, grid) for path in self._stage("channels"))

    def batch(self, grid: Grid) -> Batch:
        """Return the problems of an experiment with one shard and one size."""
        return next(self.batches(grid, grid["sizes"][0]))

    def design(self, stage: str, grid: Grid) -> Design:
        """Return a stage's design for the first of those."""
        result = load_result(self._stage(stage)[0], self.batch(grid), grid["sizes"][0])
        return Design.of(result.at(0))

    def _stage(self, name: str) -> list[Path]:
        return [path for path in self._paths if path.parent.name == name]
