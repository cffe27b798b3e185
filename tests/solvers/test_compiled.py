"""The cache of compiled code, tried on a small package of its own, and the lanes."""

import os
import subprocess
import sys

import numpy as np
import pytest

from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import LANES, exp, lane_memory, log, row_at

MAIN = """
from igsopt.solvers.compiled.caching import compiled
from toy.middle import twice

@compiled
def answer(x):
    return twice(x)
"""
MIDDLE = """
from numba import njit
from toy.deep import step

@njit
def twice(x):
    return step(step(x))
"""
DEEP = "from numba import njit\n\n@njit\ndef step(x):\n    return x + 1\n"


@pytest.fixture
def start(tmp_path):
    (package := tmp_path / "toy").mkdir()
    for name, text in {"__init__": "", "main": MAIN, "middle": MIDDLE, "deep": DEEP}.items():
        (package / f"{name}.py").write_text(text)

    def run(**variables):
        clean = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        return subprocess.Popen(
            [sys.executable, "-B", "-c", "from toy.main import answer; print(answer(0))"],
            cwd=tmp_path,
            env=clean | {"XDG_CACHE_HOME": str(tmp_path / "cache")} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return run


def outcome(process):
    printed, notices = process.communicate()
    assert process.returncode == 0, notices
    return int(printed), "Compiling" in notices


def test_one_of_many_starts_compiles_and_an_edit_to_a_helper_takes_effect(start, tmp_path):
    together = [start() for _ in range(3)]
    assert sorted(map(outcome, together)) == [(2, False), (2, False), (2, True)]
    deep = tmp_path / "toy/deep.py"
    times = deep.stat()
    deep.write_text(DEEP.replace("+ 1", "+ 4"))
    os.utime(deep, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert outcome(start()) == (8, True)


def test_nothing_is_written_to_the_install_and_a_damaged_cache_is_mended(start, tmp_path):
    (tmp_path / "home").write_text("a file, so that no folder can be made in it")
    (temporary := tmp_path / "tmp").mkdir()
    variables = {"XDG_CACHE_HOME": str(tmp_path / "home"), "TMPDIR": str(temporary)}
    assert outcome(start(**variables)) == (2, True)
    assert {path.suffix for path in (tmp_path / "toy").iterdir()} == {".py"}
    (code,) = temporary.rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:100])
    assert outcome(start(**variables))[0] == 2
    assert code.stat().st_size > 100


@compiled
def log_and_exp(memory):
    row = row_at(memory, 0)
    row[0], row[1] = log(row[0]), exp(row[1])


def test_the_logarithm_and_the_exponential_match_numpys_and_keep_a_nan():
    rng, memory = np.random.default_rng(0), lane_memory(2)
    for _ in range(100):
        memory[:] = given = 10 ** rng.uniform(-30, 30, LANES), -(10 ** rng.uniform(-9, 2, LANES))
        log_and_exp(memory)
        np.testing.assert_allclose(memory, [np.log(given[0]), np.exp(given[1])], rtol=1e-13)
    memory[:] = np.resize([np.nan, -1, 0, np.inf], LANES), [np.nan] * LANES
    log_and_exp(memory)
    assert np.isnan(memory).all()
