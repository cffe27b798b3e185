"""Who is told about a run: Snakemake's own log, or the display of `igsopt reproduce`."""

from dataclasses import dataclass
from pathlib import Path

from snakemake.logging import logger

from igsopt.study.config import Study


@dataclass(frozen=True)
class PlannedJob:
    """One job of the run, whether it is `needed` or already current."""

    number: int
    name: str  # such as region_h1/plot
    outputs: list[str]
    needed: bool
    seconds: float = 1.0  # a guess
    log: str = ""  # A job of the user's own rule has neither of these two.
    record: Path | None = None


class Observer:
    """Plain `snakemake`. `igsopt reproduce` puts a subclass in `Observer.active`."""

    active: "Observer"
    config_file: Path | None = None
    replaces_files = False  # also those that are not ours

    def say(self, line: str) -> None:
        """Tell what the run reads or solves."""
        logger.info(line)

    def warn(self, message: str) -> None:
        """The config, or the study's folder, deserves a warning."""
        logger.warning(f"warning: {message}")

    def refused(self, message: str) -> None:
        """The run stops before any job."""

    def loaded(self, study: Study) -> None:
        """The config is good."""
        self.say(study.heading)

    def planned(self, jobs: list[PlannedJob]) -> None:
        """The jobs are about to run. A dry run does not get here."""


Observer.active = Observer()
