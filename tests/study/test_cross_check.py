"""The cross-check can fail, and takes no failure for agreement."""

import cvxpy
import pandas as pd
import pytest

from igsopt.methods.paper.separate import Separate
from igsopt.methods.proper.convex import ConvexProper
from igsopt.methods.runner import run_stage
from igsopt.methods.settings import Settings
from igsopt.model.batch import Batch
from igsopt.model.objectives.profile import Profile
from igsopt.model.scaling import Levels
from igsopt.study.cross_check import compare_engines, judge
from tests.helpers import random_network


def compared(snr_db, change=lambda result: None):
    batch = Batch(random_network(2, 3, 2, power=1.0), Profile.checked(3), Levels([snr_db]))
    stored = {"proper": run_stage(ConvexProper(), batch, Settings())}
    stored["separate"] = run_stage(Separate(), batch, Settings(), [stored["proper"]])
    for result in stored.values():
        change(result)
    return pd.DataFrame(compare_engines(stored, Settings(), 2, [snr_db]))


@pytest.fixture
def failing_solver(monkeypatch):
    def fail(*_, **__):
        raise cvxpy.SolverError

    monkeypatch.setattr(cvxpy.Problem, "solve", fail)


@pytest.mark.filterwarnings("error")
def test_sound_engines_agree():
    judge(table := compared(10))
    assert table["agree"].tolist() == [True] * 4


@pytest.mark.parametrize("snr_db", [-20, 10, 40])
def test_an_unanswered_check_fails_the_run(failing_solver, snr_db):
    table = compared(snr_db)
    assert not table[table["stage"] == "proper"]["agree"].any()
    with pytest.raises(ValueError, match="no certified answer"):
        judge(table)


def test_beyond_40_db_it_is_reported_as_unchecked(failing_solver):
    with pytest.warns(UserWarning, match="4 of 4 comparisons are unchecked"):
        judge(table := compared(45))
    assert not table["agree"].any()


def test_a_wide_stored_gap_excuses_no_wrong_value():
    def spoil(result):
        result.rates *= 1.01
        result.found.gap += 9

    table = compared(45, spoil)
    with pytest.raises(ValueError, match="disagree"):
        judge(table)
