"""The cross-check can fail, and takes no failure for agreement."""

from dataclasses import replace

import cvxpy
import pandas as pd
import pytest

from igsopt.methods.api import solve_all
from igsopt.methods.settings import Settings
from igsopt.study.cross_check import compare_engines, judge
from tests.helpers import random_network


def compared(snr_db, change=lambda design: design):
    net = random_network(2, 3, 2, power=1.0).at_snrs([snr_db])
    stored = solve_all(net, ["proper", "separate"], Settings())
    stored = {stage: change(design) for stage, design in stored.items()}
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
    table = compared(45, lambda old: replace(old, rates=old.rates * 1.01, gap=old.gap + 9))
    with pytest.raises(ValueError, match="disagree"):
        judge(table)
