"""What `igsopt reproduce` shows of a run, in place of Snakemake's own output."""

import logging
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from snakemake.logging import logger

from igsopt.cli.progress import display
from igsopt.study.config import Study
from igsopt.study.workflow.job import logged_error, logged_notices, logged_progress
from igsopt.study.workflow.location import REFERENCE
from igsopt.study.workflow.observer import Observer, PlannedJob
from igsopt.study.workflow.records import read_record

_MOST_CELLS_SHOWN = 5


class RunDisplay(Observer, logging.Handler):
    """Follows a run through Snakemake's log events. Close `stack` when the run is over."""

    def __init__(self, config_file: Path | None, stream: TextIO, with_progress: bool) -> None:
        super().__init__()
        self.config_file, self.stream, self.with_progress = config_file, stream, with_progress
        self.stack = ExitStack()
        self.study: Study | None = None
        self.jobs: dict[int, PlannedJob] | None = None
        self.errors: list[str] = []
        self._started: set[int] = set()
        self._finished: set[int] = set()

    def say(self, line: str) -> None:
        print(line, file=self.stream, flush=True)

    def warn(self, message: str) -> None:
        self.say(f"warning: {message}")

    def refused(self, message: str) -> None:
        self.errors.append(message)
        raise SystemExit(1)  # Before Snakemake says the same with a traceback.

    def loaded(self, study: Study) -> None:
        self.study = study
        logger.addHandler(self)
        super().loaded(study)

    def planned(self, jobs: list[PlannedJob]) -> None:
        self.jobs = {job.number: job for job in jobs}
        seconds = {job.number: job.seconds for job in jobs if job.needed}
        total = sum(seconds.values())

        def share_done() -> float:
            finished, shares = self._finished.copy(), {}
            for number in (self._started | finished) & seconds.keys():
                shares[number] = 1 if number in finished else logged_progress(logs[number])
            for number in self._started - finished - announced:
                for notice in logged_notices(logs.get(number, "")):
                    announced.add(number)
                    self.say(notice)
            return sum(seconds[number] * share for number, share in shares.items()) / total

        announced: set[int] = set()
        logs = {job.number: job.log for job in jobs}
        if not seconds:
            print("Nothing to be done: every result is current.", flush=True)
        elif self.with_progress:
            label = f"Running {len(seconds)} job{'s' * (len(seconds) > 1)}"
            self.stack.enter_context(display(label, share_done, self.stream))

    def emit(self, record: logging.LogRecord) -> None:
        event, fields = str(getattr(record, "event", "")), vars(record)
        if event == "job_started":
            self._started |= set(fields["jobs"])
        elif event == "job_finished":
            self._finished.add(fields["job_id"])
        elif event == "job_error":
            job = (self.jobs or {}).get(fields["jobid"])
            if job and (cause := logged_error(job.log)):
                self.errors.append(f"{job.name} failed: {cause} (log: {job.log})")

    def show_warnings(self) -> None:
        """Print what the jobs warned of, also those that were current and did not run again."""
        raised: dict[str, list[str]] = {}
        for job in (self.jobs or {}).values():
            if job.record and (not job.needed or job.number in self._finished):
                for message in read_record(job.record).get("warnings", []):
                    raised.setdefault(message, []).append(job.name)
        for message, (first, *others) in raised.items():
            self.warn(f"{first}{f' and {len(others)} more' if others else ''}: {message}")

    def show_results(self) -> None:
        """Print where the figures are, and for the paper how they compare."""
        if not (self.study and self.jobs):
            return
        made = {path for job in self.jobs.values() for path in job.outputs}
        files = [Path(path) for path in self.study.figure_files if path in made]
        files = [path for path in files if path.exists()]  # --touch makes none.
        for stem in dict.fromkeys(path.stem for path in files):
            data, *shown = (path for path in files if path.stem == stem)
            first, *others = [*shown, data]
            also = ", ".join(path.suffix for path in others)
            print(f"{first} (also {also})" if others else first)
        tables = {path.name: path for path in files if path.suffix == ".csv"}
        if "claims.csv" in tables:
            from igsopt.reports.claims.report import tally
            from igsopt.reports.tables.files import read_csv

            print(f"The paper's claims: {tally(read_csv(tables['claims.csv']))}.")
        if self.study.is_paper and tables:
            _compare(self.study, list(tables))


def _compare(study: Study, tables: list[str]) -> None:
    from igsopt.reports.differences import differences
    from igsopt.study.changes import changed_tables

    on_purpose = {f"{name}.csv" for name in changed_tables(study)}
    if skipped := [name for name in tables if name in on_purpose]:
        print("Changed by your settings, so not compared:", ", ".join(skipped))
    if not (tables := [name for name in tables if name not in on_purpose]):
        return
    if not (moved := differences(Path(study.figures), REFERENCE, only=tables)):
        print(f"The tables ({len(tables)}) agree with the committed ones within tolerance.")
        return
    print(f"The tables differ from the committed ones in {len(moved):,} places, such as:")
    print(*(f"  {line}" for line in moved[:_MOST_CELLS_SHOWN]), sep="\n")
