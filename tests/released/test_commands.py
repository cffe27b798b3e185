"""Each released command, with every flag, against what it saved then."""

import json
import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

from tests.released.frozen import (
    STUDIES,
    assert_has_keys,
    assert_same_arrays,
    assert_same_table,
    copy_inputs,
)
from tests.sandbox import BIN

LINES = [
    pytest.param(release, line, id=f"{release.name}-{line.split('--out ')[1].strip()}")
    for release in STUDIES
    for line in (release / "commands.txt").read_text().splitlines()
]
NOT_UNIQUE = ("precoder", "conjugate_precoder", "covariance", "pseudo_covariance", "circularity")


def igsopt(folder, line):
    done = subprocess.run([BIN / "igsopt", *line.split()], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@pytest.mark.parametrize(("release", "line"), LINES)
def test_a_command_saves_what_it_saved(tmp_path, release, line):
    inputs = copy_inputs(release, tmp_path)
    printed = igsopt(inputs, line)
    for name in (part.split()[0] for part in line.split("--out ")[1:]):
        new, old = inputs / name, release / "commands" / name
        if new.suffix == ".csv":
            # A user with rate to spare may get another rate at the same value.
            rates = ("rate",) if name in ("designs.csv", "optimal.csv") else ()
            assert_same_table(new, old, (*NOT_UNIQUE, *rates, "nodes"))
        elif new.suffix in (".npz", ".mat"):
            assert_same_arrays(*map(np.load if new.suffix == ".npz" else loadmat, (new, old)))
        else:
            assert new.read_bytes()[:5] == old.read_bytes()[:5]
    if "--json" in line:
        released = json.loads((release / "commands/designs.json").read_text())
        assert_has_keys(json.loads(printed), released)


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
