"""Memory that is flat in the draws, threads that stay within their limit, and single bad draws."""

import os
import tracemalloc
from pathlib import Path

import highspy
import numpy as np
import pytest

import igsopt
from igsopt.methods.scheduling import linear_program, schedules
from igsopt.methods.textbook.rzf import RegularizedZeroForcing
from tests.helpers import random_network


def test_time_slots_need_little_memory_beyond_the_result():
    net = random_network(100, 32, 32, broadcast=True)
    tracemalloc.start()
    design = igsopt.solve(net, "tdma")
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept > 2 * design.precoder.nbytes
    assert peak - kept < 100e6


@pytest.mark.slow
def test_a_result_that_cannot_fit_is_refused_at_once():
    net = igsopt.BroadcastChannel(np.ones((64, 64)))
    with pytest.raises(ValueError, match=r"would need [\d,.]+ GB.*fewer draws"):
        igsopt.solve(net, "tdma", np.ones((1_000_000, 1)) * np.ones(64))


def test_schedules_keep_the_programs_of_a_few_draws_at_a_time(monkeypatch):
    net, sizes, real = random_network(7, 2, 1), [], schedules.Schedules.signals
    whole = igsopt.solve(net, "joint-scheduled")
    monkeypatch.setattr(schedules, "_GROUP", 3)
    monkeypatch.setattr(
        schedules.Schedules, "signals", lambda self: sizes.append(len(self.masters)) or real(self)
    )
    assert np.array_equal(igsopt.solve(net, "joint-scheduled").precoder, whole.precoder)
    assert sizes == [3, 3, 1] * 2


def run_highs(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run()


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="threads are counted in /proc")
def test_highs_gets_one_thread_and_its_other_users_keep_theirs(monkeypatch):
    counts, real = [], linear_program.Master.add

    def counting(*arguments):
        real(*arguments)
        counts.append(len(os.listdir("/proc/self/task")))  # noqa: PTH208

    monkeypatch.setattr(linear_program.Master, "add", counting)
    highspy.Highs.resetGlobalScheduler(True)
    assert run_highs(threads=6) == highspy.HighsStatus.kOk
    with_workers = len(os.listdir("/proc/self/task"))  # noqa: PTH208
    assert igsopt.solve(random_network(1, 2, 1), "proper-scheduled").status == "certified"
    assert max(counts) <= with_workers - 5
    assert run_highs(threads=3) == highspy.HighsStatus.kOk


def test_a_refusal_of_highs_is_not_swallowed():
    highspy.Highs.resetGlobalScheduler(True)
    run_highs(threads=2)
    with pytest.raises(RuntimeError, match="HiGHS refused to run"):
        linear_program.Master(np.ones(1), 1, 1.0).add(
            np.ones((1, 1, 1, 1)), np.array([[1.0, -1.0]])
        )
    highspy.Highs.resetGlobalScheduler(True)


def test_a_numerical_failure_of_highs_keeps_the_last_schedule(monkeypatch):
    master, slot = linear_program.Master(np.ones(1), 1, 1.0), np.ones((1, 1, 1, 1))
    with linear_program.one_highs_thread():
        master.add(slot, np.array([[1.0, -1.0]]))
        monkeypatch.setattr(master._highs, "run", lambda: highspy.HighsStatus.kError)
        master.add(slot, np.array([[2.0, -1.0]]))
        assert master.value == pytest.approx(1)
        monkeypatch.undo()
        master.add(slot, np.array([[1.5, -1.0]]))
        assert master.value == pytest.approx(2)


def test_a_draw_that_lapack_refuses_costs_no_other_draw(monkeypatch):
    net, real = random_network(5, 3, 2, power=1.0), RegularizedZeroForcing.design
    honest = igsopt.solve(net, "rzf")

    def refusing(self, problem, *others):
        if (problem.links[:, 0, 0, 0, 0] == net.h[3, 0, 0, 0]).any():
            raise np.linalg.LinAlgError("Singular matrix")
        return real(self, problem, *others)

    monkeypatch.setattr(RegularizedZeroForcing, "design", refusing)
    with pytest.warns(igsopt.AccuracyWarning, match="1 of 5 draws"):
        design = igsopt.solve(net, "rzf")
    assert (design.value == honest.value).tolist() == [True, True, True, False, True]
    assert 0 < design.value[3] < design.bound[3]
