"""`igsopt region`, `igsopt sweep` and `igsopt cdf`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from igsopt.cli import options
from igsopt.cli.progress import solving
from igsopt.comparisons.cdf import cdf as cdf_table
from igsopt.comparisons.region import region as region_table
from igsopt.comparisons.sweep import sweep as sweep_table
from igsopt.files.atomic import write_text
from igsopt.files.number_lists import parse_numbers
from igsopt.methods.choice import as_entries, check_labelled, curve_name
from igsopt.model.objectives.registry import objective_class
from igsopt.model.scaling import as_levels
from igsopt.reports.captions import (
    TRUSTS,
    Captions,
    averaged_quantity,
    statuses_of,
    trusting_methods,
)
from igsopt.reports.tables.api import typeset

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".pdf", ".png", ".svg", ".csv")
_TABLES = {".tex": "latex", ".md": "markdown"}
Out = Annotated[list[Path], Option(help="A .pdf, .png or .svg figure, or .csv data. Repeatable.")]


def region(
    reading: options.Reading,
    level: options.Level,
    using: options.Solving,
    wording: options.Wording,
    out: Out = [Path("region.pdf")],  # noqa: B006
    draw: Annotated[int, Option(min=1, help="Which draw of the file, counted from 1.")] = 1,
    profiles: Annotated[int, Option(min=2, max=401, help="Points on each boundary.")] = 81,
    time_sharing: Annotated[bool, Option("--time-sharing", help="Add the convex hulls.")] = False,
    outer_bound: Annotated[
        bool, Option("--outer-bound", help="Add the proven outer bound.")
    ] = False,
    force: options.Force = False,
) -> None:
    """Plot the rate region of a two-user channel. A broadcast channel also gets its capacity.

    \b
    Examples:
      igsopt region h.csv --snr-db 10 --out region.pdf
      igsopt region h.npy --broadcast --draw 7 --snr-db 10 --time-sharing --out r.png --out r.csv
    """
    _check(out, reading, using, wording, force)
    power, noise = level.power_and_noise(reading)
    channels = reading.read()
    chosen = reading.one_draw(channels, draw)
    if len(channels.h) > 1:
        print(f"Plotting draw {draw} of {len(channels.h)}; --draw picks another.")
    network = reading.network(channels, power, noise, chosen)
    with solving():
        table = region_table(
            network,
            using.methods,
            profiles,
            time_sharing=time_sharing,
            outer_bound=outer_bound,
            **vars(using.settings),
        )
    _save(table, out, wording.captions)


def sweep(
    reading: options.Reading,
    using: options.Solving,
    goal: options.GoalAtEqualShares,
    wording: options.Wording,
    snr_db: Annotated[
        str | None, Option(help="start:step:stop, or a list such as 0,10,20.  [default: 0:5:40]")
    ] = None,
    power_dbm: Annotated[str | None, Option(help="Transmit powers, with --noise-dbm.")] = None,
    noise_dbm: options.NoiseDbm = None,
    capacity: Annotated[
        bool, Option("--capacity", help="Add the capacity of a broadcast channel.")
    ] = False,
    against: Annotated[
        list[str] | None, Option(help="A method over which each one's advantage is given.")
    ] = None,
    timed: Annotated[
        bool, Option("--timed", help="Measure each method's seconds a draw, on one thread.")
    ] = False,
    band: Annotated[
        bool | None,
        Option(help="Shade the 95% intervals, or omit them. Over 3 curves get bars."),
    ] = None,
    out: Annotated[
        list[Path],
        Option(help="A .pdf, .png or .svg figure, a .tex or .md table, or .csv data. Repeatable."),
    ] = [Path("maxmin.pdf")],  # noqa: B006
    force: options.Force = False,
) -> None:
    """Plot the max-min rate or another objective against the SNR, averaged over the file's draws.

    \b
    Examples:
      igsopt sweep h.npy --snr-db 0:5:40 --out maxmin.pdf
      igsopt sweep h.mat --snr-db 0,10,20 --method proper,joint --out m.pdf --out m.csv
      igsopt sweep h.npy --power-dbm 0:5:30 --noise-dbm -94 --label joint=Proposed
      igsopt sweep h.npy --broadcast --method rzf,mine.py:mine --against rzf --timed --out t.tex
    """
    snrs, powers = (None if text is None else parse_numbers(text) for text in (snr_db, power_dbm))
    if (snrs, powers, noise_dbm) != (None, None, None):
        as_levels(snrs, powers, noise_dbm, options.LEVEL_FLAGS)
    _check(out, reading, using, wording, force, (*_SUFFIXES, *_TABLES))
    network = reading.network(reading.read(), 1.0, 1.0)
    with solving():
        table = sweep_table(
            network,
            snrs,
            using.methods,
            power_dbm=powers,
            noise_dbm=noise_dbm,
            capacity=capacity,
            against=against,
            timed=timed,
            **goal.of(noise_dbm is not None),
            **vars(using.settings),
        )
    axis = "snr_db" if powers is None else "power_dbm"
    headings = {"mean": f"Average {averaged_quantity(table)}:"}
    if "met" in table:
        headings["mean"] = headings["mean"][:-1] + ", on the draws that all methods met:"
        headings["met"] = "Share of the draws on which the minimum rates were met:"
    rivals = [curve_name(entry) for entry in as_entries(against or [])]
    headings |= {f"over_{name}": f"Advantage over {name}:" for name in rivals}
    if timed:
        headings["seconds"] = "Seconds a draw, on one thread:"
    for column, heading in headings.items():
        shown = table.pivot(index=axis, columns="method", values=column)[table["method"].unique()]
        print(heading)
        shown = shown.reset_index(allow_duplicates=True)  # A method may be named like the axis.
        print(shown.to_string(index=False, float_format="{:.4g}".format, na_rep="-"))
    _save(table, out, replace(wording.captions, plot={"band": band}), rivals)


def cdf(
    reading: options.Reading,
    level: options.Level,
    using: options.Solving,
    goal: options.Goal,
    wording: options.Wording,
    quantity: Annotated[
        str, Option(help="rate, of each user, or value, of the objective on each draw.")
    ] = "rate",
    out: Out = [Path("cdf.pdf")],  # noqa: B006
    force: options.Force = False,
) -> None:
    """Plot the distribution of the users' rates over the file's draws.

    \b
    Examples:
      igsopt cdf h.npy --snr-db 10 --out cdf.pdf
      igsopt cdf h.npy --snr-db 10 --weights equal --method rzf,wmmse,mine.py:mine --out c.csv
    """
    _check(out, reading, using, wording, force)
    power, noise = level.power_and_noise(reading)
    network = reading.network(reading.read(), power, noise)
    keywords = goal.of(level.noise_dbm is not None)
    with solving():
        table = cdf_table(
            network, using.methods, quantity=quantity, **keywords, **vars(using.settings)
        )
    if "unit" in table:
        table["unit"] = objective_class(keywords).unit_for(in_watts=level.noise_dbm is not None)
    _save(table, out, wording.captions)


def _check(
    out: list[Path],
    reading: options.Reading,
    using: options.Solving,
    wording: options.Wording,
    force: bool,
    suffixes: tuple[str, ...] = _SUFFIXES,
) -> None:
    """Refuse what could not be drawn or saved, before any work."""
    check_labelled(wording.captions.labels, [variant.name for variant in using.methods or []])
    for path in out:
        options.check_output(path, suffixes, reading.file, force)


def _save(
    table: "pd.DataFrame", paths: list[Path], captions: Captions, against: Sequence[str] = ()
) -> None:
    from igsopt.reports.plots import curves
    from igsopt.reports.plots.style import blank_figure, save_figure
    from igsopt.reports.tables.files import write_csv

    pictures = []
    for path in paths:
        if path.suffix.lower() == ".csv":
            write_csv(path, table)
        elif form := _TABLES.get(path.suffix.lower()):
            words: dict = {"title": captions.title, "math": captions.math, "name": path.stem}
            write_text(path, typeset(table, form, captions.labels, against=against, **words))
        else:
            pictures.append(path)
    if pictures:
        curves.draw(figure := blank_figure(), table, captions)
        save_figure(figure, pictures)
    notes = statuses_of(table)
    notes |= {name: f"{notes[name]}, {TRUSTS}" for name in trusting_methods(table)}
    print("; ".join(f"{name}: {note}" for name, note in notes.items()))
    print("Saved", ", ".join(map(str, paths)))
