"""What a paper's section needs of a comparison: advantages, times, and a CDF's objective."""

import itertools
import shutil

import numpy as np
import pytest
from scipy import stats

import igsopt
from igsopt.methods import runner
from igsopt.reports.differences import differences
from igsopt.reports.tables.files import write_csv
from tests.helpers import random_network

NET = random_network(6, 2, 2, broadcast=True, power=1.0)


def halved(net):
    return net.h.conj() / np.linalg.norm(net.h) * np.sqrt(net.power[0] / 2)


@pytest.mark.parametrize(
    ("methods", "against", "name"),
    [
        (["proper"], "zf", "zf"),
        ({"A": "proper", "B": "zf"}, "zf", "zf"),
        ("proper", halved, "halved"),
    ],
)
def test_the_advantage_over_any_method_is_paired(methods, against, name):
    table = igsopt.sweep(NET, 0, methods, against=against)
    gains = (igsopt.solve(NET, "proper").value - igsopt.solve(NET, against).value) / 2
    assert list(table)[-3:] == ["status", f"over_{name}", f"over_{name}_ci95"]
    expected = [[gains.mean(), stats.t.ppf(0.975, 5) * stats.sem(gains)], [0, 0]]
    np.testing.assert_allclose(table.iloc[:, -2:], expected, atol=1e-6)


def test_the_capacity_can_be_the_rival_and_a_misspelt_one_is_named():
    table = igsopt.sweep(NET, 0, "zf", against="dpc")
    assert table["over_dpc"][0] == pytest.approx(table["mean"][0] - table["mean"][1], abs=2e-6)
    with pytest.raises(ValueError, match="against: unknown method 'fz'"):
        igsopt.sweep(NET, 0, "zf", against="fz")


def test_a_time_has_the_earlier_stages_but_neither_a_slow_start_nor_our_scoring(monkeypatch):
    """Every stage takes 6 s on these clocks, and a call of the user's 2 s or, at first, 1000 s."""
    monkeypatch.setattr(runner, "perf_counter", itertools.count(step=6).__next__)
    clock, calls = [0.0], itertools.count()
    monkeypatch.setattr("igsopt.methods.own.calling.perf_counter", lambda: clock[0])

    def mine(net):
        clock[0] += 1000 if next(calls) <= NET.draws else 2
        return halved(net)

    methods = ["proper", "separate", mine, 0.1 * NET.h]
    with pytest.warns(UserWarning, match="less than half"):
        table = igsopt.sweep(NET, 0, methods, timed=True, capacity=True)
    np.testing.assert_array_equal(table["seconds"], [1, 2, 2, np.nan, np.nan])
    assert "seconds" not in igsopt.sweep(NET, 0, "zf")


def test_a_file_is_timed_on_one_thread(tmp_path, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    code = "import os\ndef mine(net):\n    open(NOTES, 'a').write(os.environ['OMP_NUM_THREADS'])\n"
    (tmp_path / "m.py").write_text(f"NOTES = {str(tmp_path / 'n')!r}\n{code}    return 0 * net.h")
    igsopt.sweep(NET.take(0), 0, f"{tmp_path}/m.py:mine", timed=True)
    assert (tmp_path / "n").read_text() == "211"


def test_the_check_never_compares_times(tmp_path):
    table = igsopt.sweep(NET, 0, "zf", timed=True)
    (tmp_path / "old").mkdir()
    write_csv(tmp_path / "old/t.csv", table)
    shutil.copytree(tmp_path / "old", tmp_path / "new")
    write_csv(tmp_path / "new/t.csv", table.assign(seconds=99, mean=99))
    (line,) = differences(tmp_path / "new", tmp_path / "old")
    assert " mean: " in line


@pytest.mark.parametrize(
    ("goal", "objective", "scale"),
    [
        ({}, "max-min rate", 0.5),
        ({"profile": [1, 3]}, "rate R of a profile", 1),
        ({"weights": "equal"}, "sum rate", 1),
        ({"min_rates": 0.01}, "total power", 1),
    ],
)
def test_a_cdf_names_its_objective_and_can_show_its_value(goal, objective, scale):
    assert set(igsopt.cdf(NET, "rzf", **goal)["objective"]) == {objective}
    table = igsopt.cdf(NET, "rzf", quantity="value", **goal)
    expected = np.sort(igsopt.solve(NET, "rzf", **goal).value) * scale
    np.testing.assert_allclose(table["value"], expected, atol=1e-6)
    with pytest.raises(ValueError, match="quantity must be 'rate' or 'value'"):
        igsopt.cdf(NET, quantity="sum")
