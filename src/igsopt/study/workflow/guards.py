"""Keep a run from replacing another study's results, or a file of the user's."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from igsopt.files.atomic import write_text
from igsopt.study.config import Study
from igsopt.study.ownership import may_replace, written_by_igsopt
from igsopt.study.workflow.location import paper_config, project_folder
from igsopt.study.workflow.records import FORMAT_VERSION, digest, read_record, record_path

_PAPER = "the paper"


def check_folder(study: Study) -> None:
    """Refuse a folder that belongs to another config, as long as that config is still there."""
    owner, results = read_record(_owner_file(study)), Path(study.results).resolve()
    if owner.get("config") == _PAPER:
        rival = paper_config()
    elif owner.get("results") == str(results):
        rival = Path(owner["config"])
    elif owner.get("nearby"):  # The whole folder was moved or copied, with its configs.
        rival = results / owner["nearby"]
    else:
        return
    if rival.exists() and not rival.samefile(study.file):
        name = _PAPER if owner["config"] == _PAPER else os.path.relpath(rival)
        raise ValueError(
            f"{study.results}/ holds the results of {name}. Give {os.path.relpath(study.file)} "
            "a folder of its own with the key `output`, or add --force to replace them"
        )


def claim_folder(study: Study) -> None:
    """Record which config the study's folder belongs to."""
    results, inside = Path(study.results).resolve(), study.file.is_relative_to(Path.cwd())
    owner = {
        "format_version": FORMAT_VERSION,
        "config": _PAPER if study.is_paper else str(study.file),
        "results": str(results),
        "nearby": os.path.relpath(study.file, results) if inside else None,
    }
    if owner != read_record(path := _owner_file(study)):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(owner, indent=1) + "\n")


def check_files(study: Study, jobs: Iterable[Any], forced: set[Path]) -> None:
    """Refuse to run Snakemake jobs that would replace a file that is not as igsopt wrote it.

    `forced` are the absolute paths of files that the user has asked to replace.
    """
    # In a checkout git changes the paper's figures, and can also bring them back.
    under_git = study.is_paper and Path.cwd() == project_folder()
    foreign: list[Path] = []
    edited: list[Path] = []
    for job in jobs:
        written = read_record(record_path(job)).get("outputs", {})
        for path in map(Path, filter(None, [*job.output, *job.log, job.benchmark])):
            recorded = path.name in written
            if path.absolute() in forced or (recorded and written[path.name] == digest(str(path))):
                continue
            is_figure = path.parent == Path(study.figures) and not under_git
            if not may_replace(path):
                (edited if recorded else foreign).append(path)
            elif recorded and is_figure and path.exists() and path.stat().st_size:
                edited.append(path)
    faults = [
        f"{fault} {_listing(paths)}"
        for fault, paths in (("did not write", foreign), ("found your changes in", edited))
        if paths
    ]
    if faults:
        raise ValueError(
            f"igsopt {', and '.join(faults)}. Move such files away, set another folder with "
            "--config output=FOLDER, or add --force to replace them"
        )


def left_over(study: Study) -> list[str]:
    """Return a warning that lists our figures that no experiment makes any more, if any."""
    folder, expected = Path(study.figures), set(study.figure_files)
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    old = [str(p) for p in files if p.as_posix() not in expected and written_by_igsopt(p)]
    note = "no experiment makes these files any more; they are kept, and may be out of date"
    return [f"{note}: {', '.join(old)}"] if old else []


def _owner_file(study: Study) -> Path:
    return Path(study.results, "records", "study.json")


def _listing(paths: list[Path]) -> str:
    more = f" and {len(paths) - 5} more" if len(paths) > 5 else ""
    return ", ".join(map(str, paths[:5])) + more
