"""Work through draws in pieces, with a progress bar at a terminal."""

import sys
import time
from collections.abc import Iterator

from rich.console import Console
from rich.progress import Progress


def pieces(count: int) -> Iterator[slice]:
    """Cover range(count) with slices that each take about a second. Results ignore the cuts."""
    console, start, size = Console(stderr=True), 0, 1
    with Progress(console=console, transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Solving", total=count)
        while start < count:
            began = time.perf_counter()
            yield slice(start, start + size)
            start += size
            progress.update(task, completed=start)
            size *= 4 if time.perf_counter() - began < 0.7 else 1
