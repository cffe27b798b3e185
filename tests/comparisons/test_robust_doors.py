"""Channel errors in Python, at the command line and in a study."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.config import load_study
from igsopt.study.ownership import written_by_igsopt
from tests import sandbox

MODEL = {"network": "broadcast", "csi_error": 0.1, "with_variance": True}
STUDY = """
draws: 6
effort: 0.2
robust: true
variants: {naive: {method: proper, robust: false}}
experiments:
  drawn:
    kind: maxmin
    network: broadcast
    channels: {users: 2, antennas: 2, csi_error: [0, 0.1]}
    snr_db: 20
    methods: [proper, naive, tdma]
  stored:
    kind: maxmin
    network: broadcast
    channels: {file: h.npz, variable: h, estimate: guess, error_variance: variance}
    snr_db: [10, 20]
    methods: [rzf, tdma]
  one:
    kind: region
    robust: false
    channels: {users: 2, antennas: 2, csi_error: 0.1}
    snr_db: 20
    profiles: 3
    methods: [proper]
  side: {kind: rivals, of: [one], methods: [proper]}
"""


@pytest.fixture
def channels(tmp_path):
    h, guess, variance = igsopt.draw_channels(6, 2, 2, **MODEL)
    np.savez(tmp_path / "h.npz", h=h, guess=guess, variance=variance, one=guess[:1])
    return h, guess


@pytest.mark.slow
def test_three_doors_give_the_same_tables(tmp_path, channels):
    (h, guess), make = channels, igsopt.BroadcastChannel
    nets = {0.0: make(h), 0.1: make(h, estimate=guess, error_variance=0.1)}
    drawn = igsopt.sweep(nets, 20, "proper,tdma", axis="csi_error", effort=0.2)
    naive = igsopt.sweep(nets, 20, "proper", axis="csi_error", robust=False)
    stored = igsopt.sweep(nets[0.1], [10, 20], "rzf,tdma")
    (tmp_path / "study.yaml").write_text(STUDY)
    sandbox.igsopt(tmp_path, "reproduce", "--cores", "2", "--configfile", "study.yaml")
    flags = "h.npz --variable h --broadcast --estimate guess --snr-db 10,20 --method rzf,tdma"
    for name in "0.1", "variance":
        ran = sandbox.igsopt(
            tmp_path, "sweep", *flags.split(), "--error-variance", name, "--out", f"{name}.csv"
        )
        assert "rzf: feasible; tdma: feasible, trusts the estimate" in ran
        assert "phases" not in ran
    figures = tmp_path / "studies/study/figures"
    for path in tmp_path / "0.1.csv", tmp_path / "variance.csv", figures / "stored.csv":
        pd.testing.assert_frame_equal(pd.read_csv(path), stored, check_dtype=False)
        assert written_by_igsopt(path)
    table = pd.read_csv(figures / "drawn.csv")
    assert table["mean"].tolist() == [*drawn["mean"][:2], *naive["mean"], *drawn["mean"][2:]]
    assert table["trusts_estimate"].tolist() == [False] * 2 + [True] * 4
    region, rivals = (pd.read_csv(figures / f"{name}.csv") for name in ("one", "side"))
    assert rivals["value"][0] == pytest.approx(2 * region["rate_1"][1], abs=1e-5)
    assert "trusts the estimate" in (figures / "side.md").read_text()


@pytest.mark.parametrize(
    ("keys", "robust"),
    [("", False), ("robust: true", True), ("error_variance: 0.2", True)],
)
def test_a_config_tells_the_variance_only_when_asked(tmp_path, keys, robust):
    config = STUDY.replace("robust: true", "").split("  stored:")[0].replace("[0, 0.1]", "0.1")
    (tmp_path / "study.yaml").write_text(f"{config}    {keys}")
    plan = load_study(tmp_path / "study.yaml").experiments["drawn"].computation.plans[0]
    assert plan["proper"].method.is_robust(plan["proper"].settings) is robust


def test_a_legend_and_a_typeset_table_say_who_trusts_the_estimate(channels):
    net = igsopt.BroadcastChannel(channels[0], estimate=channels[1], error_variance=0.1)
    table = igsopt.sweep(net, [0, 10], "rzf,tdma")
    legend = [text.get_text() for text in igsopt.plot(table).get_legend().get_texts()]
    assert legend[:2] == ["RZF", "TDMA, trusts the estimate"]
    assert "TDMA, trusts the estimate" in igsopt.typeset(table)
    assert igsopt.cdf(net, "tdma")["trusts_estimate"].all()
    assert igsopt.region(net.take(0), "tdma", 3, capacity=False)["trusts_estimate"].all()


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_saved_designs_keep_the_variance(tmp_path, channels, suffix):
    flags = "h.npz --variable h --broadcast --estimate h.npz:one --error-variance 0.1 --snr-db 10"
    path = tmp_path / f"saved.{suffix}"
    sandbox.igsopt(tmp_path, "solve", *flags.split(), "--method", "rzf,tdma", "--out", path.name)
    designs = igsopt.load_designs(path)
    assert [design.trusts_estimate for design in designs.values()] == [False, True]
    assert (designs["rzf"].network.error_variance == 0.1).all()
    assert (designs["rzf"].network.estimate == channels[1][0]).all()
    assert written_by_igsopt(path)


@pytest.mark.parametrize("text", ["0.1,0.2", "0.1j", "-10dB"])
def test_a_variance_that_is_nearly_a_number_is_not_taken_for_a_variable(tmp_path, channels, text):
    flags = f"h.npz --variable h --broadcast --estimate guess --snr-db 10 --error-variance={text}"
    said = sandbox.igsopt(tmp_path, "solve", *flags.split(), check=False)
    assert "takes one real number" in said
