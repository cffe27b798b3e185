import threading

import numpy as np
import pytest

import igsopt
from igsopt.methods import stage
from igsopt.solvers.parallel import available_threads, for_each
from tests.helpers import random_network


def test_the_environment_limits_the_threads(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert available_threads() == 3
    monkeypatch.delenv("OMP_NUM_THREADS")
    assert available_threads() == 16


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        for_each(lambda piece: 1 / piece, [2, 1, 0, 3], lambda _: 1, threads=2)


def test_a_large_batch_uses_the_threads_that_it_may_and_keeps_its_bits(monkeypatch):
    net, real, used = random_network(700, 3, 2), stage.precoder_rates, set()

    def noting(*arguments):
        used.add(threading.current_thread().name)
        return real(*arguments)

    monkeypatch.setattr(stage, "precoder_rates", noting)
    alone = igsopt.solve(net, "joint", threads=1)
    assert used == {threading.current_thread().name}
    shared = igsopt.solve(net, "joint", threads=2)
    assert len(used) > 2
    assert np.array_equal(alone.precoder, shared.precoder)
