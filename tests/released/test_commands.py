"""Each released command, with every flag, against what it saved then."""

import json
import re
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

from tests.released.frozen import (
    STUDIES,
    THIRD,
    assert_has_keys,
    assert_proves_as_much,
    assert_same_arrays,
    assert_same_table,
    copy_inputs,
)
from tests.released.judging import assert_same_results
from tests.sandbox import BIN, python

LINES = [
    pytest.param(release, line, id=f"{release.name}-{line.split('--out ')[1].strip()}")
    for release in STUDIES
    for line in (release / "commands.txt").read_text().splitlines()
]
DESIGNS = ("designs", "optimal", "split", "slots", "least")
NOT_UNIQUE = ("precoder", "conjugate_precoder", "covariance", "pseudo_covariance", "circularity")
NOT_UNIQUE += ("common_", "slot_")


def igsopt(folder, line):
    command = [python(), BIN / "igsopt", *line.split()]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@pytest.fixture
def igsopt_here(monkeypatch, capsys):
    """The same command in this process, which saves the second that each start takes."""

    def run(folder, line):
        monkeypatch.chdir(folder)
        monkeypatch.setattr(sys, "argv", ["igsopt", *line.split()])
        monkeypatch.setattr(sys, "path", [*sys.path])
        monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
        with pytest.raises(SystemExit) as ended:
            runpy.run_path(str(BIN / "igsopt"), run_name="__main__")
        printed = capsys.readouterr()
        assert not ended.value.code, printed.err
        return printed.out

    return run


@pytest.mark.filterwarnings("ignore:.*padded with zeros", "ignore:.*phases are missing")
@pytest.mark.parametrize(("release", "line"), LINES)
def test_a_command_saves_what_it_saved(tmp_path, igsopt_here, release, line):
    inputs = copy_inputs(release, tmp_path)
    printed = igsopt_here(inputs, line)
    for name in (part.split()[0] for part in line.split("--out ")[1:]):
        new, old = inputs / name, release / "commands" / name
        if new.suffix == ".csv":
            # A user with rate to spare may get another rate at the same value.
            rates = ("rate",) if Path(name).stem in DESIGNS else ()
            assert_same_table(new, old, (*NOT_UNIQUE, *rates, "nodes"))
        elif new.suffix in (".npz", ".mat"):
            assert_same_arrays(*map(np.load if new.suffix == ".npz" else loadmat, (new, old)))
        else:
            assert new.read_bytes()[:5] == old.read_bytes()[:5]
    if "--json" in line:
        today, released = json.loads(printed), json.loads(old.with_suffix(".json").read_text())
        assert_has_keys(today, released)
        for method, results in released["methods"].items():
            assert_same_results(method, today["methods"][method], results, "--min-rates" in line)
    if "--proof" in line:
        assert_proves_as_much(inputs / "proof.json", release / "commands/proof.json")


@pytest.mark.parametrize(
    "line", (THIRD / "flags.txt").read_text().splitlines(), ids=lambda line: line.split()[0]
)
def test_a_command_keeps_every_flag(tmp_path, igsopt_here, line):
    command, *flags = line.split()
    listed = re.findall(r"--[a-z-]+", igsopt_here(tmp_path, f"{command} --help"))
    assert set(flags) <= set(listed)


def test_verify_says_what_a_released_proof_shows(igsopt_here):
    printed = igsopt_here(THIRD / "commands", "verify proof.json")
    assert "The proof holds" in printed
    assert "reaches the rates 1.932219404, 1.932217548" in printed
    assert "No design reaches all of the rates 1.957192549, 1.957192549" in printed


def test_the_default_name_of_a_distribution(tmp_path, igsopt_here):
    line = "cdf pair.npy --axes draw,rx,tx,antenna --snr-db 0 --profile 1,3 --method proper"
    igsopt_here(copy_inputs(THIRD, tmp_path), line)
    assert (tmp_path / "cdf.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_the_default_names_of_outputs(inputs):
    igsopt(inputs, "region h1.csv --snr-db 0 --method proper")
    igsopt(inputs, "sweep h1.csv --method proper")
    (inputs / "study.yaml").unlink()
    igsopt(inputs, "init")
    igsopt(inputs, "init other.yaml")
    assert all((inputs / name).stat().st_size for name in ("region.pdf", "maxmin.pdf"))
    assert (inputs / "study.yaml").read_text() == (inputs / "other.yaml").read_text()
    assert igsopt(inputs, "--version").startswith("igsopt ")


def test_reproduce_passes_further_arguments_to_snakemake(inputs):
    printed = igsopt(inputs, "reproduce -c 1 --configfile study.yaml --dry-run --config draws=6")
    assert "studies/study/results/crowd/proper/4-6.npz" in printed
    assert not (inputs / "studies").exists()
