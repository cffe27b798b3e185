"""Clear what a killed run left behind, and never what a living one holds."""

import os
import shutil
from pathlib import Path


def clear_dead_run(folders: list[str]) -> None:
    """Remove Snakemake's lock and the partial files in `folders`, if no other run is alive.

    Every run holds a shared lock of the operating system, which ends with its process.
    """
    state = Path(".snakemake")
    try:
        import fcntl

        state.mkdir(exist_ok=True)
        held = os.open(state / "igsopt.alive", os.O_CREAT | os.O_RDWR, 0o666)
        try:
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            pass
        else:
            shutil.rmtree(state / "locks", ignore_errors=True)
            for folder in folders:
                for partial in Path(folder).rglob(".*.partial"):
                    partial.unlink()
        fcntl.flock(held, fcntl.LOCK_SH)
    except (ImportError, OSError):
        return  # Without file locks, `snakemake --unlock` remains the way.
