"""The cache of compiled code, tried on a small package of its own, and the lanes."""

import compileall
import os
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from igsopt.solvers.compiled.caching import compiled
from igsopt.solvers.compiled.lanes import LANES, exp, lane_memory, log, row_at
from tests.sandbox import ROOT, igsopt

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

    def run(before="", **variables):
        clean = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        return subprocess.Popen(
            [
                sys.executable,
                "-B",
                "-c",
                f"{before}\nfrom toy.main import answer; print(answer(0))",
            ],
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


@pytest.mark.slow
@pytest.mark.parametrize("locator", ["", "InTreeCacheLocator"])
def test_one_of_many_starts_compiles_and_an_edit_to_a_helper_takes_effect(start, tmp_path, locator):
    start = partial(start, NUMBA_CACHE_LOCATOR_CLASSES=locator)
    together = [start() for _ in range(3)]
    assert sorted(map(outcome, together)) == [(2, False), (2, False), (2, True)]
    deep = tmp_path / "toy/deep.py"
    times = deep.stat()
    deep.write_text(DEEP.replace("+ 1", "+ 4"))
    os.utime(deep, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert outcome(start()) == (8, True)


@pytest.mark.slow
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


def test_without_numbas_private_classes_it_compiles_and_says_so(start):
    printed, notices = start(
        "from numba.core import caching; del caching._CacheLocator"
    ).communicate()
    assert printed == "2\n"
    assert "cannot be kept" in notices


@pytest.mark.slow
def test_another_processor_gets_the_notice_and_old_entries_go(start, tmp_path):
    (folder := tmp_path / "cache/igsopt").mkdir(parents=True)
    old, recent = ([folder / f"{c * 16}.lock", folder / f"f-{c * 16}.py311.1.nbc"] for c in "ab")
    for path in old + recent:
        path.touch()
    os.utime(old[0], (1e9, 1e9))
    assert outcome(start()) == outcome(start(NUMBA_CPU_NAME="generic")) == (2, True)
    assert [path.exists() for path in old + recent] == [False, False, True, True]


@pytest.mark.slow
def test_an_install_without_source_files_compiles_once(start, tmp_path):
    compileall.compile_dir(tmp_path / "toy", legacy=True, quiet=1)
    for path in tmp_path.glob("toy/*.py"):
        path.unlink()
    assert [outcome(start()), outcome(start())] == [(2, True), (2, False)]


def test_without_the_compiler_a_search_fails_in_one_line(tmp_path):
    line = "solve", ROOT / "config/channels/h1.csv", "--snr-db", "0"
    printed = igsopt(tmp_path, *line, check=False, warm=False, NUMBA_DISABLE_JIT="1")
    assert printed.splitlines()[1:] == [printed[printed.index("error: ") :].strip()]
    assert "unset NUMBA_DISABLE_JIT" in printed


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


@pytest.mark.slow
def test_loading_compiled_code_does_not_import_the_compiler(start):
    probe = "import atexit, sys; atexit.register(lambda: print('numba.np.linalg' in sys.modules))"
    assert [start(probe).communicate()[0] for _ in range(2)] == ["2\nTrue\n", "2\nFalse\n"]
