"""Refuse a result that this machine cannot hold, before the work and not in its middle."""

import math
import os
from contextlib import suppress
from pathlib import Path

_ALWAYS_FITS = 200e6


def check_memory(size: float, what: str, advice: str) -> None:
    """Raise a ValueError with `advice` if `size` bytes cannot fit."""
    if size > _ALWAYS_FITS and size > (room := _room()):
        raise ValueError(
            f"{what} would need {size / 1e9:,.1f} GB, and this process can have "
            f"{room / 1e9:,.1f} GB; {advice}"
        )


def _room() -> float:
    """Return the least of the machine's memory, a container's limit and what `ulimit` leaves."""
    limits = [math.inf]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError, OSError):
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(cap)
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            limits.append(cap - used)
    return min(limits)
