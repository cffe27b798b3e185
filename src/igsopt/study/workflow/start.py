"""What happens when Snakemake reads the Snakefile."""

from typing import Any

from snakemake.exceptions import WorkflowError

from igsopt.study.config import Study, load_study
from igsopt.study.workflow.location import PAPER_CONFIG
from igsopt.study.workflow.recovery import clear_dead_run


def start_run(workflow: Any) -> Study:
    """Check the config before any job, and let the run pick up where a killed one stopped.

    The config is read here and not by `configfile:`, which would merge a user's experiments with
    the paper's and read 1e-6 as text.
    """
    overrides = dict(workflow.config_settings.config or {})
    files = list(workflow.config_settings.configfiles or [])
    # Snakemake fails on a UTF-16 --configfile, so `igsopt reproduce` passes the path this way.
    if "study" in overrides:
        files.append(overrides.pop("study"))
    if len(files) > 1:
        raise WorkflowError("give one config file, and change single keys with --config key=value")
    try:
        study = load_study(files[0] if files else PAPER_CONFIG, overrides)
    except ValueError as error:
        raise WorkflowError(str(error)) from None

    if workflow.is_main_process:
        clear_dead_run([study.results, study.figures])
    return study
