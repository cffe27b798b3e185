"""What the benchmarks share."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from igsopt.channels.models import draw_from_model

Result = TypeVar("Result")


def rayleigh(draws: int, users: int, antennas: int, snr_db: float = 10) -> np.ndarray:
    """Return the first draws of the paper's study, as unit-power gains."""
    return draw_from_model(range(draws), users, antennas, False, seed=0) * 10 ** (snr_db / 20)


def timed(function: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result, float]:
    """Return the result, and the processor time that it took in milliseconds."""
    start = time.process_time()
    result = function(*args, **kwargs)
    return result, 1000 * (time.process_time() - start)


def quickest(function: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result, float]:
    """The same for the best of three runs, which leaves out loading and compiling."""
    return min((timed(function, *args, **kwargs) for _ in range(3)), key=lambda run: run[1])


def print_row(*cells: object, header: bool = False) -> None:
    """Print one row of a Markdown table."""
    if header:
        print()
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    if header:
        print("|---" * len(cells) + "|")
