"""Run independent pieces of work on several cores."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from igsopt.solvers import progress

Piece = TypeVar("Piece")
_blas_lock, _blas_limit = threading.Lock(), ExitStack()
_blas_holders = 0
_limited: list[ThreadpoolController] = []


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
            done[place] = share * cost(pieces[place])

        with progress.watch(note, stop):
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
        # The workers end at their next report. Ctrl-C need not wait for that.
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Make our threads the only ones, which also keeps a draw's bits on any number of cores.

    The limit is the whole process's, so of calls that overlap, the last to end lifts it.
    """
    global _blas_holders
    with _blas_lock:
        controller = _controller("scipy.linalg" in sys.modules)
        if controller not in _limited:
            _blas_limit.enter_context(controller.limit(limits=1, user_api="blas"))
            _limited.append(controller)
        _blas_holders += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_holders -= 1
            if not _blas_holders:
                _blas_limit.close()
                _limited.clear()


@cache
def _controller(has_scipy: bool) -> ThreadpoolController:
    """It knows the libraries that are loaded when it is made, and SciPy brings its own BLAS."""
    return ThreadpoolController()
