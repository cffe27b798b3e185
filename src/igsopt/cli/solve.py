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
from igsopt.methods.api import solve_all
from igsopt.methods.cases import Case
from igsopt.methods.choice import method_for, method_names, stages
from igsopt.model.design import Design
from igsopt.model.limits import warn_if_faint
from igsopt.model.objectives.registry import KEYWORDS, objective_class
from igsopt.results.export import FORMAT_VERSION, SUFFIXES, save_designs


def solve(
    reading: options.Reading,
    level: options.Level,
    using: options.Solving,
    posing: options.Posing,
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
      igsopt solve h.mat --axes rx,tx,antenna --serving 1,1,2,2 --weights equal --snr-db 10
    """
    for path in out or []:
        options.check_output(path, SUFFIXES, reading.file, force)
    channels = reading.read(quiet=as_json)
    network = channels.network(level.power, level.noise, reading.cells)
    warn_if_faint(network.typical_snr_db())
    posed = posing.of(network.users)
    case = Case.of(network, objective_class(posed))
    methods = using.methods or method_names(None, case)
    # The proven optimum says little by itself, and the stages before it run anyway.
    compared = stages("optimal", case) if methods == ["optimal"] else methods
    with solving():
        shown = solve_all(network, compared, using.settings, **posed)
    designs = {name: shown[name] for name in methods}
    for path in out or []:
        save_designs(path, designs)
    if as_json:
        print(json.dumps(_as_json(designs), allow_nan=False))
    else:
        _print_table(shown)
        if out:
            print("Saved", ", ".join(map(str, out)))


def _print_table(designs: dict[str, Design]) -> None:
    first = next(iter(designs.values()))
    objective, base = first.objective, first.value.mean()
    case = Case.of(first.network, objective)
    table = Table("method", box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for heading in (objective.heading, "bound", "lowest rate", "sum rate", "gain"):
        table.add_column(heading, justify="right")
    table.add_column("status")
    for name, design in designs.items():
        columns = design.value, design.bound, design.rates.min(axis=1), design.rates.sum(axis=1)
        gain = f"{design.value.mean() / base - 1:+.1%}" if base > 0 else ""
        table.add_row(name, *(f"{column.mean():#.5g}" for column in columns), gain, design.status)
    Console(width=max(Console().width, 100)).print(table)
    print(f"In {objective.unit}, averaged over draws.", objective.explanation)
    print("Each bound is proven, but not each for the same signals:")
    for name in designs:
        about = f"{name}: {method_for(name, case).about}"
        print(fill(about, 80, initial_indent="  ", subsequent_indent="    "))


def _as_json(designs: dict[str, Design]) -> dict[str, Any]:
    first = next(iter(designs.values()))
    network, arrays = first.network, ("value", "bound", "rates", "gap", "nodes")
    paired = np.array_equal(network.serving, np.arange(network.transmitters))
    return {
        "format_version": FORMAT_VERSION,
        "network": "broadcast" if network.broadcast else "interference" if paired else "cells",
        "draws": len(network.h),
        "users": network.users,
        "antennas": network.antennas,
        "rx_antennas": network.rx_antennas,
        "serving": (network.serving + 1).tolist(),
        **dict.fromkeys(KEYWORDS),
        **{name: array.tolist() for name, array in first.objective.take(0).arguments().items()},
        "methods": {
            name: {"mean_value": float(np.mean(design.value)), "solver": design.solver}
            | {key: getattr(design, key).tolist() for key in arrays}
            | {"status": design.status}
            for name, design in designs.items()
        },
    }
