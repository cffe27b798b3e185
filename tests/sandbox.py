"""A scratch copy of the project, in which tests run the real Snakemake and edit the code."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from tests.warm.python import warm_python

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
PARTS = ("Snakefile", "config", "envs", "profiles", "scripts", "src", "workflow")


class Sandbox:
    def __init__(self, folder, config="config/test.yaml", warm=True):
        self.folder, self.config, self.warm = Path(folder), config, warm
        self.folder.mkdir(parents=True, exist_ok=True)
        for part in PARTS:
            copy = shutil.copytree if (ROOT / part).is_dir() else shutil.copy
            copy(ROOT / part, self.folder / part)
        study = self.folder / "studies" / Path(config).stem if config else self.folder
        self.figures, self.results = study / "figures", study / "results"

    def command(self, *arguments, cores=2):
        config = ["--configfile", self.config] if self.config else []
        return [BIN / "snakemake", *config, "--cores", str(cores), *arguments]

    def run(self, *arguments, cores=2, check=True):
        """Run Snakemake and return what it printed."""
        done = subprocess.run(
            [python(self.warm), *self.command(*arguments, cores=cores)],
            cwd=self.folder,
            env=environment(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == check, done.stdout
        return done.stdout

    def rerun(self, *arguments):
        """Run Snakemake and return its jobs by the names of their logs, such as region_h1/plot."""
        return set(re.findall(r"^\s+log: \S*/logs/(\S+)\.log", self.run(*arguments), re.MULTILINE))

    def reproduce(self, *arguments, check=True):
        """Run `igsopt reproduce` on this copy's own code, and return what it printed."""
        config = ["--configfile", self.config] if self.config else []
        options = {"warm": self.warm, "PYTHONPATH": str(self.folder / "src")}
        return igsopt(self.folder, "reproduce", *config, *arguments, check=check, **options)

    def edit(self, path, old, new):
        file = self.folder / path
        text = file.read_text()
        assert old in text, f"{old!r} is not in {path}"
        file.write_text(text.replace(old, new, 1))

    def figure_bytes(self):
        return {path.name: path.read_bytes() for path in self.figures.iterdir()}


def environment():
    return os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}


def python(warm=True):
    return warm_python() if warm else sys.executable


def igsopt(folder, *arguments, check=True, warm=True, **variables):
    """Run the command in `folder`, and return all that it printed."""
    done = subprocess.run(
        [python(warm), BIN / "igsopt", *arguments],
        cwd=folder,
        env=environment() | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert (done.returncode == 0) == check, done.stdout
    return done.stdout


def start(command, folder, **options):
    """Start a command in a process group of its own, which a test may then signal."""
    return subprocess.Popen(
        command,
        cwd=folder,
        env=environment() | {"TERM": "xterm"},
        start_new_session=True,
        # A test run in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )
