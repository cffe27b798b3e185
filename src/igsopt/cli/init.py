"""`igsopt init`."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument

from igsopt.files.atomic import write_text
from igsopt.study.workflow.location import WORKFLOW

DEFAULT_STUDY = Path("study.yaml")


def init(
    path: Annotated[Path, Argument(help="The file to write.")] = DEFAULT_STUDY,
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
