"""Time sharing and rate splitting at every door."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.ownership import written_by_igsopt
from tests import sandbox

METHODS = ["tdma", "proper-scheduled", "joint-scheduled", "proper-split", "joint-split"]
CONFIG = f"""
draws: 3
cross_check: 0
variants:
  capped: {{method: joint-scheduled, peak: 1}}
experiments:
  all: {{kind: users, network: broadcast, channels: {{users: 3, antennas: 2}}, snr_db: 10,
    methods: {[*METHODS, "capped"]}}}
  gain: {{kind: gain, of: [all]}}
"""


@pytest.mark.slow
def test_python_the_command_and_a_study_give_the_same_designs(tmp_path):
    h = igsopt.draw_channels(3, 3, 2, network="broadcast")
    net = igsopt.BroadcastChannel(h, 10.0)
    designs = {name: igsopt.solve(net, name) for name in METHODS}
    designs["capped"] = igsopt.solve(net, "joint-scheduled", peak=1)
    np.save(tmp_path / "h.npy", h)
    line = f"solve h.npy --broadcast --snr-db 10 --method {','.join(METHODS)}"
    sandbox.igsopt(tmp_path, *f"{line} --out d.npz --out d.mat --out d.csv".split())
    for name in "d.npz", "d.mat":
        for method, back in igsopt.load_designs(tmp_path / name).items():
            for quantity in ["rates", "covariance", *back.further_arrays]:
                expected = getattr(designs[method], quantity)
                np.testing.assert_allclose(getattr(back, quantity), expected, 0, 1e-12, strict=True)
            assert back.further_arrays
    rows = pd.read_csv(tmp_path / "d.csv").query("method == 'tdma' and user == 1")
    np.testing.assert_allclose(rows["slot_2_fraction"], designs["tdma"].fractions[:, 1])
    assert all(written_by_igsopt(tmp_path / f"d.{suffix}") for suffix in ("npz", "mat", "csv"))

    (tmp_path / "s.yaml").write_text(CONFIG)
    targets = [f"studies/s/figures/{name}.csv" for name in ("all", "gain")]
    sandbox.igsopt(tmp_path, "reproduce", "--configfile", "s.yaml", *targets)
    means = pd.read_csv(tmp_path / targets[0])["mean"]
    np.testing.assert_allclose(means, [one.value.mean() / 3 for one in designs.values()], atol=1e-3)
    shard = np.load(tmp_path / "studies/s/results/all/capped/0-3.npz")
    assert shard["k3_m2_fractions"].shape == (3, 1, 1, 4)
    sent = np.abs(shard["k3_m2_precoder"]) ** 2 + np.abs(shard["k3_m2_conjugate_precoder"]) ** 2
    assert sent.sum(axis=(-2, -1)).max() <= 1 + 1e-12
    proven = designs["joint-scheduled"].value > designs["proper-scheduled"].bound
    assert abs(pd.read_csv(tmp_path / targets[1])["proven"].item() - proven.mean()) < 1e-6
