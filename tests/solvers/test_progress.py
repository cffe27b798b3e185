import numpy as np
import pytest

import igsopt
from igsopt.solvers import progress
from tests.helpers import random_network


def test_nested_loops_share_the_whole_by_cost():
    seen = []
    with progress.watch(seen.append):
        for cost in progress.in_turn([1, 3], float):
            for _ in progress.in_turn(range(cost)):
                progress.report(0.5)
    assert seen == pytest.approx(np.arange(1, 9) / 8)


@pytest.mark.parametrize(
    ("method", "engine"), [("separate", "batched"), ("proper", "cvxpy"), ("joint", "batched")]
)
def test_a_single_draw_reports_in_small_rising_steps(method, engine):
    seen = []
    with progress.watch(seen.append):
        igsopt.solve(random_network(1, 12, 3), method, engine=engine, effort=0.5)
    steps = np.diff([0, *seen])
    assert 0 < steps.min() <= steps.max() < 0.5
    assert seen[-1] == pytest.approx(1)
