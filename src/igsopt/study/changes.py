"""Which tables of the paper's study were asked to come out differently from the committed ones."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from igsopt.files.yaml_files import read_yaml
from igsopt.reports.claims.registry import CLAIMS
from igsopt.study.config import Study, study_of

_HOW = ("engine", "solver")  # These must change no table beyond its tolerance.


def changed_tables(study: Study) -> set[str]:
    """Return the experiments that `--config` or an edit has changed, and the claims with them."""
    try:
        usual = study_of(_committed(study.file), study.file, study.file.parent, None)
    except ValueError:  # The change may be what mends the config.
        return {*study.experiments, "claims"}
    changed = {
        name
        for name in study.experiments.keys() | usual.experiments.keys()
        if _asked_of(study, name) != _asked_of(usual, name)
    }
    return changed | {"claims"} if changed & set(CLAIMS.values()) else changed


def _committed(file: Path) -> dict[str, Any]:
    """Read a config as git last saw it, or without git as it is."""
    command = ["git", "-C", str(file.parent), "show", f"HEAD:./{file.name}"]
    with tempfile.TemporaryDirectory() as folder:
        try:
            content = subprocess.run(command, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return read_yaml(file)
        (copy := Path(folder, file.name)).write_bytes(content)
        return read_yaml(copy)


def _asked_of(study: Study, name: str) -> list[Any]:
    """Return all in the config that decides the numbers of an experiment."""
    if name not in study.experiments:
        return []
    asked: list[Any] = [study.experiments[name].arguments]
    for read, stage in study.experiments[name].reads:
        work = study.computations[read]
        settings = work.stages[stage].settings if stage in work.stages else {}
        asked += [work.source, work.origin, work.draws]
        asked += [{k: v for k, v in settings.items() if k not in _HOW}]
    return asked
