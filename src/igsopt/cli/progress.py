"""Show how far the work is: a bar at a terminal, and a line now and then in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from igsopt.solvers.progress import watch

_FIRST_LINE_SECONDS, _LINE_SECONDS = 3, 30


@contextmanager
def display(label: str, share_done: Callable[[], float], stream: TextIO) -> Iterator[None]:
    """Keep asking `share_done`, from a thread, so that a slow step cannot freeze the display."""
    began, over = time.monotonic(), threading.Event()
    columns = TextColumn(label), BarColumn(), TextColumn("{task.description}")
    console = Console(file=stream, soft_wrap=True)
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def follow() -> None:
        next_line = _FIRST_LINE_SECONDS
        while not over.wait(0.25):
            share, elapsed = share_done(), time.monotonic() - began
            bar.update(task, completed=share, description=_status(share, elapsed))
            if not stream.isatty() and share and elapsed > next_line:
                print(f"{label}: {_status(share, elapsed)}", file=stream, flush=True)
                next_line += _LINE_SECONDS

    if stream.isatty():
        bar.start()
    (thread := threading.Thread(target=follow, daemon=True)).start()
    try:
        yield
    finally:
        over.set()
        thread.join()
        if stream.isatty():
            bar.stop()


@contextmanager
def solving(label: str = "Solving") -> Iterator[None]:
    """Show the progress of the library calls inside."""
    shares = [0.0]
    with display(label, lambda: shares[0], sys.stderr), watch(partial(shares.__setitem__, 0)):
        yield


def _status(share: float, elapsed: float) -> str:
    if not share or elapsed < 1:
        return f"{share:.0%}"
    left = max(1, elapsed * (1 - share) / share)
    amount, unit = (
        (left, "s") if left < 90 else (left / 60, "min") if left < 5400 else (left / 3600, "h")
    )
    return f"{share:.0%}, about {amount:.0f} {unit} left"
