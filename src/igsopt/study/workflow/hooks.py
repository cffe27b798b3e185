"""Where we change what Snakemake does, because none of its options does it.

Each hook wraps one method of this run's own objects, and passes other rules' jobs through. It fails
loudly if that name is gone. docs/architecture.md gives the reasons, and the tests cover all.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.persistence.file import FilePersistence

from igsopt.files.atomic import remove_partial_files
from igsopt.study.config import Study
from igsopt.study.workflow import guards, locks, records
from igsopt.study.workflow.costs import job_seconds
from igsopt.study.workflow.observer import Observer, PlannedJob
from igsopt.study.workflow.reasons import RecordedReason


@contextmanager
def refusing() -> Iterator[None]:
    """Stop the run with the message of a ValueError raised inside."""
    try:
        yield
    except ValueError as error:
        Observer.active.refused(str(error))
        raise WorkflowError(str(error)) from None


def install(workflow: Any, study: Study, rules: Iterable[Any]) -> None:
    """Look after the jobs of these rules. A workflow may import ours more than once."""
    if not workflow.is_main_process:
        return
    if not hasattr(workflow, "igsopt_run"):
        workflow.igsopt_run = _Run(workflow)
    for rule in rules:
        if rule.script and rule.log and "code" in dict(rule.params.items()):
            workflow.igsopt_run.studies[rule.name] = study


def _wrap(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """Replace a method by `replacement`, which gets the original as its first argument."""
    original = getattr(owner, name)
    setattr(owner, name, lambda *args, **kwargs: replacement(original, *args, **kwargs))


class _Run:
    """The hooks of one workflow. `studies` has the study of each of our rules, by its name."""

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        self.studies: dict[str, Study] = {}
        self._reasons: dict[Any, RecordedReason] = {}
        self._guarded: list[Any] | None = None
        _wrap(workflow, "_build_dag", self._build_dag)

    def _build_dag(self, build: Callable[[], None]) -> None:
        """This is the first moment at which the DAG exists, and it is still empty."""
        _wrap(self.workflow.dag, "reason", self._reason)
        _wrap(self.workflow.persistence, "lock", self._lock)
        build()

    def _reason(self, usual: Callable[[Any], Any], job: Any) -> Any:
        if job.rule.name not in self.studies:
            return usual(job)
        if job not in self._reasons:
            self._reasons[job] = RecordedReason(job)
        return self._reasons[job]

    @contextmanager
    def _lock(self, lock: Callable[[], Any]) -> Iterator[None]:
        """Surround the execution, which is all that happens under Snakemake's lock."""
        workflow, persistence = self.workflow, self.workflow.persistence
        _wrap(workflow.dag, "check_jobs", self._check_jobs)
        _lift_the_default_rate_limit(workflow)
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
                yield
                if workflow.touch:
                    for job in self._guarded or []:
                        records.touch(job)

    async def _check_jobs(self, check: Callable[[], Any]) -> None:
        """Snakemake calls this once it knows which jobs run, and again after each checkpoint."""
        await check()
        dag, is_first = self.workflow.dag, self._guarded is None
        self._guarded = self._guarded or []
        seen = set(self._guarded)
        by_study: dict[str, list[Any]] = {}
        for job in dag.jobs:
            if job.rule.name in self.studies and job not in seen:
                by_study.setdefault(str(job.log[0]).rpartition("/logs/")[0], []).append(job)
        for results, jobs in by_study.items():
            study = self.studies[jobs[0].rule.name]
            if is_first:
                for line in study.summary({job.wildcards.get("name") for job in jobs}):
                    Observer.active.say(line)
            # A module's `prefix` moves the study.
            figures = Path(results).with_name("figures").as_posix()
            needed = [job for job in jobs if dag.needrun(job)]
            self._guard(replace(study, results=results, figures=figures), needed, is_first)
            self._guarded += needed
        if is_first and not self.workflow.dryrun:
            jobs = [job for job in dag.jobs if not job.is_norun]
            Observer.active.planned([self._planned(job) for job in jobs])

    def _guard(self, study: Study, jobs: list[Any], is_first: bool) -> None:
        """Refuse jobs that would replace anything of anyone else's, and prepare for the others."""
        settings = self.workflow.dag_settings
        forces_everything = settings.forcetargets and not settings.targets
        if not (Observer.active.replaces_files or forces_everything):
            with refusing():
                guards.check_folder(study)
                guards.check_files(study, jobs, self._forced_files(jobs))
        if is_first:
            for message in guards.left_over(study):
                Observer.active.warn(message)
        if not self.workflow.dryrun:
            guards.claim_folder(study)
            for job in jobs:
                for path in [*job.output, records.record_path(job)]:
                    remove_partial_files(path)

    def _forced_files(self, jobs: list[Any]) -> set[Path]:
        """Return what `snakemake --force` names: files, and the outputs of rules."""
        settings = self.workflow.dag_settings
        targets = settings.targets if settings.forcetargets else []
        of_rules = [path for job in jobs if job.rule.name in targets for path in job.output]
        return {Path(path).absolute() for path in [*targets, *of_rules]}

    def _planned(self, job: Any) -> PlannedJob:
        outputs, needed = [str(path) for path in job.output], self.workflow.dag.needrun(job)
        if not (study := self.studies.get(job.rule.name)):
            return PlannedJob(job.jobid, job.rule.name, outputs, needed)
        log = str(job.log[0])
        return PlannedJob(
            number=job.jobid,
            name=log.rpartition("/logs/")[2].removesuffix(".log"),
            outputs=outputs,
            needed=needed,
            seconds=job_seconds(study, job.rule.name, job.wildcards_dict or {}),
            log=log,
            record=records.record_path(job),
        )


def _lift_the_default_rate_limit(workflow: Any) -> None:
    """Local jobs need none, and with one each finished job wakes the scheduler every second."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None


def _remove(lock_files: dict[str, str]) -> None:
    while lock_files:
        Path(lock_files.popitem()[1]).unlink(missing_ok=True)
