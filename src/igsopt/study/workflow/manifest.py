"""Record what produced a study's results."""

import json
import platform
import subprocess
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from igsopt.results.shards import read_metadata
from igsopt.study.workflow.location import WORKFLOW

FORMAT_VERSION = 1
_PACKAGES = (
    "igsopt",
    "numpy",
    "numba",
    "scipy",
    "cvxpy",
    "clarabel",
    "mosek",
    "pandas",
    "matplotlib",
    "snakemake",
)


def build_manifest(config: dict[str, Any], files: Iterable[str]) -> dict:
    """Summarize the solved shards, which are named EXPERIMENT/STAGE/START-STOP.npz."""
    shards: dict[str, dict[str, list[str]]] = {}
    for file in files:
        experiment, stage, _ = Path(file).parts[-3:]
        shards.setdefault(experiment, {}).setdefault(stage, []).append(file)
    return {
        "format_version": FORMAT_VERSION,
        "config": config,
        "seed": config["seed"],
        "revision": _revision(),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": {name: _version(name) for name in _PACKAGES},
        "stages": {
            experiment: {stage: _summary(paths) for stage, paths in stages.items()}
            for experiment, stages in shards.items()
        },
    }


def _summary(paths: list[str]) -> dict[str, Any]:
    records = [read_metadata(path) for path in paths]
    return {
        "settings": records[0]["settings"],
        "code": records[0]["code"],
        "solvers": sorted({record["solver"] for record in records} - {None}),
        "problems": sum(record["problems"] for record in records),
        "fallback": sum(record["fallback"] for record in records),
        "largest_gap": max(record["largest_gap"] for record in records),
    }


def _revision() -> str | None:
    """Return the commit of the checkout, or the one that pip installed from; None for a wheel."""
    if (WORKFLOW / ".git").exists():
        command = ["git", "--no-optional-locks", "-C", str(WORKFLOW)]
        try:
            commit, changes = (
                subprocess.check_output([*command, *words], text=True).strip()
                for words in (["rev-parse", "HEAD"], ["status", "-s", "--", ".", ":!figures"])
            )
        except (OSError, subprocess.CalledProcessError):
            return None
        return f"{commit}-dirty" if changes else commit
    try:
        origin = metadata.distribution("igsopt").read_text("direct_url.json") or "{}"
    except metadata.PackageNotFoundError:
        return None
    return json.loads(origin).get("vcs_info", {}).get("commit_id")


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
