"""The package as users install it: outside the checkout, with only its declared dependencies."""

import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution, distributions

import pytest
from packaging.requirements import Requirement

from tests.sandbox import ROOT, Sandbox


def call(*command, cwd):
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=clean, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def requirements(package, extras=()):
    """Yield the requirements of a package that apply on this system."""
    for one in map(Requirement, package.requires or []):
        if not one.marker or any(one.marker.evaluate({"extra": name}) for name in ("", *extras)):
            yield one


def borrow_dependencies(wheel, environment):
    """Take what the wheel declares from our environment, which has unpacked and compiled it.

    pip still checks each version, and installs Snakemake, whose command the test needs.
    """
    (packages,) = environment.glob("lib/*/site-packages")
    (ours,) = distributions(path=[str(wheel)])
    waiting, found = list(requirements(ours)), set()
    while waiting:
        if (one := waiting.pop()) not in found:
            found.add(one)
            waiting += requirements(distribution(one.name), one.extras)
    for name in {distribution(one.name).name for one in found} - {"snakemake"}:
        for file in distribution(name).files:
            if ".." not in file.parts and file.locate().exists():
                link_or_copy(file.locate(), packages / file)


def link_or_copy(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except FileExistsError:  # Two packages list it.
        pass
    except OSError:
        shutil.copy2(source, target)


@pytest.fixture
def source(tmp_path):
    folder = Sandbox(tmp_path / "source").folder
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.mark.slow
def test_the_wheel_and_a_git_url_carry_the_workflow(source, tmp_path):
    work, environment = tmp_path / "my work", tmp_path / "environment"
    work.mkdir()
    call(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # The wheel, from the sdist.
    call(sys.executable, "-m", "venv", "--without-pip", environment, cwd=work)
    pip = sys.executable, "-m", "pip", "--python", environment / "bin/python"
    igsopt = environment / "bin/igsopt"
    install = *pip, "install", "--no-compile", "--constraint", ROOT / "envs/requirements.txt"
    (wheel,) = source.glob("dist/*.whl")
    borrow_dependencies(wheel, environment)
    call(*install, wheel, cwd=work)

    def reproduce(*arguments):
        return call(igsopt, "reproduce", "--cores", "2", *arguments, cwd=work)

    assert "figures/maxmin_k3_m2.pdf" in reproduce("--dry-run")
    reproduce("figures/region_bc.pdf", "figures/channels.md")
    assert "0.9997" in (work / "figures/channels.md").read_text()
    paper = {path: path.read_bytes() for path in (work / "figures").iterdir()}

    call(igsopt, "init", cwd=work)
    study = work / "study.yaml"
    study.write_text(study.read_text(), encoding="utf-16")
    reproduce("--configfile", "study.yaml", "--config", "draws=2", "cross_check=1")
    assert {path.stem for path in (work / "studies/study/figures").iterdir()} == {"my_sweep"}
    assert {path: path.read_bytes() for path in (work / "figures").iterdir()} == paper

    config = source / "config/config.yaml"
    config.write_text(config.read_text().replace("draws: 1000", "draws: 7"))
    in_the_clone = call(igsopt, "reproduce", "--dry-run", "--verbose", cwd=source)
    assert "Config: config/config.yaml\n" in in_the_clone
    assert "approximation_ratio: 7 draws" in in_the_clone
    assert "output: figures/channels.csv" in in_the_clone

    own = shutil.copytree(ROOT / "examples/workflow", tmp_path / "own")
    call(environment / "bin/snakemake", "--cores", "2", cwd=own)
    assert (own / "best.txt").read_text().startswith("separate,20,")

    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.org"
    for words in ("init",), ("add", "."), ("commit", "--no-gpg-sign", "--message", "test"):
        call(*git, *words, cwd=source)
    commit = call(*git, "rev-parse", "HEAD", cwd=source).strip()
    call(*install, "--force-reinstall", "--no-deps", f"git+{source.as_uri()}", cwd=work)
    shutil.rmtree(source)
    (work / "figures/region_bc.pdf").unlink()
    reproduce("figures/region_bc.pdf")
    assert {path: path.read_bytes() for path in (work / "figures").iterdir()} == paper
    reproduce("--configfile", "study.yaml", "--config", "draws=2", "cross_check=0")
    assert (
        json.loads((work / "studies/study/results/manifest.json").read_text())["revision"] == commit
    )
