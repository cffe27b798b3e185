"""What happens when Snakemake reads the Snakefile."""

import json
import os
import re
import shlex
import sys
import zlib
from pathlib import Path
from typing import Any

from igsopt.files.atomic import write_text
from igsopt.study.config import Study, load_study
from igsopt.study.workflow import hooks
from igsopt.study.workflow.location import PAPER_CONFIG, STATE
from igsopt.study.workflow.observer import Observer

_HANDED_ON = "igsopt_run"
_SHELL_SAFE = re.compile(r"[\w@%+=:,./-]+")


def start_run(workflow: Any) -> Study:
    """Check the config before any job, and set Snakemake up for the study.

    The config is read here and not by `configfile:`, which would merge a user's experiments with
    the paper's and read 1e-6 as text.
    """
    observer = Observer.active
    with hooks.refusing():
        file, overrides = _requested(workflow, observer.config_file)
        study = load_study(file, overrides, STATE / "channels")
    _use_an_interpreter_without_spaces()
    if workflow.is_main_process:
        # Snakemake misquotes these for a cluster's jobs, so they travel as hexadecimal digits.
        request = json.dumps([str(study.file), overrides]).encode().hex()
        workflow.config_settings.config_args = [f"{_HANDED_ON}=x{request}"]
        workflow.config_settings.configfiles = []
        hooks.install(workflow, study)
        observer.loaded(study)
        for message in study.warnings:
            observer.warn(message)
    return study


def _requested(workflow: Any, given: Path | None) -> tuple[Path, dict[str, Any]]:
    overrides = dict(workflow.config_settings.config or {})
    if _HANDED_ON in overrides:
        file, overrides = json.loads(bytes.fromhex(overrides[_HANDED_ON][1:]))
        return Path(file), overrides
    files = [*(workflow.config_settings.configfiles or []), given, overrides.pop("study", None)]
    chosen, *others = [file for file in files if file] or [PAPER_CONFIG]
    if others:
        raise ValueError("give one config file, and change single keys with --config key=value")
    return Path(chosen), overrides


def _use_an_interpreter_without_spaces() -> None:
    """Snakemake puts `sys.executable` into shell commands unquoted, so give it a plain name."""
    if os.name != "posix" or _SHELL_SAFE.fullmatch(sys.executable):
        return
    text = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
    shim = STATE / f"python-{zlib.crc32(text.encode()):08x}"
    if not os.access(shim, os.X_OK):
        STATE.mkdir(parents=True, exist_ok=True)
        write_text(shim, text)
        shim.chmod(0o755)
    sys.executable = str(shim.resolve() if _SHELL_SAFE.fullmatch(str(shim.resolve())) else shim)
