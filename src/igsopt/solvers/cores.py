"""How many cores this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """Return the least of the cores that we may run on, Slurm's grant and a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_limits("SLURM_CPUS_PER_TASK"), *_quotas()])


def available_threads() -> int:
    """Return the default number of threads. Snakemake sets OMP_NUM_THREADS for each job."""
    return min([usable_cores(), *_limits("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")])


def _limits(*names: str) -> list[int]:
    values = [os.environ.get(name, "") for name in names]
    return [int(value) for value in values if value.isdecimal() and int(value) > 0]


def _quotas() -> list[int]:
    """Return the CPU quota, in whole cores, of our control group and of each one above it."""
    groups = {Path()}
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            groups |= {own, *own.parents}
    found = []
    for group in groups:
        version_2 = [_CGROUPS / group / "cpu.max"]
        version_1 = [
            _CGROUPS / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")
        ]
        for files in version_2, version_1:
            with suppress(OSError, ValueError):  # Without a quota, the file says "max" or -1.
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    found.append(math.ceil(quota / period))
    return found
