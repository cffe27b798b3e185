"""Run independent pieces of work on several cores."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from igsopt.solvers import progress

Piece = TypeVar("Piece")


def available_threads() -> int:
    """Return the cores that we may use. Snakemake and most clusters set OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")]
    return min([cores or 1, *(int(limit) for limit in limits if limit.isdecimal() and int(limit))])


def for_each(
    work: Callable[[Piece], None],
    pieces: Sequence[Piece],
    cost: Callable[[Piece], int],
    threads: int,
) -> None:
    """Do the work on every piece, and report the progress of all."""
    if threads == 1 or len(pieces) < 2:
        for piece in progress.in_turn(pieces, cost):
            work(piece)
        return
    done, stop = [0.0] * len(pieces), threading.Event()

    def run(place: int) -> None:
        def note(share: float) -> None:
            if stop.is_set():
                raise KeyboardInterrupt
            done[place] = share * cost(pieces[place])

        with progress.watch(note):
            work(pieces[place])
            progress.report(1)

    total, pool = sum(map(cost, pieces)), ThreadPoolExecutor(threads)
    try:
        waiting = {pool.submit(run, place) for place in range(len(pieces))}
        while waiting:
            finished, waiting = wait(waiting, timeout=0.2, return_when=FIRST_EXCEPTION)
            for future in finished:
                future.result()
            progress.report(sum(done) / total)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def one_blas_thread() -> AbstractContextManager:
    """Make our threads the only ones, which also keeps a draw's bits on any number of cores."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
