import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import igsopt
from igsopt.methods import runner
from igsopt.solvers import cores
from igsopt.solvers.cores import available_threads
from igsopt.solvers.parallel import for_each, one_blas_thread
from tests.helpers import random_network


def test_the_environment_limits_the_threads(monkeypatch, tmp_path):
    monkeypatch.setattr(cores, "_CGROUPS", tmp_path)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert available_threads() == 3
    monkeypatch.delenv("OMP_NUM_THREADS")
    assert available_threads() == 16
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "8")
    assert available_threads() == 8
    for name, text, expected in (
        ("cpu.max", "max 100000", 8),
        ("cpu/cpu.cfs_period_us", "100000", 8),
        ("cpu/cpu.cfs_quota_us", "-1", 8),
        ("cpu/cpu.cfs_quota_us", "600000", 6),
        ("pod/cpu.max", "150000 100000", 6),
        ("membership", "0::/pod/job", 2),
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
        assert available_threads() == expected


def test_calls_that_overlap_leave_blas_as_it_was():
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2):
        before = threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert 1 in threads()
        second.__exit__(None, None, None)
        assert threads() == before


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        for_each(lambda piece: 1 / piece, [2, 1, 0, 3], lambda _: 1, threads=2)


def test_a_large_batch_uses_the_threads_that_it_may_and_keeps_its_bits(monkeypatch):
    net, real, used = random_network(700, 3, 2), runner._fill, set()

    def noting(*arguments):
        used.add(threading.current_thread().name)
        return real(*arguments)

    monkeypatch.setattr(runner, "_fill", noting)
    alone = igsopt.solve(net, "joint", threads=1)
    assert used == {threading.current_thread().name}
    shared = igsopt.solve(net, "joint", threads=2)
    assert len(used) > 2
    assert np.array_equal(alone.precoder, shared.precoder)
