"""What a person at the terminal sees of long work."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from igsopt import draw_channels
from tests.sandbox import BIN, ROOT, Sandbox, igsopt, start

LONG = "{kind: maxmin, channels: {users: 24, antennas: 24}, snr_db: '0:1:30', methods: [proper]}"
WARNING = """
cross_check: 0
draws: 2
experiments:
  loud: {kind: maxmin, channels: {users: 2, antennas: 1}, snr_db: 120, methods: [separate]}
"""


@pytest.mark.slow
def test_a_run_shows_what_it_read_its_warnings_and_its_figures(tmp_path):
    (tmp_path / "s.yaml").write_text(WARNING)
    first, again = (igsopt(tmp_path, "reproduce", "--configfile", "s.yaml") for _ in range(2))
    for printed in first, again:
        assert printed.startswith(
            "Config: s.yaml\nloud: 2 draws, 2 users, 1 antenna, interference channel"
        )
        assert "warning: loud/separate_0-2: separate: " in printed
        assert printed.endswith("studies/s/figures/loud.pdf (also .png, .csv)\n")
        assert "jobid" not in printed
    assert "Nothing to be done" in again
    (tmp_path / "studies/s/figures/loud.pdf").unlink()
    assert "rule plot:" in igsopt(tmp_path, "reproduce", "--configfile", "s.yaml", "--verbose")


@pytest.mark.slow
def test_the_paper_is_compared_with_the_committed_tables_and_a_failure_is_explained(tmp_path):
    paper = Sandbox(tmp_path, config=None)
    assert "agree with the committed ones" in paper.reproduce("--", "figures/channels.csv")
    paper.edit("config/channels/h1.csv", "0.3676", "0.3677")
    assert "magnitude: 0.3676 -> 0.3677" in paper.reproduce("figures/channels.csv")
    paper.edit("src/igsopt/reports/tables/channels.py", "rows = []", "rows = 1 / 0")
    printed = paper.reproduce("figures/channels.csv", check=False)
    assert printed.splitlines()[-1].startswith("error: channels/aggregate failed: ZeroDivision")


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", ["sweep h.npy --snr-db 0:0.05:40", "reproduce --configfile s.yaml"]
)
def test_long_work_gives_an_estimate_and_ctrl_c_one_line(tmp_path, line):
    np.save(tmp_path / "h.npy", draw_channels(1, 24, 24))
    (tmp_path / "s.yaml").write_text(f"experiments: {{long: {LONG}}}\ndraws: 20")
    command = [BIN / "igsopt", *line.split()]
    with start(command, tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any(" left" in printed for printed in process.stderr)
            os.killpg(process.pid, signal.SIGINT)
            assert (process.stderr.read(), process.wait()) == ("interrupted\n", 130)
        finally:
            process.kill()


@pytest.mark.parametrize("module", ["numpy", "typer", "numba"])
def test_ctrl_c_during_an_import_gives_one_line(tmp_path, module):
    code = f"""
import signal, sys
def press(event, arguments):
    if event == "import" and arguments[0] == "{module}":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(press)
from igsopt.cli.app import main
main()
"""
    command = [sys.executable, "-c", code, "solve", ROOT / "config/channels/h1.csv", "--snr-db=0"]
    with start(command, tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert (process.stderr.read(), process.wait()) == ("interrupted\n", 130)


@pytest.mark.slow
def test_one_table_changed_on_purpose_shows_only_its_experiment_and_no_differences(tmp_path):
    change = "experiments={maxmin_k3_m2: {snr_db: 0:10:10, methods: [proper]}}"
    printed = Sandbox(tmp_path, config=None).reproduce(
        "figures/maxmin_k3_m2.csv", "--config", "draws=2", change
    )
    assert [line for line in printed.splitlines() if not line.startswith("Running")] == [
        "Config: config/config.yaml",
        "maxmin_k3_m2: 2 draws, 3 users, 2 antennas, interference channel, from Rayleigh",
        "figures/maxmin_k3_m2.csv",
        "Changed by your settings, so not compared: maxmin_k3_m2.csv",
    ]
