"""`igsopt solve`."""

import json
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from typer import Option

from igsopt.cli import options
from igsopt.cli.progress import pieces
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.api import solve_all
from igsopt.methods.problem import Settings
from igsopt.model.design import Design
from igsopt.model.networks import network_class
from igsopt.results.export import FORMAT_VERSION, SUFFIXES, join_designs, save_designs


def solve(
    file: options.File,
    snr_db: options.SnrDb = None,
    power_dbm: options.PowerDbm = None,
    noise_dbm: options.NoiseDbm = None,
    methods: options.Methods = None,
    profile: Annotated[
        str | None, Option(help="Each user's share of the rate, such as 1,3.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON, with every draw's rates.")] = False,
    out: Annotated[
        list[Path] | None, Option(help="Save the designs as .csv, .npz or .mat. Repeatable.")
    ] = None,
    broadcast: options.Broadcast = False,
    variable: options.Variable = None,
    axes: options.Axes = None,
    conjugate: options.Conjugate = False,
    engine: options.Engine = "batched",
    solver: options.Solver = None,
    seed: options.Seed = 0,
    effort: options.Effort = 1.0,
) -> None:
    """Compare the methods on your channels, and save their precoders.

    \b
    Examples:
      igsopt solve h.npy --snr-db 10
      igsopt solve h.mat --variable H --axes rx,tx,antenna,draw --snr-db 10 --out designs.mat
      igsopt solve h.csv --power-dbm 23 --noise-dbm -94 --method joint --profile 1,3 --json
    """
    power, noise = options.power_and_noise(snr_db, power_dbm, noise_dbm)
    names, settings = options.method_names(methods), Settings(engine, solver, seed, effort=effort)
    shares = None if profile is None else _parse_profile(profile)
    for path in out or []:
        options.check_output(path, SUFFIXES, file)
    channels = options.read_channels(file, variable, axes, conjugate, broadcast, quiet=as_json)
    options.warn_if_faint(channels, power / noise)
    build = network_class(channels.broadcast)
    network = build(channels.h, power, noise)

    parts = [
        solve_all(build(channels.h[piece], power, noise), names, shares, settings)
        for piece in pieces(len(channels.h))
    ]
    designs = {name: join_designs(network, [part[name] for part in parts]) for name in names}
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
