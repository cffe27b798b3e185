"""The capacity as a curve, and curves that have only some of the points."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.config import load_study
from tests import sandbox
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


CONFIG = """
output: out
draws: 5
shard_size: 3
experiments:
  arrays:
    kind: sumrate
    network: broadcast
    channels: {users: 3, antennas: [2, 4]}
    snr_db: 10
    methods: [zf]
    capacity: true
  spread:
    kind: maxmin
    network: broadcast
    channels: {model: cell-free, users: 2, antennas: 4, area_m: 200}
    sites: {sweep: [1, 2]}
    power_dbm: 20
    noise_dbm: -94
    methods: [zf]
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:zf is left out")
def test_a_config_and_the_command_give_the_same_tables(tmp_path):
    (tmp_path / "s.yaml").write_text(CONFIG)
    tables = [f"out/figures/{name}.csv" for name in ("arrays", "spread")]
    said = sandbox.igsopt(tmp_path, "reproduce", "--configfile", "s.yaml", *tables)
    assert "arrays: zf is left out at antennas = 2" in said
    h = {m: igsopt.draw_channels(5, 3, m, network="broadcast") for m in (2, 4)}
    nets = {m: igsopt.BroadcastChannel(h[m]) for m in h}
    arrays = igsopt.sweep(nets, 10, "zf", weights=np.ones(3), capacity=True, axis="antennas")
    model = {"network": "broadcast", "model": "cell-free", "area_m": 200}
    nets = {
        count: igsopt.BroadcastChannel(
            igsopt.draw_channels(5, 2, 4, sites=count, **model), sites=count
        )
        for count in (1, 2)
    }
    spread = igsopt.sweep(nets, methods="zf", power_dbm=20, noise_dbm=-94, axis="sites")
    for path, expected in zip(tables, (arrays, spread), strict=True):
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / path), expected)
    np.save(tmp_path / "h.npy", h[4])
    line = "sweep h.npy --broadcast --snr-db 10 --weights equal --method zf --capacity --out c.csv"
    sandbox.igsopt(tmp_path, *line.split())
    assert pd.read_csv(tmp_path / "c.csv")["mean"].tolist() == arrays["mean"][[0, 2]].tolist()


def test_sites_in_the_cellular_model_get_a_warning(tmp_path):
    text = CONFIG.replace("cell-free", "cellular").replace(", area_m: 200", "")
    (tmp_path / "s.yaml").write_text(text)
    assert any("use model: cell-free" in line for line in load_study(tmp_path / "s.yaml").warnings)
