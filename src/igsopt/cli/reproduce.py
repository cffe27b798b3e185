"""`igsopt reproduce`: Snakemake, run in this process, behind a short display."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import islice
from pathlib import Path
from typing import IO, Annotated, Any, TextIO

from typer import Context, Exit, Option
from typer.core import TyperCommand

from igsopt.cli.ctrl_c import noting_ctrl_c
from igsopt.cli.init import DEFAULT_STUDY
from igsopt.solvers.cores import usable_cores
from igsopt.study.workflow.job import collect_garbage_rarely
from igsopt.study.workflow.location import SNAKEFILE, STATE, WORKFLOW

_MOST_LINES_SHOWN = 25
_END_OF_BANNER = "Building DAG of jobs...\n"


class PassingCommand(TyperCommand):
    """Parses only its own options. The parser would drop `--`, and find -c inside -Cengine=x."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ours, ctx.meta["passed"] = split_arguments(args)
        return super().parse_args(ctx, ours)


def split_arguments(given: list[str]) -> tuple[list[str], list[str]]:
    """Return the options of `reproduce`, and all else as it was typed."""
    ours: list[str] = []
    passed: list[str] = []
    words = iter(given)
    for word in words:
        if word == "--":
            passed += [word, *words]
        elif word in ("--cores", "-c", "--configfile"):
            ours += [word, *islice(words, 1)]
        elif re.fullmatch(r"--(cores|configfile)=.*|-c.+|--(verbose|force|help)", word, re.DOTALL):
            ours.append(word)
        else:
            passed += word.split("=", 1) if word.startswith("--profile=") else [word]
    return ours, passed


def reproduce(
    context: Context,
    cores: Annotated[str, Option("--cores", "-c", help="A number, or all.")] = "all",
    configfile: Annotated[Path | None, Option(help="Your study, in place of the paper's.")] = None,
    verbose: Annotated[bool, Option("--verbose", help="Show Snakemake's own output.")] = False,
    force: Annotated[
        bool, Option("--force", help="Let the jobs that run replace your own files.")
    ] = False,
) -> None:
    """Run the Snakemake workflow in this folder. Further arguments go to Snakemake.

    The paper goes to figures/ and results/, and your own study to studies/NAME/.

    \b
    Examples:
      igsopt reproduce --cores 4
      igsopt reproduce --cores 4 --configfile study.yaml
      igsopt reproduce figures/maxmin_k3_m2.pdf
      igsopt reproduce --dry-run --config engine=cvxpy
      igsopt reproduce --profile slurm
    """
    passed = context.meta["passed"]
    if cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise ValueError(f"--cores takes a positive number or all, not {cores!r}")
    if configfile:
        if not configfile.expanduser().exists():
            raise ValueError(f"{configfile}: no such file")
        configfile = configfile.expanduser().resolve()
    elif passed and passed[0].endswith((".yaml", ".yml")):
        raise ValueError(f"to run a config, write --configfile {passed[0]}")
    elif DEFAULT_STUDY.exists():
        print(f"Running the paper. For yours, add --configfile {DEFAULT_STUDY}", file=sys.stderr)

    collect_garbage_rarely()
    _keep_caches_writable()
    # Named, because Snakemake would prefer a `default` or a `profiles/default` in this folder.
    profile = WORKFLOW / "profiles" / "default" / "config.yaml"
    arguments = ["--snakefile", str(SNAKEFILE), "--workflow-profile", str(profile)]
    arguments += ["--cores", str(usable_cores()) if cores == "all" else cores]
    _run([*arguments, *_with_our_slurm_profile(passed)], configfile, verbose, force)


def _with_our_slurm_profile(words: list[str]) -> list[str]:
    ours = str(WORKFLOW / "workflow" / "profiles" / "slurm")
    own_profile = Path("slurm").is_file() or any(Path("slurm").glob("*.yaml"))
    return [
        ours if (before, word) == ("--profile", "slurm") and not own_profile else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _keep_caches_writable() -> None:
    """Snakemake stops, and Matplotlib warns in every job, if HOME is read-only."""
    for variable, usual in ("XDG_CACHE_HOME", "~/.cache"), ("XDG_CONFIG_HOME", "~/.config"):
        folder = Path(os.environ.get(variable) or usual).expanduser()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            # Site profiles are found through XDG_CONFIG_HOME, so that stays as it is.
            name = "MPLCONFIGDIR" if "CONFIG" in variable else variable
            os.environ[name] = str((STATE / "cache").resolve())


def _run(arguments: list[str], configfile: Path | None, verbose: bool, force: bool) -> None:
    from snakemake.cli import main as snakemake

    from igsopt.cli.run_display import RunDisplay
    from igsopt.study.workflow.observer import Observer

    status: Any = 0
    # Snakemake gets all the time that it needs to end its jobs, which it then reports as failed.
    with tempfile.TemporaryFile("w+", errors="replace") as hidden, noting_ctrl_c() as presses:
        with nullcontext(sys.stderr) if verbose else _stderr_to(hidden) as stream:
            Observer.active = shown = RunDisplay(configfile, stream, with_progress=not verbose)
            shown.replaces_files = force
            with shown.stack:
                try:
                    snakemake(arguments)
                except SystemExit as exit_:
                    status = exit_.code
            if presses:
                raise KeyboardInterrupt
            shown.show_warnings()
        hidden.seek(0)
        lines = hidden.read().rpartition(_END_OF_BANNER)[2].splitlines(keepends=True)

    if shown.errors:
        print(*(f"error: {message}" for message in shown.errors), sep="\n", file=sys.stderr)
    elif status or shown.jobs is None:
        # We cannot explain this failure, or Snakemake was asked for something other than a run.
        sys.stderr.writelines(lines if shown.jobs is None else lines[-_MOST_LINES_SHOWN:])
    else:
        shown.show_results()
    raise Exit(status or 0)


@contextmanager
def _stderr_to(hidden: IO[str]) -> Iterator[TextIO]:
    """Send our standard error, and that of the jobs, to `hidden`. Yield the real one."""
    sys.stderr.flush()
    with os.fdopen(os.dup(2), "w", errors="backslashreplace") as real:
        os.dup2(hidden.fileno(), 2)
        try:
            yield real
        finally:
            sys.stderr.flush()
            os.dup2(real.fileno(), 2)
