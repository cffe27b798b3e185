"""The options that several commands take, each stated once."""

import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from igsopt.channels.readers.channels import ChannelFile, read_channel_file
from igsopt.files.errors import prefixed
from igsopt.files.number_lists import parse_indices, parse_numbers
from igsopt.methods.registry import DEFAULT_METHODS, METHODS, check_labelled, method_names
from igsopt.methods.settings import Settings
from igsopt.model.levels import as_levels
from igsopt.model.networks import Network, describe_links, link_counts
from igsopt.reports.captions import Captions
from igsopt.study.ownership import may_replace

LEVEL_FLAGS = "--snr-db", "--power-dbm", "--noise-dbm"
Force = Annotated[bool, Option("--force", help="Replace an --out that igsopt did not write.")]
NoiseDbm = Annotated[float | None, Option(help="Noise power, with --power-dbm.")]


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass argument as options; it has no groups of its own."""
    given = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        n: p.annotation for n, p in given.items() if is_dataclass(p.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def run(**options: Any) -> None:
        for name, group in groups.items():
            options[name] = group(**{key: options.pop(key) for key in fields[name]})
        command(**options)

    flat = [
        option.replace(kind=option.KEYWORD_ONLY)
        for name, parameter in given.items()
        for option in (fields[name].values() if name in groups else [parameter])
    ]
    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {option.name: option.annotation for option in flat}
    return run


@dataclass
class Reading:
    """Which channels to read."""

    file: Annotated[
        Path, Argument(metavar="FILE", help="Channels as .mat, .npy, .npz, .h5 or text.")
    ]
    variable: Annotated[
        str | None, Option(help="Such as H, net.H, user{:}.H or H_real,H_imag.")
    ] = None
    axes: Annotated[
        str | None, Option(help="The stored axes in order, such as rx,tx,antenna,draw.")
    ] = None
    conjugate: Annotated[bool, Option("--conjugate", help="The file follows y = h^H x.")] = False
    values: Annotated[
        str | None, Option(help="What real numbers are: amplitude, power or power-db.")
    ] = None
    rx_antennas: Annotated[
        str | None, Option(help="Each user's rows on the axis rx*rx_antenna, such as 2 or 2,1.")
    ] = None
    select: Annotated[
        str | None, Option(help="The users to keep, counted from 1, such as 1,2,7 or 1:8.")
    ] = None
    broadcast: Annotated[bool, Option("--broadcast", help="One transmitter, a sum power.")] = False
    serving: Annotated[
        str | None, Option(help="Each user's transmitter, counted from 1, such as 1,1,2,2.")
    ] = None

    def __post_init__(self) -> None:
        self.cells = per_user("--serving", self.serving, "a transmitter", "1,1,2,2")
        self.rows = per_user("--rx-antennas", self.rx_antennas, "the rows", "2 or 2,1")
        with prefixed("--select: "):
            self.users = None if self.select is None else parse_indices(self.select)

    def read(self, quiet: bool = False) -> ChannelFile:
        """Read the file and say how; `quiet` keeps that off the standard output."""
        channels = read_channel_file(
            self.file,
            self.variable,
            self.axes,
            conjugate=self.conjugate,
            values=self.values,
            select=self.users,
            rx_antennas=self.rows,
            broadcast=self.broadcast or None,
            has_serving=self.cells is not None,
        )
        transmitters = link_counts(channels.h.shape)[0]
        cells = transmitters if self.cells or transmitters != channels.h.shape[1] else None
        sizes = f"{channels.describe()}, {describe_links(channels.broadcast, cells)}"
        flags = channels.flags and f", read with {channels.flags}"
        print(f"{self.file}: {sizes}{flags}", file=sys.stderr if quiet else None, flush=True)
        return channels


@dataclass
class Level:
    """One SNR."""

    snr_db: Annotated[float | None, Option(help="Transmit power over noise power, in dB.")] = None
    power_dbm: Annotated[float | None, Option(help="Transmit power, with --noise-dbm.")] = None
    noise_dbm: NoiseDbm = None

    def __post_init__(self) -> None:
        """Set the linear `power` and `noise`: in watts, or with a noise of 1 for an SNR."""
        levels = as_levels(self.snr_db, self.power_dbm, self.noise_dbm, LEVEL_FLAGS)
        self.power, self.noise = 10 ** (levels.snr_db[0] / 10), 1.0
        if self.power_dbm is not None and self.noise_dbm is not None:
            self.power, self.noise = (
                10 ** (x / 10) / 1000 for x in (self.power_dbm, self.noise_dbm)
            )


@dataclass
class Solving:
    """Which methods to run, and how."""

    method: Annotated[
        list[str] | None,
        Option(
            help=f"Any of {', '.join(METHODS)}. Repeat it, or use commas.  "
            f"[default: {','.join(DEFAULT_METHODS)}, as far as they apply]"
        ),
    ] = None
    engine: Annotated[str, Option(help="batched or cvxpy.")] = "batched"
    solver: Annotated[str | None, Option(help="MOSEK or CLARABEL, for the cvxpy engine.")] = None
    seed: Annotated[int, Option(help="Fixes the random samples and starts.")] = 0
    effort: Annotated[float, Option(help="Scales the starts of a search, 0.1 to 100.")] = 1.0
    threads: Annotated[int | None, Option(help="The most cores to use.  [default: all]")] = None
    tolerance: Annotated[float, Option(help="The gap in bit/s/Hz that optimal closes to.")] = (
        Settings.tolerance
    )
    max_nodes: Annotated[int, Option(help="Where optimal gives up on a draw.")] = Settings.max_nodes

    def __post_init__(self) -> None:
        self.methods = method_names(self.method) if self.method else None
        self.settings = Settings(
            self.engine,
            self.solver,
            self.seed,
            effort=self.effort,
            threads=self.threads,
            tolerance=self.tolerance,
            max_nodes=self.max_nodes,
        )


@dataclass
class Weighting:
    """The weights of a sum rate."""

    weights: Annotated[
        str | None, Option(help="Maximize the weighted sum rate: such as 1,2,1, or equal.")
    ] = None

    def __post_init__(self) -> None:
        listed = None if self.weights == "equal" else self.weights
        self._listed = per_user("--weights", listed, "a weight", "1,2,1, or equal")

    def of(self, network: Network) -> list[float] | None:
        """Return a weight for each user, or None for the max-min rate."""
        return [1.0] * network.users if self.weights == "equal" else self._listed


@dataclass
class Wording:
    """The text of a figure."""

    title: Annotated[str | None, Option(help="Text above the figure.")] = None
    label: Annotated[
        list[str] | None, Option(help="A method's legend, such as joint=Proposed. Repeatable.")
    ] = None
    math: Annotated[bool, Option("--math", help="Typeset $...$ in the title and labels.")] = False

    def __post_init__(self) -> None:
        for text in (text for text in self.label or [] if "=" not in text):
            raise ValueError(f"--label takes METHOD=TEXT, such as joint=Proposed; not {text!r}")
        pairs = (text.split("=", 1) for text in self.label or [])
        self.captions = Captions(self.title, {key.strip(): text for key, text in pairs}, self.math)
        check_labelled(self.captions.labels)
        self.captions.check()


def per_user(flag: str, text: str | None, each: str, example: str) -> list[float] | None:
    """Read a flag that has one number for each user."""
    try:
        return None if text is None else parse_numbers(text.replace(":", ","))
    except ValueError:
        raise ValueError(
            f"{flag} takes {each} for each user, such as {example}; not {text!r}"
        ) from None


def check_output(out: Path, suffixes: tuple[str, ...], source: Path, force: bool) -> None:
    """Refuse an output that could not be written or is the user's own file, before any work."""
    if out.suffix.lower() not in suffixes:
        raise ValueError(f"--out {out}: the name must end in {', '.join(suffixes)}")
    if not out.parent.is_dir():
        raise ValueError(f"--out {out}: the folder {out.parent} does not exist")
    if out.is_dir() or not os.access(out.parent, os.W_OK):
        raise ValueError(f"--out {out}: cannot write a file there")
    if out.exists() and source.exists() and out.samefile(source):
        raise ValueError(f"--out {out}: this would overwrite the channel file")
    if not (force or may_replace(out)):
        raise ValueError(
            f"--out {out}: igsopt did not write this file; give another name, or add --force"
        )
