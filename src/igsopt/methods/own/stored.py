"""Precoders that were computed elsewhere, for every draw and level: in memory, or in a file."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from igsopt.channels.readers.precoders import read_precoders
from igsopt.files.errors import prefixed
from igsopt.methods.method import Chunk, Method
from igsopt.methods.own.calling import Answer
from igsopt.methods.own.designs import DIRECTIONS, Arrays, axis_letters, one_draws_shape
from igsopt.methods.own.method import OwnMethod, Place
from igsopt.methods.settings import Settings
from igsopt.model.networks import Network
from igsopt.model.precoders import COMMON_PRECODERS
from igsopt.model.scaling import Levels
from igsopt.model.solution import Solution

_LITTLE_OF_A_BUDGET = 0.5
_NOUNS = {"K": "users", "M": "antennas", "S": "streams", "T": "transmitters"}


@dataclass(eq=False)
class StoredMethod(OwnMethod):
    """Its arrays have an axis for the levels or the points, then the draws, then one draw's axes.

    Attributes:
        point: where it is in a sweep along another axis than the level.
    """

    point: Place | None
    is_batched = True

    def advice(self) -> str:
        """Return the end of an error about a shape."""
        return ""

    @property
    def arrays(self) -> Arrays:
        raise NotImplementedError

    def at_point(self, place: int, points: Sequence) -> Method:
        return replace(self, point=(place, len(points)))

    def for_timing(self) -> None:
        return None

    def check_fit(self, network: Network, levels: Levels) -> None:
        count, noun = (self.point[1], "points") if self.point else (len(levels.snr_db), "SNRs")
        with prefixed(f"{self.label}: "):
            for name, array in self.arrays.items():
                if fault := _misfit(name, array.shape, network, count, noun):
                    raise ValueError(fault + self.advice())
            if levels.were_reordered:
                raise ValueError("list the SNRs rising and each once, as its first axis has them")

    def call(self, network: Network, goal: Mapping[str, Any], level: Place) -> Answer:
        (place, count), found = self.point or level, {}
        draws = slice(network.first_draw, network.first_draw + network.draws)
        for name, array in self.arrays.items():
            shape = one_draws_shape(name, network)
            if name == DIRECTIONS and array.size == math.prod((*network.whole_batch, *shape)):
                place, count = 0, 1
            found[name] = array.reshape(count, -1, *shape)[place, draws]
        return Answer(found, 0.0)

    def solve(self, chunk: Chunk, settings: Settings) -> Solution:
        """Warn of precoders that were made for a power of 1, with the SNR in the noise."""
        found, problem = super().solve(chunk, settings), chunk.problem
        if problem.objective.counts_power or DIRECTIONS in self.arrays:
            return found
        sent = found.signals.antenna_powers(problem.serving, problem.transmitters)
        use = problem.budgets.use(sent).max(axis=(1, 2))
        groups = chunk.batch.alike(chunk.places)
        if any(use[group].max() < _LITTLE_OF_A_BUDGET for group in groups):
            warnings.warn(
                f"{self.label} spends less than half of the budget on every draw at some SNR. "
                "Precoders must have the true power: at 20 dB that is 100, for a noise of 1",
                stacklevel=1,
            )
        return found


@dataclass(eq=False)
class ArrayMethod(StoredMethod):
    given: Arrays

    @property
    def arrays(self) -> Arrays:
        return self.given


@dataclass(eq=False)
class FileMethod(StoredMethod):
    """Without `axes`, the variable has the order of an array in Python."""

    file: str
    variable: str | None
    axes: str | Sequence[str] | None

    def advice(self) -> str:
        if self.axes:
            return f". It was read with the precoder axes {self.axes}"
        return (
            ". --precoder-axes, or a variant's precoder_axes, names the stored axes in their "
            "order, such as antenna,rx,draw,snr"
        )

    @property
    def data_files(self) -> list[str]:
        return [self.file]

    def check(self) -> None:
        """Read the file, and raise a ValueError if that fails."""
        assert self.arrays

    @cached_property
    def arrays(self) -> Arrays:
        array = read_precoders(Path(self.file), self.variable, self.axes)
        has_one_stream = self.axes and array.shape[-1] == 1
        return {"precoder": array[..., 0] if has_one_stream else array}


def _misfit(
    name: str, found: tuple[int, ...], network: Network, count: int, noun: str
) -> str | None:
    """Say how the shape `found` differs from that of `count` levels or points of a batch."""
    one, batch = one_draws_shape(name, network), network.whole_batch
    draws = math.prod(batch)
    leading = [(count, *batch), (count, draws)]
    if count == 1 or name == DIRECTIONS:  # Directions may serve at every level.
        leading += [batch, (draws,)]
    # A lone stream, or the lone transmitter of a common one, needs no axis.
    endings = [one, one[1:]] if name in COMMON_PRECODERS and one[0] == 1 else [one]
    if one[2:] == (1,):
        endings.append(one := one[:2])
    if found in [(*start, *end) for start in leading for end in endings]:
        return None
    nouns = [noun, "draws", *(_NOUNS[letter] for letter in axis_letters(name, network)[: len(one)])]
    wanted = [count, draws, *one]
    if count == 1 and len(found) < len(wanted):
        nouns, wanted = nouns[1:], wanted[1:]
    fault = f"its {name} has the shape {found}, not ({', '.join(nouns)}) = {tuple(wanted)}"
    if len(found) != len(wanted):
        return fault
    sizes = zip(found, wanted, nouns, strict=True)
    differences = [f"{has} {what}, not {needs}" for has, needs, what in sizes if has != needs]
    return f"{fault}: it has {', and '.join(differences)}"
