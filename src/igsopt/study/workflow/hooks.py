"""Where we change what Snakemake does. Its options offer none of this, so this uses its internals.

Each hook fails loudly if the name that it replaces is gone, and tests/workflow/ covers them all.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.jobs import Job
from snakemake.persistence.file import FilePersistence

from igsopt.files.atomic import remove_partial_files
from igsopt.study.config import Study
from igsopt.study.workflow import guards, locks, records
from igsopt.study.workflow.costs import job_seconds
from igsopt.study.workflow.observer import Observer, PlannedJob


@contextmanager
def refusing() -> Iterator[None]:
    """Stop the run with the message of a ValueError raised inside."""
    try:
        yield
    except ValueError as error:
        Observer.active.refused(str(error))
        raise WorkflowError(str(error)) from None


def install(workflow: Any, study: Study) -> None:
    """Hook into the main process, at the moment when its DAG exists but is still empty."""

    def build_dag(original: Callable[[], None]) -> None:
        _rerun_by_records(workflow)
        _wrap(workflow.persistence, "lock", lambda lock: _guarded(workflow, study, lock))
        original()

    _wrap(workflow, "_build_dag", build_dag)


def _wrap(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """Replace a method by `replacement`, which gets the original as its first argument."""
    original = getattr(owner, name)
    setattr(owner, name, lambda *args, **kwargs: replacement(original, *args, **kwargs))


def _rerun_by_records(workflow: Any) -> None:
    """Force each job that its record does not show to be current, and ignore dates."""

    async def no_date(job: Job) -> None:
        return None

    async def update_needrun(original: Callable[..., Any], **options: bool) -> None:
        digest = cache(records.digest)
        for job in workflow.dag.jobs if options.get("create_inventory") else ():
            if job.output and not records.is_current(job, digest):
                workflow.dag.forcefiles.update(job.output)
        await original(**options)

    Job.output_mintime = Job.output_mintime.getter(no_date)
    workflow.dag_settings.rerun_triggers = frozenset()
    workflow.dag_settings.force_incomplete = True  # Carry on after a kill.
    _wrap(workflow.dag, "update_needrun", update_needrun)


@contextmanager
def _guarded(workflow: Any, study: Study, lock: Callable[[], Any]) -> Iterator[None]:
    """Take Snakemake's lock for a run that would replace nothing of anyone else's."""
    dag, persistence = workflow.dag, workflow.persistence
    jobs = [job for job in dag.jobs if job.output]
    needed = [job for job in jobs if dag.needrun(job)]
    if not workflow.dag_settings.forcetargets:  # That is --force.
        with refusing():
            guards.check_folder(study)
            guards.check_files(study, needed)
    for message in guards.left_over(study):
        Observer.active.warn(message)
    locks.clear_dead_runs()

    own_locks = {}
    if isinstance(persistence, FilePersistence):
        own_locks = persistence._lockfile
        # Snakemake would read a { in this path as a wildcard,
        persistence._lockdir = os.path.relpath(persistence._lockdir)
        # and would end by deleting the locks of every workflow in this folder.
        _wrap(persistence, "unlock", lambda _: _remove(own_locks))
    with lock():
        if workflow.dryrun:
            yield
            return
        with locks.noted(own_locks.values()):
            guards.claim_folder(study)
            for job in needed:
                for path in [*job.output, records.record_path(job)]:
                    remove_partial_files(path)
            Observer.active.planned([_planned(study, job, dag.needrun(job)) for job in jobs])
            yield


def _remove(lock_files: dict[str, str]) -> None:
    while lock_files:
        Path(lock_files.popitem()[1]).unlink(missing_ok=True)


def _planned(study: Study, job: Job, needed: bool) -> PlannedJob:
    log = str(job.log[0])
    return PlannedJob(
        number=job.jobid,
        name=log.removeprefix(f"{study.results}/logs/").removesuffix(".log"),
        log=log,
        record=records.record_path(job),
        outputs=[str(path) for path in job.output],
        needed=needed,
        seconds=job_seconds(study, job.rule.name, job.wildcards_dict or {}),
    )
