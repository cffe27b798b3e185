"""A result of a user's function is current only if the code that really ran is unchanged."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from tests import sandbox

CONFIG = """
output: out
draws: 2
shard_size: 1
experiments:
  x: {kind: maxmin, channels: {users: 1, antennas: 1}, LEVEL, methods: [m.py:mine]}
"""
TABLE = "out/figures/x.csv"
USING_HELPER = "import helper\ndef mine(net):\n    return [[helper.AMPLITUDE]]\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "s.yaml").write_text(CONFIG.replace("LEVEL", "snr_db: 0"))
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/helper.py").write_text("AMPLITUDE = 0.5\n")
    return tmp_path


def run(folder, *arguments, check=True):
    line = ["reproduce", "--cores", "1", "--configfile", "s.yaml", TABLE, *arguments]
    return sandbox.igsopt(folder, *line, check=check)


def is_current(folder):
    return "Nothing to be done" in run(folder, "--dry-run")


def test_the_power_is_in_watts_at_every_door(folder, monkeypatch):
    (folder / "s.yaml").write_text(CONFIG.replace("LEVEL", "power_dbm: 30, noise_dbm: 10"))
    (folder / "m.py").write_text("def mine(net):\n    return [[min(net.power[0], 0.2) ** 0.5]]\n")
    run(folder)
    h = igsopt.draw_channels(2, 1, 1)
    expected = np.log2(1 + np.abs(h) ** 2 * 0.2 / 0.01).mean()
    monkeypatch.chdir(folder)
    net = igsopt.InterferenceChannel(h)
    direct = igsopt.sweep(net, methods="m.py:mine", power_dbm=30, noise_dbm=10)
    for table in direct, pd.read_csv(TABLE):
        assert table["mean"].item() == pytest.approx(expected, abs=1e-6)


def test_a_helper_that_comes_through_the_path(folder):
    (folder / "m.py").write_text(f"import sys\nsys.path.append('lib')\n{USING_HELPER}")
    run(folder)
    assert is_current(folder)
    (folder / "lib/helper.py").write_text("AMPLITUDE = 0.4\n")
    assert not is_current(folder)
    run(folder, "--touch")
    assert is_current(folder)
    (folder / "helper.py").write_text("AMPLITUDE = 0.3\n")  # This one would be found first.
    assert not is_current(folder)


def test_a_linked_file_and_a_helper_that_only_a_child_process_imports(folder):
    later = "def in_a_child():\n    import later\n"
    (folder / "lib/real.py").write_text(USING_HELPER + later)
    (folder / "lib/later.py").write_text("")
    (folder / "m.py").symlink_to("lib/real.py")
    run(folder)
    for name in "real", "helper", "later":
        before = (file := folder / f"lib/{name}.py").read_text()
        file.write_text(f"{before}# edited\n")
        assert not is_current(folder)
        file.write_text(before)
    assert is_current(folder)


def test_an_edit_during_a_run_stores_no_mix(folder):
    (folder / "helper.py").write_text("AMPLITUDE = 0.5\n")
    editing = "    open('helper.py', 'w').write('AMPLITUDE = 0.25')\n    return"
    (folder / "m.py").write_text(USING_HELPER.replace("    return", editing))
    assert "helper.py was edited during the run" in run(folder, check=False)
    assert not (folder / TABLE).exists()
    run(folder)
    expected = np.log2(1 + np.abs(igsopt.draw_channels(2, 1, 1)) ** 2 / 16).mean()
    assert pd.read_csv(folder / TABLE)["mean"].item() == pytest.approx(expected, abs=1e-6)
