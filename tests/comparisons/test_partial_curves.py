"""The capacity as a curve, and curves that have only some of the points."""

import numpy as np
import pytest

import igsopt
from tests.helpers import random_network

ARRAYS = {m: random_network(5, 3, m, broadcast=True, power=1.0) for m in (1, 2, 4)}


def test_a_curve_leaves_out_the_points_where_its_method_does_not_apply():
    with pytest.warns(UserWarning, match="zf is left out at antennas = 1, antennas = 2.*too few"):
        table = igsopt.sweep(ARRAYS, 10, ["zf", "proper"], axis="antennas")
    assert table[["method", "antennas"]].values.tolist() == [
        ["zf", 4],
        ["proper", 1],
        ["proper", 2],
        ["proper", 4],
    ]
    alone = igsopt.sweep(ARRAYS[4], 10, ["zf", "proper"])
    assert table["over_proper"][0] == alone["over_proper"][0] < 0
    igsopt.plot(table)


def test_a_method_that_applies_nowhere_is_an_error():
    with pytest.raises(ValueError, match=r"zf has too few antennas.*here you can use"):
        igsopt.sweep({m: ARRAYS[m] for m in (1, 2)}, 10, ["zf", "proper"])


def test_the_capacity_is_a_curve_of_a_sum_rate_sweep():
    table = igsopt.sweep(ARRAYS[2], [0, 10], ["proper"], weights=[1, 2, 1], capacity=True)
    capacity = table[table["method"] == "dpc"]
    louder = igsopt.BroadcastChannel(ARRAYS[2].h, 10.0)
    expected = igsopt.dpc_capacity(louder, weights=[1, 2, 1]).mean()
    assert capacity["mean"].iloc[1] == pytest.approx(expected, abs=1e-6)
    assert (capacity["over_proper"] > 0).all()
    assert set(capacity["status"]) == {"certified"}


def test_the_capacity_needs_an_ideal_broadcast_channel_somewhere():
    nets = {evm: igsopt.BroadcastChannel(ARRAYS[2].h, tx_evm=evm) for evm in (0, 0.1)}
    keywords = {"methods": "rzf", "weights": np.ones(3), "capacity": True, "axis": "tx_evm"}
    with pytest.warns(UserWarning, match="dpc is left out at tx_evm = 0.1"):
        assert igsopt.sweep(nets, **keywords)["method"].tolist() == ["rzf", "rzf", "dpc"]
    with pytest.raises(ValueError, match="capacity: it does not take sites, distortion"):
        igsopt.sweep({0.1: nets[0.1]}, **keywords)
