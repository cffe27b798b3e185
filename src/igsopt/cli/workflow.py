"""`igsopt reproduce` and `igsopt init`."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Exit, Option

from igsopt.files.atomic import write_text
from igsopt.study.workflow.location import WORKFLOW

_DEFAULT_STUDY = Path("study.yaml")


def reproduce(
    context: Context,
    cores: Annotated[str, Option("--cores", "-c", help="A number, or all.")] = "all",
    configfile: Annotated[Path | None, Option(help="Your study, in place of the paper's.")] = None,
) -> None:
    """Run the Snakemake workflow in this folder. Further arguments go to Snakemake.

    The paper goes to figures/ and results/, and your own study to studies/NAME/.

    \b
    Examples:
      igsopt reproduce --cores 4
      igsopt reproduce --cores 4 --configfile study.yaml
      igsopt reproduce --dry-run --config engine=cvxpy
      igsopt reproduce --profile slurm
    """
    from igsopt.study.config import load_study

    if cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise ValueError(f"--cores takes a positive number or all, not {cores!r}")
    if configfile:
        print(f"Figures go to {load_study(configfile).figures}/", file=sys.stderr)
    elif context.args and context.args[0].endswith((".yaml", ".yml")):
        raise ValueError(f"to run a config, write --configfile {context.args[0]}")
    elif _DEFAULT_STUDY.exists():
        print(f"Running the paper. For yours, add --configfile {_DEFAULT_STUDY}", file=sys.stderr)

    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--cores", cores, *snakemake_arguments(context.args, configfile)]
    if os.name == "posix":
        os.execv(sys.executable, command)  # Signals then reach Snakemake itself.
    raise Exit(subprocess.call(command))


def snakemake_arguments(given: list[str], configfile: Path | None) -> list[str]:
    """Add the user's study to their arguments, and spell out where `--profile slurm` is."""
    arguments: list[str] = []
    for word in given:
        joined = re.fullmatch(r"(--config|--profile)=(.*)|(-C)=?(.+)", word)
        for part in filter(None, joined.groups()) if joined else [word]:
            ours = [*arguments[-1:], part] == ["--profile", "slurm"] and not Path(part).exists()
            arguments.append(str(WORKFLOW / "workflow" / "profiles" / part) if ours else part)
    if configfile:
        # Snakemake keeps only the last --config, so ours joins the user's.
        flags = [place for place, word in enumerate(arguments) if word in ("--config", "-C")]
        if not flags:
            arguments.append("--config")
        study = json.dumps(str(configfile.expanduser().resolve()), ensure_ascii=False)
        arguments.insert(flags[-1] + 1 if flags else len(arguments), f"study={study}")
    return arguments


def init(
    path: Annotated[Path, Argument(help="The file to write.")] = _DEFAULT_STUDY,
) -> None:
    """Write a commented config for a study of your own.

    \b
    Examples:
      igsopt init
      igsopt init rician.yaml
    """
    if path.exists():
        raise ValueError(f"{path} exists already; give another name")
    if not path.parent.is_dir():
        raise ValueError(f"the folder {path.parent} does not exist")
    write_text(path, (WORKFLOW / "config" / "examples" / "starter.yaml").read_text())
    command = shlex.join(["igsopt", "reproduce", "--configfile", str(path)])
    print(f"Wrote {path}. Edit it, then run: {command}")
