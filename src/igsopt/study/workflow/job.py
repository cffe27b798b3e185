"""The frame around each rule's script: its log, its progress and its record."""

import atexit
import gc
import logging
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from igsopt.solvers.progress import watch
from igsopt.study.workflow.records import recipe, record_path, write_record

log = logging.getLogger("igsopt")
files_that_ran: dict[str, str | None] = {}
"""A script adds the user's code here, which is known only once it has run."""


class _Warnings(logging.Handler):
    """Collects what any library warns of, but for notices that hold only while the job runs."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if message not in self.messages and not hasattr(record, "passing"):
            self.messages.append(message)


def collect_garbage_rarely() -> None:
    """Collecting among libraries' objects, as they load and at exit, is a third of a short job."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


@contextmanager
def snakemake_job(namespace: dict[str, Any]) -> Iterator[Any]:
    """Yield the job that Snakemake put in a script's globals."""
    collect_garbage_rarely()
    job, shown, collected, percent = namespace["snakemake"], logging.StreamHandler(), _Warnings(), 0
    shown.setLevel(logging.WARNING)
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(message)s",
        handlers=[logging.FileHandler(job.log[0], "w", encoding="utf-8"), shown, collected],
        force=True,
    )
    warnings.showwarning = lambda message, *_, **__: log.warning("%s", message)
    log.setLevel(logging.INFO)

    def log_progress(share: float) -> None:
        nonlocal percent
        if int(100 * share) > percent:
            log.info("%d%% done", percent := int(100 * share))

    try:
        record_path(job).unlink(missing_ok=True)
        made_from = recipe(job)
        with watch(log_progress):
            yield job
        write_record(job, made_from, collected.messages, files_that_ran)
    except Exception as error:
        log.info("the job failed", exc_info=True)
        log.error("%s: %s", type(error).__name__, error)
        sys.exit(1)
    log.info("wrote %s", ", ".join(job.output))


def logged_progress(path: str) -> float:
    """Return the share that a running job has done, from its log."""
    return int(["0", *re.findall(r" INFO (\d+)% done", _read(path))][-1]) / 100


def logged_notices(path: str) -> list[str]:
    """Return what a running job has said of a wait, from its log."""
    return re.findall(r" WARNING (Compiling .*)", _read(path))


def logged_error(path: str) -> str | None:
    """Return why a job failed, from its log."""
    found = re.search(
        r"^[\d :,-]+ ERROR (?:ValueError: )?(.*)", _read(path), re.MULTILINE | re.DOTALL
    )
    return found[1].strip() if found else None


def _read(path: str) -> str:
    try:
        return Path(path).read_text("utf-8", "replace")
    except OSError:
        return ""
