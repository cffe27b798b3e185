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
from igsopt.study.config import Study, load_study, study_of
from igsopt.study.workflow import hooks
from igsopt.study.workflow.location import STATE, paper_config
from igsopt.study.workflow.observer import Observer

_HANDED_ON = "igsopt_run"
_CHANNELS = STATE / "channels"
_SHELL_SAFE = re.compile(r"[\w@%+=:,./-]+")


def start_run(workflow: Any, imported_config: dict[str, Any] | None) -> Study:
    """Check the config before any job. A workflow that imports ours gives `imported_config`.

    Otherwise the config is read here and not by `configfile:`, which would merge a user's
    experiments with the paper's and read 1e-6 as text.
    """
    observer = Observer.active
    with hooks.refusing():
        if not Path(__file__).with_suffix(".py").exists():
            raise ValueError("a study needs igsopt's .py files, to tell which code has changed")
        if imported_config is None:
            file, overrides = _requested(workflow, observer.config_file)
            study = load_study(file, overrides, _CHANNELS)
        else:
            study = _imported(workflow, dict(imported_config))
    _use_an_interpreter_without_spaces()
    if not workflow.is_main_process:
        return study
    if imported_config is None:
        # Snakemake misquotes these for a cluster's jobs, so they travel as hexadecimal digits.
        request = json.dumps([str(study.file), overrides]).encode().hex()
        workflow.config_settings.config_args = [f"{_HANDED_ON}=x{request}"]
        workflow.config_settings.configfiles = []
    observer.loaded(study)
    for message in study.warnings:
        observer.warn(message)
    return study


def _imported(workflow: Any, config: dict[str, Any]) -> Study:
    """Take the keys of a whole study, or `study`, the name of its file, and keys to change."""
    if "experiments" in config and "study" not in config:
        return study_of(config, Path(workflow.main_snakefile).resolve(), Path.cwd(), _CHANNELS)
    return load_study(config.pop("study", None), config, _CHANNELS)


def _requested(workflow: Any, given: Path | None) -> tuple[Path, dict[str, Any]]:
    overrides = dict(workflow.config_settings.config or {})
    if _HANDED_ON in overrides:
        file, overrides = json.loads(bytes.fromhex(overrides[_HANDED_ON][1:]))
        return Path(file), overrides
    files = [*(workflow.config_settings.configfiles or []), given, overrides.pop("study", None)]
    chosen, *others = [file for file in files if file] or [paper_config()]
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
