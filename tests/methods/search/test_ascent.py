"""The compiled ascent, held against the NumPy rate formula."""

import numpy as np
import pytest

from igsopt.methods.search.kernel import ascent
from igsopt.methods.search.kernel.round import Round
from igsopt.methods.search.points import Points, signals_of
from igsopt.methods.search.rounds import run_round
from igsopt.model.budgets import Budgets
from igsopt.model.impairments import Impairments
from igsopt.model.objectives.profile import Profile
from igsopt.model.objectives.weighted_sum import WeightedSum
from igsopt.model.problem import Problem
from tests.helpers import gaussian

IDEAL, REAL = (), (Budgets((0.8, 0.2)), Impairments(tx_evm=0.2, rx_evm=0.1))


def instance(rx_antennas, antennas, proper, sum_rate, hardware=IDEAL, splits=False):
    rng = np.random.default_rng(0)
    links, shares = 2 * gaussian(rng, 2, 3, 2, rx_antennas, antennas), rng.dirichlet([3] * 3, 2)
    columns = min(rx_antennas, antennas) * (1 if proper else 2)
    beams = 0.05 * gaussian(rng, 2, 5, 5 if splits else 3, columns, antennas)
    objective = (WeightedSum if sum_rate else Profile)(shares)
    problem = Problem(links, np.array([0, 1, 0]), objective, *hardware, splits=splits)
    return problem, Points.starting_at(beams, users=3)


def value_of(problem, beams, proper):
    """Scale into the budgets, and return the true objective."""
    return problem.value(problem.within_budgets(signals_of(beams, proper)))


@pytest.mark.parametrize("sum_rate", [False, True], ids=["max-min", "sum"])
@pytest.mark.parametrize("proper", [False, True], ids=["improper", "proper"])
@pytest.mark.parametrize(
    ("size", "hardware", "splits"),
    [
        ((1, 2), IDEAL, False),
        ((2, 2), IDEAL, False),
        ((3, 4), IDEAL, False),  # This has limited memory.
        ((1, 2), IDEAL, True),
        ((1, 2), REAL, True),
        ((2, 4), REAL, False),
    ],
    ids=str,
)
def test_it_ends_where_no_nearby_point_is_better(size, hardware, splits, proper, sum_rate):
    problem, starts = instance(*size, proper, sum_rate, hardware, splits)
    this = (
        Round(iterations=3000, tolerance=1e-12)
        if sum_rate and not splits
        else Round(iterations=1000, tolerance=1e-8, sharpness=40, last_sharpness=25_000)
    )
    found = run_round(problem, starts, this, proper).best(1)
    beams, rng = found.beams[:, 0], np.random.default_rng(1)
    reached = value_of(problem, beams, proper)
    # The compiled rate is ln det of the real form, which is ln 4 times the rate in bits.
    np.testing.assert_allclose(np.exp(found.values[:, 0]) / np.log(4), reached, rtol=1e-4)
    for _ in range(100):
        nearby = value_of(problem, beams + 1e-3 * gaussian(rng, *beams.shape), proper)
        assert (nearby <= reached * (1 + 1e-6)).all()


@np.errstate(invalid="ignore")
def test_a_nan_ranks_last_and_spares_its_neighbours():
    problem, starts = instance(1, 2, False, False)
    clean = run_round(
        problem, starts, Round(iterations=50, tolerance=1e-4, sharpness=100, last_sharpness=100)
    )
    starts.beams[0, 2, 1] = np.nan
    found = run_round(
        problem, starts, Round(iterations=50, tolerance=1e-4, sharpness=100, last_sharpness=100)
    )
    assert found.values[0, 2] == -np.inf
    others = np.isfinite(found.values)
    assert others.sum() == 9
    assert np.array_equal(found.beams[others], clean.beams[others])


def test_pauses_for_ctrl_c_change_no_bit(monkeypatch):
    problem, starts = instance(3, 4, proper=False, sum_rate=False)
    whole = run_round(
        problem, starts, Round(iterations=30, tolerance=1e-8, sharpness=40, last_sharpness=200)
    )
    pauses = []
    monkeypatch.setattr(ascent, "_OPERATIONS_A_CALL", 1)
    monkeypatch.setattr(ascent.progress, "report", pauses.append)
    assert np.array_equal(
        run_round(
            problem, starts, Round(iterations=30, tolerance=1e-8, sharpness=40, last_sharpness=200)
        ).beams,
        whole.beams,
    )
    assert len(pauses) > 60
