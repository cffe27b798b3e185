"""`igsopt solve`."""

import json
from pathlib import Path
from textwrap import fill
from typing import Annotated, Any

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from typer import Option

from igsopt.cli import options
from igsopt.cli.progress import solving
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.api import solve_all
from igsopt.methods.registry import METHODS
from igsopt.model.design import Design
from igsopt.model.networks import warn_if_faint
from igsopt.results.export import FORMAT_VERSION, SUFFIXES, save_designs


def solve(
    reading: options.Reading,
    level: options.Level,
    using: options.Solving,
    profile: Annotated[
        str | None, Option(help="Each user's share of the rate, such as 1,3.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON, with every draw's rates.")] = False,
    out: Annotated[
        list[Path] | None, Option(help="Save the designs as .csv, .npz or .mat. Repeatable.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Compare the methods on your channels, and save their precoders.

    \b
    Examples:
      igsopt solve h.npy --snr-db 10
      igsopt solve h.mat --variable H --axes rx,tx,antenna,draw --snr-db 10 --out designs.mat
      igsopt solve h.csv --power-dbm 23 --noise-dbm -94 --method joint --profile 1,3 --json
    """
    shares = None if profile is None else _parse_profile(profile)
    for path in out or []:
        options.check_output(path, SUFFIXES, reading.file, force)
    channels = reading.read(quiet=as_json)
    network = channels.network(level.power, level.noise)
    warn_if_faint(network.strongest_link_db)
    with solving():
        designs = solve_all(network, using.methods, shares, using.settings)
    for path in out or []:
        save_designs(path, designs)
    if as_json:
        print(json.dumps(_as_json(designs), allow_nan=False))
    else:
        _print_table(designs)
        if out:
            print("Saved", ", ".join(map(str, out)))


def _parse_profile(text: str) -> list[float]:
    try:
        return parse_numbers(text.replace(":", ","))
    except ValueError:
        raise ValueError(
            f"--profile takes a share for each user, such as 1,3; not {text!r}"
        ) from None


def _print_table(designs: dict[str, Design]) -> None:
    table = Table("method", box=box.SIMPLE_HEAD, show_edge=False)
    for heading in ("value R", "bound", "lowest rate", "sum rate", "gain"):
        table.add_column(heading, justify="right")
    base = next(iter(designs.values())).value.mean()
    for name, design in designs.items():
        columns = design.value, design.bound, design.rates.min(axis=1), design.rates.sum(axis=1)
        gain = f"{design.value.mean() / base - 1:+.1%}" if base > 0 else ""
        table.add_row(name, *(f"{column.mean():#.5g}" for column in columns), gain)
    Console().print(table)
    print("In bit/s/Hz, averaged over draws. User k gets at least its share of R.")
    print("Each bound is proven only for the signals that its method allows.")
    for name in designs:
        print(
            fill(
                f"{name}: {METHODS[name].about}", 80, initial_indent="  ", subsequent_indent="    "
            )
        )


def _as_json(designs: dict[str, Design]) -> dict[str, Any]:
    first = next(iter(designs.values()))
    network = first.network
    return {
        "format_version": FORMAT_VERSION,
        "network": "broadcast" if network.broadcast else "interference",
        "draws": len(network.h),
        "users": network.users,
        "antennas": network.antennas,
        "profile": first.profile[0].tolist(),
        "methods": {
            name: {"mean_value": float(np.mean(design.value)), "solver": design.solver}
            | {key: getattr(design, key).tolist() for key in ("value", "bound", "rates", "gap")}
            for name, design in designs.items()
        },
    }
