"""Where compiled code is kept. This module does not load Numba."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path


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
