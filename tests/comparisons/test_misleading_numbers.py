"""A number that is not what it seems comes with a remark."""

from functools import partial

import numpy as np
import pytest

import igsopt
from igsopt.methods.proper.convex import ConvexProper
from igsopt.study.config import load_study
from tests.helpers import paper_network, random_network

pytestmark = pytest.mark.filterwarnings("error")


def test_a_sweep_says_where_its_zero_decibels_are():
    with pytest.warns(UserWarning, match="the row of 0 dB is at 10 dB"):
        igsopt.sweep(paper_network("H1"), 0, "proper")
    igsopt.sweep(random_network(1, 2, 2, power=5.0, noise=5.0), 0, "proper")


@pytest.mark.parametrize("broadcast", [False, True])
def test_rates_remark_on_signals_over_the_budget(broadcast):
    design = igsopt.solve(random_network(3, 2, 2, broadcast), "proper")
    igsopt.rates(design.network, design.covariance, design.pseudo_covariance)
    with pytest.warns(UserWarning, match="up to 1.01 times"):
        igsopt.rates(design.network, 1.01 * design.covariance, design.pseudo_covariance)


def test_path_loss_is_judged_by_the_typical_user(tmp_path):
    h = igsopt.draw_channels(50, 3, 2, model="cellular")
    h[0, 0, 0] = 1
    with pytest.warns(UserWarning, match="typical user"):
        igsopt.sweep(igsopt.InterferenceChannel(h), methods="proper")
    igsopt.sweep(igsopt.InterferenceChannel(h[1:]), None, "proper", power_dbm=20, noise_dbm=-95)
    np.save(tmp_path / "h.npy", h)
    for channels in "{file: h.npy}", "{model: cellular, users: 3, antennas: 2}":
        experiment = f"{{kind: maxmin, channels: {channels}, snr_db: 40, methods: [proper]}}"
        (tmp_path / "s.yaml").write_text(f"experiments: {{far: {experiment}}}")
        assert "typical user" in load_study(tmp_path / "s.yaml").warnings[0]


def test_channels_in_the_wrong_class_are_told_the_right_one():
    mimo = igsopt.draw_channels(5, 2, 2, rx_antennas=2)
    with pytest.warns(UserWarning, match="use Network"):
        igsopt.sweep(igsopt.InterferenceChannel(mimo), 0, "proper")
    with pytest.raises(ValueError, match="Network takes"):
        igsopt.InterferenceChannel(igsopt.draw_channels(5, 3, 2, rx_antennas=2))
    for draws in 5, 300:
        with pytest.raises(ValueError, match="InterferenceChannel takes"):
            igsopt.Network(igsopt.draw_channels(draws, 3, 2, rx_antennas=1))
    with pytest.raises(ValueError, match="BroadcastChannel takes"):
        igsopt.Network(igsopt.draw_channels(5, 3, 2, network="broadcast"))


def test_a_gap_that_is_no_number_certifies_nothing(monkeypatch):
    def without_a_gap(*arguments, design=ConvexProper.design):
        found = design(*arguments)
        found.gap[:] = np.nan
        return found

    monkeypatch.setattr(ConvexProper, "design", without_a_gap)
    with pytest.warns(igsopt.AccuracyWarning):
        assert igsopt.solve(paper_network("H1"), "proper").status == "feasible"


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_only_the_ratios_of_shares_and_weights_matter(scale):
    net, shares = random_network(3, 2, 2, power=1.0), np.array([1.0, 2.0])
    usual, scaled = (igsopt.solve(net, "proper", weights=w) for w in (shares, scale * shares))
    assert np.array_equal(scaled.value, scale * usual.value)
    assert np.array_equal(scaled.bound, scale * usual.bound)
    table = igsopt.sweep(net, 0, "proper", weights=scale * shares)
    assert np.isfinite(table[["mean", "ci95"]].to_numpy()).all()


def test_huge_shares_work_and_huge_weights_are_refused():
    net = paper_network("H1")
    assert igsopt.solve(net, profile=[1e308, 1e308]).value == igsopt.solve(net).value
    with pytest.raises(ValueError, match="only their ratios"):
        igsopt.solve(net, weights=[1e308, 1e308])


@pytest.mark.parametrize("compare", [partial(igsopt.sweep, snr_db=0), igsopt.cdf])
def test_a_method_that_shrinks_the_common_draws_is_named(compare):
    net = igsopt.InterferenceChannel(10 * igsopt.draw_channels(30, 3, 3))
    alone = compare(net, methods=["proper"], min_rates=2)
    with pytest.warns(UserWarning, match="best method met them on 30. mrt misses them"):
        beside = compare(net, methods=["proper", "mrt"], min_rates=2)
    assert beside["draws"].max() < 27 < alone["draws"].min()


def test_a_default_method_that_is_too_large_is_mentioned():
    net = random_network(1, 49, 1, broadcast=True, power=1.0)
    with pytest.warns(UserWarning, match="joint is left out, as it has a limit of 48 users"):
        assert list(igsopt.sweep(net, 0)["method"]) == ["proper", "separate"]
