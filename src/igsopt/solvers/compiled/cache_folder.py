"""Where compiled code is kept. This module does not load Numba."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_MOST_ENTRIES, _LONGEST_UNUSED_DAYS = 20, 30


def cache_folder() -> Path | None:
    """Return the first folder that we may write: never the install, which may be read-only."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    user = os.getuid() if hasattr(os, "getuid") else None
    choices = os.environ.get("NUMBA_CACHE_DIR"), home
    folders = [Path(choice, "igsopt") for choice in choices if choice]
    for folder in [*folders, Path(tempfile.gettempdir(), f"igsopt-{user}")]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # What is in there will run, so it must not be another user's.
            if user in (None, folder.stat().st_uid):
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


@contextmanager
def using_entry(folder: Path, name: str) -> Iterator[None]:
    """Let one process compile the entry `name`; the others wait, and then load what it made.

    The date of the entry's lock file is its last use.
    """
    lock = folder / f"{name}.lock"
    with ExitStack() as stack:
        # Without the lock, each process compiles. Numba writes its files atomically.
        with suppress(ImportError, OSError):
            lock.touch()
            _remove_old_entries(folder)
            import fcntl

            fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
        yield


def _remove_old_entries(folder: Path) -> None:
    with suppress(OSError):  # Another process may be doing the same.
        last_uses = {lock: lock.stat().st_mtime for lock in folder.glob("[0-9a-f]" * 16 + ".lock")}
        oldest_kept = time.time() - _LONGEST_UNUSED_DAYS * 86_400
        for rank, lock in enumerate(sorted(last_uses, key=last_uses.__getitem__, reverse=True)):
            if rank >= _MOST_ENTRIES or last_uses[lock] < oldest_kept:
                for path in [*folder.glob(f"*-{lock.stem}*.nb[ic]"), lock]:
                    path.unlink(missing_ok=True)
