"""The command's entry point: every failure becomes one line and a non-zero exit.

This module imports nothing slow, so that Ctrl-C is handled from the start.
"""

import os
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

INTERRUPTED = 130
_SECONDS_TO_TIDY_UP = 0.5
_SHOW_CURSOR = "\x1b[?25h"
_leaving = threading.Lock()


def main() -> None:
    """Run the command line."""
    with noting_ctrl_c(_SECONDS_TO_TIDY_UP) as presses:
        try:
            status = _run(presses)
        except KeyboardInterrupt:
            status = INTERRUPTED
        if presses or status == INTERRUPTED:  # Typer turns Ctrl-C into this status, without a word.
            _leave_at_once()
    sys.exit(status)


def _run(presses: list[int]) -> int:
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        from igsopt.cli.commands import app

        return app(sys.argv[1:] or ["--help"], "igsopt", standalone_mode=False)
    except Exception as error:
        if presses:  # An interrupted import fails in many ways.
            return INTERRUPTED
        if isinstance(error, ValueError | OSError | MemoryError):
            return _fail(str(error) or "out of memory", 1)
        # Typer's usage errors have this method, and no public base class.
        if hasattr(error, "format_message"):
            return _fail(error.format_message(), 2)
        raise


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
                _leave_at_once()


def _leave_at_once() -> NoReturn:
    """Python's own exit would wait for every thread."""
    with _leaving:
        if sys.stderr.isatty():
            sys.stderr.write(_SHOW_CURSOR)  # A progress bar may still be hiding it.
        print("interrupted", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return status
