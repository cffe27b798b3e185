"""A method's file behaves as it does when it is run as a script."""

import json
import os
import sys
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

import igsopt
from tests import sandbox

H = np.ones((6, 1, 1, 1))
WITH_HELPER = "import helper\ndef NAME(net):\n    return [[helper.AMPLITUDE]]\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("h.npy", H)
    return tmp_path


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(dedent(text))


def power_of(method):
    return igsopt.solve(igsopt.InterferenceChannel(H[0]), method).power.item()


def test_each_file_imports_its_own_neighbours_first(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    for place, amplitude in ("a", 0.5), ("b", 0.25), (".", 0.125):
        write(folder / place / "helper.py", f"AMPLITUDE = {amplitude}")
        write(folder / place / "m.py", WITH_HELPER.replace("NAME", f"in_{amplitude * 8:.0f}"))
    table = igsopt.sweep(igsopt.InterferenceChannel(H), 0, ["a/m.py:in_4", "b/m.py:in_2"])
    np.testing.assert_allclose(table["mean"], np.log2([1.25, 1.0625]), atol=1e-6)


def test_a_neighbour_wins_over_an_installed_module(folder):
    write(folder / "a/tabulate.py", "AMPLITUDE = 0.5")
    write(folder / "a/m.py", WITH_HELPER.replace("helper", "tabulate"))
    assert power_of("a/m.py:NAME") == 0.25


def test_an_edit_within_the_same_second_counts(folder):
    write(folder / "m.py", WITH_HELPER)
    for amplitude in 0.5, 0.1:
        write(folder / "helper.py", f"AMPLITUDE = {amplitude}")
        os.utime(folder / "helper.py", (1e9, 1e9))
        assert power_of("m.py:NAME") == pytest.approx(amplitude**2)


def test_chdir_and_print_stay_inside_the_method(folder):
    write(folder / "other/out.csv", "precious")
    code = "import os\nprint('loaded')\ndef mine(net):\n    os.chdir(OTHER)\n    print('hello')\n"
    write(folder / "m.py", f"OTHER = {str(folder / 'other')!r}\n{code}    return [[1]]")
    line = f"{sandbox.BIN}/igsopt solve h.npy --snr-db 0 --method m.py:mine --json --out out.csv"
    with os.popen(line) as output:
        assert json.load(output)["methods"]["mine"]["mean_value"] == 1
    assert (folder / "other/out.csv").read_text() == "precious"
    assert len(pd.read_csv(folder / "out.csv")) == len(H)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_process_pool_finds_the_files_functions(folder, start):
    code = f"""
        import multiprocessing
        def half(x):
            return x / 2
        def mine(net):
            with multiprocessing.get_context("{start}").Pool(1) as pool:
                return [pool.map(half, [1.0])]
        """
    write(folder / "a/pooled.py", code)
    assert power_of("a/pooled.py:mine") == 0.25


@pytest.mark.slow
def test_the_files_numba_cache_stays_usable_by_the_user(folder):
    code = """
        import numba
        @numba.njit(cache=True)
        def half(x):
            return x / 2
        def mine(net):
            return [[half(1.0)]]
        """
    write(folder / "compiled.py", code)
    assert power_of("compiled.py:mine") == 0.25
    check = "from compiled import half; half(1.0); exit(not half.stats.cache_hits)"
    assert os.system(f"{sys.executable} -c '{check}'") == 0


def test_warnings_and_a_crash_reach_the_caller(folder):
    code = """
        import os, warnings
        def warns(net):
            warnings.warn("look out", RuntimeWarning)
            return [[1]]
        def dies(net):
            os._exit(3)
        """
    write(folder / "m.py", code)
    with pytest.warns(RuntimeWarning, match="look out"):
        power_of("m.py:warns")
    with pytest.raises(ValueError, match=r"dies, on draw 1.*ended its process, with the status 3"):
        power_of("m.py:dies")


def test_an_error_names_the_chosen_draw(folder):
    np.save("h.npy", np.ones((6, 2, 2, 1)))
    write(folder / "m.py", "def mine(net):\n    return 1 / 0")
    for command in "solve", "region":
        line = f"{command} h.npy --snr-db 0 --method m.py:mine --draw 5"
        said = sandbox.igsopt(folder, *line.split(), check=False)
        assert "mine, on draw 5 (counted from 1; h[4] in Python)" in said
        assert "ZeroDivisionError: division by zero (m.py, line 2)" in said
