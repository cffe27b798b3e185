"""Clear the Snakemake lock that a killed run of ours left, and never any other.

A run leaves a note with its host and its lock files, and holds the operating system's lock on that
note, which ends with the process. Only on the same host does a free note prove that the run died.
"""

import json
import os
import secrets
import socket
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from igsopt.study.workflow.location import STATE

_NOTES = STATE / "runs"


@contextmanager
def noted(lock_files: Iterable[str]) -> Iterator[None]:
    """Keep a note that this process holds `lock_files`."""
    _NOTES.mkdir(parents=True, exist_ok=True)
    path = _NOTES / f"{secrets.token_hex(8)}.json"
    try:
        with path.open("w") as note:
            # Without file locks the note stays empty, and `--unlock` remains the way.
            if _take(note, wait=True):
                locks = {os.path.relpath(lock): _identity(lock) for lock in lock_files}
                json.dump({"host": socket.gethostname(), "locks": locks}, note)
                note.flush()
            yield
    finally:
        path.unlink(missing_ok=True)


def clear_dead_runs() -> None:
    """Remove the lock files of every run of ours that provably died."""
    for path in _NOTES.glob("*.json"):
        with suppress(OSError, ValueError, KeyError), path.open("r+") as note:
            run = json.load(note)
            if run["host"] == socket.gethostname() and _take(note, wait=False):
                for lock, identity in run["locks"].items():
                    # Snakemake reuses the names, so this may be another run's file by now.
                    if Path(lock).exists() and _identity(lock) == identity:
                        Path(lock).unlink()
                path.unlink()


def _identity(lock: str) -> list[int]:
    status = Path(lock).stat()
    return [status.st_size, status.st_mtime_ns]


def _take(file: IO[str], wait: bool) -> bool:
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except (ImportError, OSError):
        return False
    return True
