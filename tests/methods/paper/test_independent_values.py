"""independent_values.csv comes from another implementation, on the paper's channels at 10 dB."""

import csv
from pathlib import Path

import pytest

import igsopt
from tests.helpers import paper_network

ROWS = list(
    csv.DictReader(Path(__file__).with_name("independent_values.csv").read_text().splitlines())
)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['channel']}-{row['alpha_1']}")
def test_values_on_the_papers_channels(row):
    net, profile = paper_network(row["channel"]), [float(row["alpha_1"]), 1 - float(row["alpha_1"])]
    for engine in ("batched", "cvxpy"):
        for method, tolerance in ("proper", 1e-5), ("separate", 1e-3):
            design = igsopt.solve(net, method, profile, engine)
            assert design.value == pytest.approx(float(row[method]), abs=tolerance)
            assert 0 <= design.bound - design.value <= 1e-5
    joint = igsopt.solve(net, "joint", profile)
    assert joint.value >= float(row["joint_at_least"]) - 2e-3
    if row["dpc"]:
        assert igsopt.dpc_capacity(net, profile) == pytest.approx(float(row["dpc"]), abs=1e-5)
        assert joint.bound == pytest.approx(float(row["dpc"]), abs=1e-5)
