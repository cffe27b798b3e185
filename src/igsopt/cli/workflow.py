"""`igsopt reproduce` and `igsopt init`."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Exit, Option

from igsopt.study.atomic import write_text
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
    arguments = list(context.args)
    if configfile:
        print(f"Figures go to {load_study(configfile).figures}/", file=sys.stderr)
        # Snakemake keeps only the last --config, so ours joins the user's.
        flags = [place for place, word in enumerate(arguments) if word in ("--config", "-C")]
        if not flags:
            arguments.append("--config")
        study = json.dumps(str(configfile.expanduser().resolve()), ensure_ascii=False)
        arguments.insert(flags[-1] + 1 if flags else len(arguments), f"study={study}")
    elif _DEFAULT_STUDY.exists():
        print(f"Running the paper. For yours, add --configfile {_DEFAULT_STUDY}", file=sys.stderr)
    for place, word in enumerate(arguments[1:], start=1):
        if (arguments[place - 1], word) == ("--profile", "slurm") and not Path(word).exists():
            arguments[place] = str(WORKFLOW / "workflow" / "profiles" / "slurm")

    command = [sys.executable, "-m", "snakemake", "--cores", cores]
    command += ["--snakefile", str(WORKFLOW / "Snakefile"), *arguments]
    if os.name == "posix":
        os.execv(sys.executable, command)  # Signals then reach Snakemake itself.
    raise Exit(subprocess.call(command))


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
