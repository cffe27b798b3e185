"""The frame around each rule's script."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

log = logging.getLogger("igsopt")


@contextmanager
def snakemake_job(namespace: dict[str, Any]) -> Iterator[Any]:
    """Yield the job that Snakemake put in a script's globals, with logging to its log file."""
    job = namespace["snakemake"]
    warnings = logging.StreamHandler()
    warnings.setLevel(logging.WARNING)
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(message)s",
        handlers=[logging.FileHandler(job.log[0], "w", encoding="utf-8"), warnings],
        force=True,
    )
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    try:
        yield job
    except Exception as error:
        log.info("the job failed", exc_info=True)
        log.error("%s: %s", type(error).__name__, error)
        sys.exit(1)
    log.info("wrote %s", ", ".join(job.output))
