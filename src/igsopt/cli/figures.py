"""`igsopt region` and `igsopt sweep`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

from igsopt.cli import options
from igsopt.cli.progress import pieces
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.api import solve_all
from igsopt.methods.problem import Settings
from igsopt.model.networks import network_class
from igsopt.results.grid import Grid, place_on_grid, two_user_profiles

_SUFFIXES = (".pdf", ".png", ".svg", ".csv")
Out = Annotated[list[Path], Option(help="A .pdf, .png or .svg figure, or .csv data. Repeatable.")]
Title = Annotated[str | None, Option(help="Text above the figure.")]


def region(
    file: options.File,
    out: Out = [Path("region.pdf")],  # noqa: B006
    snr_db: options.SnrDb = None,
    power_dbm: options.PowerDbm = None,
    noise_dbm: options.NoiseDbm = None,
    methods: options.Methods = None,
    draw: Annotated[int, Option(min=1, help="Which draw of the file, counted from 1.")] = 1,
    profiles: Annotated[int, Option(min=2, max=401, help="Points on each boundary.")] = 81,
    time_sharing: Annotated[bool, Option("--time-sharing", help="Add the convex hulls.")] = False,
    title: Title = None,
    broadcast: options.Broadcast = False,
    variable: options.Variable = None,
    axes: options.Axes = None,
    conjugate: options.Conjugate = False,
    engine: options.Engine = "batched",
    solver: options.Solver = None,
    seed: options.Seed = 0,
    effort: options.Effort = 1.0,
) -> None:
    """Plot the rate region of a two-user channel. A broadcast channel also gets its capacity.

    \b
    Examples:
      igsopt region h.csv --snr-db 10 --out region.pdf
      igsopt region h.npy --broadcast --draw 7 --snr-db 10 --time-sharing --out r.png --out r.csv
    """
    from igsopt.reports.plots.curves import plot_region
    from igsopt.reports.tables.rates import region_table

    power, noise = options.power_and_noise(snr_db, power_dbm, noise_dbm)
    names, settings = options.method_names(methods), Settings(engine, solver, seed, effort=effort)
    for path in out:
        options.check_output(path, _SUFFIXES, file)
    channels = options.read_channels(file, variable, axes, conjugate, broadcast)
    draws, users = channels.h.shape[:2]
    if users != 2:
        raise ValueError(f"a region needs 2 users, and {file} has {users}; try igsopt sweep")
    if draw > draws:
        raise ValueError(f"--draw {draw}: {file} has only {draws}")
    if draws > 1:
        print(f"Plotting draw {draw}; --draw picks another.")
    options.warn_if_faint(channels, power / noise)

    network = network_class(channels.broadcast)(channels.h[draw - 1], power, noise)
    shares = np.array(two_user_profiles(profiles))
    values = _values(profiles, lambda piece: solve_all(network, names, shares[piece], settings))
    table = region_table(network, shares, values, names if time_sharing else [], capacity=True)
    _save(table, plot_region, out, title)


def sweep(
    file: options.File,
    snr_db: Annotated[str, Option(help="start:step:stop, or a list such as 0,10,20.")] = "0:5:40",
    out: Out = [Path("maxmin.pdf")],  # noqa: B006
    methods: options.Methods = None,
    title: Title = None,
    broadcast: options.Broadcast = False,
    variable: options.Variable = None,
    axes: options.Axes = None,
    conjugate: options.Conjugate = False,
    engine: options.Engine = "batched",
    solver: options.Solver = None,
    seed: options.Seed = 0,
    effort: options.Effort = 1.0,
) -> None:
    """Plot the max-min rate against the SNR, averaged over the file's draws.

    \b
    Examples:
      igsopt sweep h.npy --snr-db 0:5:40 --out maxmin.pdf
      igsopt sweep h.mat --snr-db 0,10,20 --method proper,joint --out m.pdf --out m.csv
    """
    from igsopt.reports.plots.curves import plot_averages
    from igsopt.reports.tables.rates import average_table

    snrs = sorted(set(parse_numbers(snr_db)))
    loudest = max(options.linear(snr, "--snr-db") for snr in snrs)
    names, settings = options.method_names(methods), Settings(engine, solver, seed, effort=effort)
    for path in out:
        options.check_output(path, _SUFFIXES, file)
    channels = options.read_channels(file, variable, axes, conjugate, broadcast)
    options.warn_if_faint(channels, loudest)
    network_class(channels.broadcast)(channels.h, loudest)  # Any limit is met before the work.
    grid = Grid(sizes=[], broadcast=channels.broadcast, snr_db=snrs, profiles=None)

    def solve_piece(piece: slice) -> dict[str, Any]:
        network, shares = place_on_grid(channels.h[piece], grid)
        return solve_all(network, names, shares, settings)

    values, users = _values(len(channels.h), solve_piece), channels.h.shape[1]
    table = average_table("snr_db", snrs, {name: values[name][..., 0] / users for name in names})
    means = table.pivot(index="snr_db", columns="method", values="mean")[names]
    print("Average max-min rate in bit/s/Hz:")
    print(means.reset_index().to_string(index=False, float_format="{:.4g}".format))
    _save(table, plot_averages, out, title)


def _values(count: int, solve_piece: Callable[[slice], dict[str, Any]]) -> dict[str, np.ndarray]:
    parts = [{name: d.value for name, d in solve_piece(piece).items()} for piece in pieces(count)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _save(table: Any, plot: Callable[..., None], paths: list[Path], title: str | None) -> None:
    from igsopt.reports.tables.files import write_csv

    data = [path for path in paths if path.suffix.lower() == ".csv"]
    for path in data:
        write_csv(path, table)
    plot(table, [path for path in paths if path not in data], {}, title)
    print("Saved", ", ".join(map(str, paths)))
