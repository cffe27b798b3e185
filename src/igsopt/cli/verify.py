"""`igsopt verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from igsopt.cli.progress import solving
from igsopt.files.errors import reading
from igsopt.proofs import verify as checker
from igsopt.solvers import progress

EPILOG = f"The checker is one file that runs without igsopt: {checker.__file__}"


def verify(
    file: Annotated[Path, Argument(metavar="FILE", help="A proof from igsopt solve --proof.")],
) -> None:
    """Check a proof of a global optimum in exact arithmetic, and say what it proves.

    \b
    Example:
      igsopt solve h.csv --snr-db 10 --method optimal --proof proof.json
      igsopt verify proof.json
    """
    with solving("Checking"), reading(file):
        proven = checker.verify(file, progress.report)
    print(proven)
