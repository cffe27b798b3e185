"""The example of a paper's section, and a study of stored precoders, arguments and data files."""

import re
import runpy
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import igsopt
from tests import sandbox

EXAMPLE = sandbox.ROOT / "config/examples/section.yaml"
CONFIG = """
output: out
draws: 3
shard_size: 2
variants:
  matlab: {method: "w.mat:W", precoder_axes: "antenna,rx,draw,snr"}
  scaled: {method: "m.py:mine", arguments: {part: 0.5}, inputs: [gain.txt]}
experiments:
  x: {kind: maxmin, channels: {users: 1, antennas: 1}, snr_db: [0, 20], methods: [matlab, scaled]}
"""
MINE = "def mine(net, part):\n    return [[part * float(open('gain.txt').read())]]\n"


def test_the_example_gives_what_python_gives(tmp_path):
    sandbox.igsopt(tmp_path, "reproduce", "--configfile", EXAMPLE, "--config", "draws=3")
    proposed = runpy.run_path(str(EXAMPLE.with_suffix(".py")))["proposed"]
    h = igsopt.draw_channels(3, 4, 4, network="broadcast")
    net, methods = igsopt.BroadcastChannel(h), {"proposed": partial(proposed, emphasis=4)}
    methods |= {name: name for name in ("mrt", "zf", "rzf", "wmmse", "proper-split")}

    def read(name):
        return pd.read_csv(tmp_path / f"studies/section/figures/{name}.csv")

    same = partial(pd.testing.assert_frame_equal, check_dtype=False, atol=2e-6)
    table = read("against_snr")
    assert (table.pop("seconds") > 0).tolist() == (table["method"] != "dpc").tolist()
    same(table, igsopt.sweep(net, "0:5:25", methods, weights="equal", against="rzf", capacity=True))
    at_10_db = igsopt.BroadcastChannel(h, 10.0)
    same(read("distribution"), igsopt.cdf(at_10_db, methods, weights="equal", quantity="value"))
    tuned = {value: partial(proposed, emphasis=value) for value in (0, 1, 2, 4, 8)}
    curves = {"tuned": tuned, "rzf": "rzf", "wmmse": "wmmse"}
    table = igsopt.sweep(dict.fromkeys(tuned, net), 10, curves, weights="equal", axis="emphasis")
    same(read("against_emphasis"), table)
    assert table["mean"][0] == pytest.approx(table["mean"][5], abs=1e-4)  # At 0 it is RZF.
    latex = (tmp_path / "studies/section/figures/against_snr.tex").read_text()
    assert all(text in latex for text in ("Advantage over RZF", "Time (ms)", "(local) &"))


def test_a_new_data_file_reruns_its_method_alone(tmp_path):
    def run(*arguments):
        line = "reproduce", "out/figures/x.csv", "--configfile", "s.yaml", *arguments
        return sandbox.igsopt(tmp_path, *line)

    def rerun():
        return sorted(re.findall(r"log: \S*/logs/x/(\S+)\.log", run("-n")))

    for name, text in {"s.yaml": CONFIG, "m.py": MINE, "gain.txt": "0.8"}.items():
        (tmp_path / name).write_text(text)
    w = np.array([[1, 0.9, 0.8], [8, 9, 10]])
    savemat(tmp_path / "w.mat", {"W": w.T[None, None]})
    run()
    gains = np.abs(igsopt.draw_channels(3, 1, 1).ravel()) ** 2
    expected = np.log2(1 + np.vstack([w, np.full((2, 3), 0.4)]) ** 2 * gains).mean(axis=1)
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "out/figures/x.csv")["mean"], expected, atol=1e-6
    )

    (tmp_path / "gain.txt").write_text("0.7")
    assert rerun() == ["aggregate", "scaled_0-2", "scaled_2-3"]
    (tmp_path / "gain.txt").write_text("0.8")
    savemat(tmp_path / "w.mat", {"W": 0.9 * w.T[None, None]})
    assert rerun() == ["aggregate", "matlab_0-2", "matlab_2-3"]
