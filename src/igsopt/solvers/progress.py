"""Let long work say how far it is, without knowing who listens or what else there is to do.

A loop over `in_turn` gives each item its share of the work that is under way, and loops nest.
With nobody watching, all of this does nothing.
"""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")


@dataclass
class _Watcher:
    listener: Callable[[float], None]
    stop: threading.Event | None
    start: float = 0.0  # The work under way, as a part of the whole.
    width: float = 1.0
    done: float = 0.0


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watch(listener: Callable[[float], None], stop: threading.Event | None = None) -> Iterator[None]:
    """Call `listener` with the rising share, from 0 to 1, that is done of the work inside.

    Once `stop` is set, the work is interrupted at its next report.
    """
    token = _watcher.set(_Watcher(listener, stop))
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def unreported() -> Iterator[None]:
    """Let the work inside count for nothing, because the caller reports by itself."""
    watcher = _watcher.get()
    with watch(lambda _: None, watcher.stop if watcher else None):
        yield


def report(share: float) -> None:
    """Say that this share of the work under way is done."""
    watcher = _watcher.get()
    if watcher and watcher.stop and watcher.stop.is_set():
        raise KeyboardInterrupt
    if watcher and (done := watcher.start + watcher.width * min(share, 1)) > watcher.done:
        watcher.done = done
        watcher.listener(done)


def report_iteration(count: int, usual: int) -> None:
    """Report for a loop of unknown length, which usually takes `usual` iterations."""
    report(math.tanh(count / usual))


@contextmanager
def between(start: float, end: float) -> Iterator[None]:
    """Let the work inside be this stretch, from 0 to 1, of the work under way."""
    watcher = _watcher.get()
    if watcher is None:
        yield
        return
    outer_start, outer_width = watcher.start, watcher.width
    watcher.start, watcher.width = outer_start + start * outer_width, (end - start) * outer_width
    try:
        yield
        report(1)
    finally:
        watcher.start, watcher.width = outer_start, outer_width


def in_turn(items: Iterable[Item], cost: Callable[[Item], float] = lambda _: 1) -> Iterator[Item]:
    """Yield the items, each as a part of the work under way in proportion to its cost."""
    if _watcher.get() is None:
        yield from items
        return
    costs = [(item, cost(item)) for item in items]
    total, done = sum(own for _, own in costs) or 1, 0.0
    for item, own in costs:
        with between(done / total, (done + own) / total):
            yield item
        done += own
