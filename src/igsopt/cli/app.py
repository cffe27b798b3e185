"""The command's entry point: every failure becomes one line and a non-zero exit."""

import sys
import warnings
from importlib import metadata
from typing import Annotated

import typer

from igsopt.cli.figures import region, sweep
from igsopt.cli.init import init
from igsopt.cli.options import with_option_groups
from igsopt.cli.reproduce import PassingCommand, reproduce
from igsopt.cli.solve import solve

INTERRUPTED = 130

app = typer.Typer(
    help="Design improper Gaussian signals for multi-antenna interference and broadcast channels.",
    epilog="Example: igsopt solve channels.mat --snr-db 10",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (solve, region, sweep):
    app.command()(with_option_groups(command))
app.command()(init)
app.command(cls=PassingCommand)(reproduce)


def _print_version(asked: bool) -> None:
    if asked:
        print("igsopt", metadata.version("igsopt"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line."""
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        status = app(sys.argv[1:] or ["--help"], "igsopt", standalone_mode=False)
    except (ValueError, OSError, MemoryError) as error:
        status = _fail(str(error) or "out of memory", 1)
    except (typer.Abort, KeyboardInterrupt):
        status = INTERRUPTED
    except Exception as error:
        # Typer's usage errors have this method, and no public base class.
        if not hasattr(error, "format_message"):
            raise
        status = _fail(error.format_message(), 2)
    if status == INTERRUPTED:  # Typer turns Ctrl-C into this status, without a word.
        print("interrupted", file=sys.stderr)
    sys.exit(status)


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return status
