"""What each result was made from. These records, and no dates, decide what is out of date.

A job leaves results/records/JOB.json with a hash of its recipe (params, code and the content of its
inputs) and of each output. The job is current if all of these still match.
"""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from igsopt.files.atomic import write_text

FORMAT_VERSION = 1

Digest = Callable[[str], str | None]


def digest(path: str) -> str | None:
    """Hash a file's content, or return None if it is missing or a broken shard."""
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


def recipe(job: Any, digest: Digest = digest) -> str:
    """Hash all that a job's outputs depend on. The param `locations` only says where files are."""
    params = {key: value for key, value in job.params.items() if key != "locations"}
    return _hash([params, [digest(str(path)) for path in job.input]])


def write_record(job: Any, made_from: str, warnings: list[str]) -> None:
    """Record a finished job. `made_from` is its `recipe` as it was when the job began."""
    record = {
        "format_version": FORMAT_VERSION,
        "recipe": made_from,
        "outputs": _outputs(job, digest),
        "warnings": warnings,
    }
    (path := record_path(job)).parent.mkdir(parents=True, exist_ok=True)
    write_text(path, json.dumps(record, indent=1) + "\n")


def read_record(path: Path) -> dict[str, Any]:
    """Return a record, or an empty one if there is none that we can read."""
    try:
        record = json.loads(path.read_bytes())
        return record if record["format_version"] == FORMAT_VERSION else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def is_current(job: Any, digest: Digest = digest) -> bool:
    """Tell whether the job's outputs are what its present recipe made."""
    record = read_record(record_path(job))
    if not record or record.get("outputs") != _outputs(job, digest):
        return False
    return record.get("recipe") == recipe(job, digest)


def _outputs(job: Any, digest: Digest) -> dict[str, str | None]:
    return {Path(path).name: digest(str(path)) for path in job.output}


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
