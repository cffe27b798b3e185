"""Why one of our jobs runs: for what its record says, in place of dates and hidden metadata."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from snakemake.jobs import Reason

from igsopt.study.workflow import records


def _ignored(empty: type) -> property:
    """Return an attribute that stays empty, whatever Snakemake writes to it."""
    return property(lambda self: empty(), lambda self, value: None)


class RecordedReason(Reason):
    """Forcing, and a job upstream that runs, count as they do for any job."""

    updated_input = _ignored(set)
    input_changed = params_changed = code_changed = software_stack_changed = _ignored(bool)
    no_metadata = outdated_metadata = _ignored(bool)

    def __init__(self, job: Any) -> None:
        super().__init__()
        self.missing_output.update(path for path in job.output if not Path(path).exists())
        self.changes = [] if self.missing_output else records.changes(job)

    def get_names(self) -> Iterator[str]:
        yield from super().get_names()
        for change in self.changes:
            yield change.partition(":")[0].lower()

    def __str__(self) -> str:
        if self.forced or self.finished:
            return super().__str__()
        return "; ".join(filter(None, [super().__str__(), *self.changes]))

    def __bool__(self) -> bool:
        return super().__bool__() or (bool(self.changes) and not self.finished)
