"""The commands, and the options that come before them."""

from importlib import metadata
from typing import Annotated

import typer

from igsopt.cli.figures import cdf, region, sweep
from igsopt.cli.init import init
from igsopt.cli.options import with_option_groups
from igsopt.cli.reproduce import PassingCommand, reproduce
from igsopt.cli.solve import solve
from igsopt.cli.verify import EPILOG, verify

app = typer.Typer(
    help="Design improper Gaussian signals for multi-antenna interference and broadcast channels.",
    epilog="Example: igsopt solve channels.mat --snr-db 10",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (solve, region, sweep, cdf):
    app.command()(with_option_groups(command))
app.command(epilog=EPILOG)(verify)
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
