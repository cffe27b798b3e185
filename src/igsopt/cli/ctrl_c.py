"""End promptly at Ctrl-C, even inside a solver's native code."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

INTERRUPTED = 130
_SHOW_CURSOR = "\x1b[?25h"
_leaving = threading.Lock()


@contextmanager
def noting_ctrl_c(patience: float | None = None) -> Iterator[list[int]]:
    """Yield a list that gets an entry for each Ctrl-C, since libraries swallow the exception.

    With `patience`, the process ends that many seconds later, whatever it is doing.
    """
    presses: list[int] = []

    def note(number: int, frame: object) -> None:
        presses.append(number)
        sys.unraisablehook = lambda _: None  # The compiler's callbacks would print it.
        raise KeyboardInterrupt

    if (before := signal.getsignal(signal.SIGINT)) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, note)
    # `note` has to wait for a solver's native code to return, but a socket is written at once.
    listener, speaker = socket.socketpair()
    speaker.setblocking(False)
    speaker_before = signal.set_wakeup_fd(speaker.fileno(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(listener, patience), daemon=True).start()
    try:
        yield presses
    finally:
        signal.set_wakeup_fd(speaker_before)
        speaker.close()
        signal.signal(signal.SIGINT, before)


def _watch(listener: socket.socket, patience: float | None) -> None:
    with listener:
        while numbers := listener.recv(64):
            if patience is not None and signal.SIGINT in numbers:
                time.sleep(patience)
                leave_at_once()


def leave_at_once() -> NoReturn:
    """Python's own exit would wait for every thread."""
    with _leaving:
        if sys.stderr.isatty():
            sys.stderr.write(_SHOW_CURSOR)  # A progress bar may still be hiding it.
        print("interrupted", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)
