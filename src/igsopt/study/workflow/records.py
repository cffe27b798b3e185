"""What each result was made from. These records, and no dates, decide what is out of date.

A job leaves results/records/JOB.json with a hash of its recipe (params, code and the content of its
inputs) and of each output. The job is current if all of these still match. A hash of each part of
the recipe lets a run say which one has changed. For a user's function, the record also has a hash
of each file as it ran.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from igsopt.files.atomic import write_text

FORMAT_VERSION = 1

_INPUTS = "input files"


def digest(path: str) -> str | None:
    """Hash a file's content, or return None if it is missing or a broken shard."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return _digest(path, status.st_ino, status.st_size, status.st_ctime_ns)


@cache
def _digest(path: str, *version: int) -> str | None:
    try:
        if path.endswith(".npz"):
            # A shard lists a checksum of each array, so a large study need not be read.
            with ZipFile(path) as archive:
                listing = [(item.filename, item.file_size, item.CRC) for item in archive.infolist()]
            return _hash(listing)
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, BadZipFile):
        return None


def record_path(job: Any) -> Path:
    """Return where the record of a Snakemake job is, in the DAG or in its script."""
    results, _, name = str(job.log[0]).rpartition("/logs/")
    return Path(results, "records", name).with_suffix(".json")


def recipe(job: Any) -> dict[str, Any]:
    """Hash all that a job's outputs depend on. The param `locations` only says where files are."""
    params = {key: value for key, value in job.params.items() if key != "locations"}
    inputs = [digest(str(path)) for path in job.input]
    parts = {key: _hash(value)[:16] for key, value in (params | {_INPUTS: inputs}).items()}
    return {"recipe": _hash([params, inputs]), "parts": parts}


def write_record(
    job: Any, made_from: dict[str, Any], warnings: list[str], ran: Mapping[str, str | None]
) -> None:
    """Record a finished job. `made_from` is its `recipe` as it was when the job began."""
    record = {
        "format_version": FORMAT_VERSION,
        **made_from,
        "outputs": _outputs(job),
        "warnings": warnings,
        "ran": ran,
    }
    (path := record_path(job)).parent.mkdir(parents=True, exist_ok=True)
    write_text(path, json.dumps(record, indent=1) + "\n")


def touch(job: Any) -> None:
    """Record a job's outputs as what its present recipe makes, if they are all there."""
    if all(_outputs(job).values()):
        before = read_record(record_path(job))
        ran = {path: digest(path) for path in before.get("ran", {})}
        write_record(job, recipe(job), before.get("warnings", []), ran)


def check_one_version(shards: Iterable[str]) -> None:
    """Refuse shards for which a user's file ran with different contents."""
    versions: dict[str, str | None] = {}
    for shard in map(Path, shards):
        results, experiment, stage = shard.parents[2], shard.parts[-3], shard.parts[-2]
        record = read_record(results / "records" / experiment / f"{stage}_{shard.stem}.json")
        for path, version in record.get("ran", {}).items():
            if versions.setdefault(path, version) != version:
                raise ValueError(f"{path} was edited during the run; run again to update the rest")


def read_record(path: Path) -> dict[str, Any]:
    """Return a record, or an empty one if there is none that we can read."""
    try:
        record = json.loads(path.read_bytes())
        return record if record["format_version"] == FORMAT_VERSION else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def changes(job: Any) -> list[str]:
    """Say why the job's outputs are not what its present recipe makes. If they are, say nothing."""
    record, outputs = read_record(record_path(job)), _outputs(job)
    if not record:
        return ["No record of what the output files were made from"]
    if record.get("outputs") != outputs:
        return ["Output files have changed since last execution"]
    for path, version in record.get("ran", {}).items():
        if digest(path) != version:
            return [f"{'Code' if path.endswith('.py') else path} has changed since last execution"]
    now = recipe(job)
    if record.get("recipe") == now["recipe"]:
        return []
    before = record.get("parts", now["parts"])
    changed = [key for key in now["parts"] | before if before.get(key) != now["parts"].get(key)]
    params = [key for key in changed if key not in ("code", _INPUTS)]
    found = []
    if _INPUTS in changed:
        found.append("Input files have changed since last execution")
    if "code" in changed:
        found.append("Code has changed since last execution")
    if params:
        found.append(f"Params have changed since last execution: {', '.join(params)}")
    return found or ["Code, params or input files have changed since last execution"]


def _outputs(job: Any) -> dict[str, str | None]:
    return {Path(path).name: digest(str(path)) for path in job.output}


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
