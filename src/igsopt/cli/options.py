"""The options that several commands take, each stated once."""

import inspect
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, is_dataclass, make_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from igsopt.channels.estimates import BESIDE_CHANNELS, check_fits, locate_array, reading_beside
from igsopt.channels.readers.channels import ChannelFile, read_channel_file
from igsopt.files.errors import prefixed
from igsopt.files.number_lists import parse_indices, parse_numbers
from igsopt.methods.catalog import DEFAULT_METHODS, METHODS
from igsopt.methods.choice import as_entries, as_variants
from igsopt.methods.own.stored import FileMethod
from igsopt.methods.settings import SETTINGS, Settings
from igsopt.model.impairments import IMPAIRMENTS, Impairments
from igsopt.model.networks import Network, describe_links, link_counts
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.model.scaling import as_levels, as_power, check_dbm
from igsopt.reports.captions import Captions
from igsopt.study.ownership import may_replace

LEVEL_FLAGS = "--snr-db", "--power-dbm", "--noise-dbm"
Force = Annotated[bool, Option("--force", help="Replace an output that igsopt did not write.")]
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


def _options_class(name: str, options: dict[str, tuple[Any, Any, Any]]) -> Any:
    """Return a dataclass with a field for each (type, Typer option, default)."""
    return make_dataclass(
        name,
        [
            (key, Annotated[kind, option], field(default=default, kw_only=True))
            for key, (kind, option, default) in options.items()
        ],
    )


_ImpairmentOptions = _options_class(
    "ImpairmentOptions",
    {
        name: (float, Option(help=f"{one['help']}; such as 0.05."), 0.0)
        for name, one in IMPAIRMENTS.items()
    },
)


@dataclass
class Reading(_ImpairmentOptions):  # type: ignore[misc, valid-type]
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

    power: Annotated[
        str | None, Option(help="Each transmitter's budget, such as 1,0.1. The SNR multiplies it.")
    ] = None
    sites: Annotated[
        str | None, Option(help="Equal groups of antennas with own budgets: 4, or parts like 20,1.")
    ] = None
    estimate: Annotated[
        str | None, Option(help="All that the methods see: another variable of FILE, or a file.")
    ] = None
    error_variance: Annotated[
        str | None, Option(help="Of the estimate's error: a number, or an array as for --estimate.")
    ] = None

    def __post_init__(self) -> None:
        self.budgets = one_or_several("--power", self.power, "1,0.1")
        self.parts = one_or_several("--sites", self.sites, "4 or 20,1")
        self.impairments = Impairments(**{name: getattr(self, name) for name in IMPAIRMENTS})
        self.cells = per_user("--serving", self.serving, "a transmitter", "1,1,2,2")
        self.rows = per_user("--rx-antennas", self.rx_antennas, "the rows", "2 or 2,1")
        with prefixed("--select: "):
            self.users = None if self.select is None else parse_indices(self.select)

    def read(self, quiet: bool = False) -> ChannelFile:
        """Read the file and say how; `quiet` keeps that off the standard output."""
        channels = self._read(self.file, self.variable)
        transmitters = link_counts(channels.h.shape)[0]
        has_cells = self.cells or channels.serving or transmitters != channels.h.shape[1]
        cells = transmitters if has_cells else None
        sizes = f"{channels.describe()}, {describe_links(channels.broadcast, cells)}"
        flags = channels.flags and f", read with {channels.flags}"
        print(f"{self.file}: {sizes}{flags}", file=sys.stderr if quiet else None, flush=True)
        return channels

    def one_draw(self, channels: ChannelFile, draw: int) -> slice:
        """Return the place of the draw that --draw names."""
        if draw > len(channels.h):
            raise ValueError(f"--draw {draw}: {self.file} has only {len(channels.h)}")
        return slice(draw - 1, draw)

    def network(
        self, channels: ChannelFile, power: float, noise: float, draws: slice = slice(None)
    ) -> Network:
        """Return the network of some draws, with the budgets times `power`."""
        real: dict[str, Any] = {"sites": self.parts, **vars(self.impairments)}
        if self.estimate is not None:
            real["estimate"] = self._beside(channels, "estimate", draws)
        if self.error_variance is not None:
            try:
                real["error_variance"] = float(self.error_variance)
            except ValueError:
                real["error_variance"] = self._variances(channels, draws)
        budgets = power if self.budgets is None else power * np.array(self.budgets)
        return channels.network(budgets, noise, self.cells, draws, **real)

    def _variances(self, channels: ChannelFile, draws: slice) -> np.ndarray:
        text = str(self.error_variance)
        if re.fullmatch(r"[-+]?[\d.][-+\d.,:ej ]*(dB)?", text, re.IGNORECASE):
            raise ValueError(
                "--error-variance takes one real number, not in dB, or the name of a variable or "
                f"a file; not {text!r}"
            )
        return np.abs(self._beside(channels, "error_variance", draws)) ** 2  # Read as amplitudes.

    def _beside(self, channels: ChannelFile, name: str, draws: slice) -> np.ndarray:
        """Return an array that goes with some draws of the channels."""
        place = locate_array(getattr(self, name), self.file, self.variable)
        with prefixed(f"--{name.replace('_', '-')}: "), reading_beside(name):
            array = self._read(*place, **BESIDE_CHANNELS[name]).h
            check_fits(name, array.shape, channels.h.shape)
        return array if len(array) == 1 else array[draws]

    def _read(self, file: Path, variable: str | None, values: str | None = None) -> ChannelFile:
        return read_channel_file(
            file,
            variable,
            self.axes,
            conjugate=self.conjugate,
            values=values or self.values,
            select=self.users,
            rx_antennas=self.rows,
            broadcast=self.broadcast or None,
            has_serving=self.cells is not None,
        )


@dataclass
class Level:
    """One SNR."""

    snr_db: Annotated[float | None, Option(help="Transmit power over noise power, in dB.")] = None
    power_dbm: Annotated[float | None, Option(help="Transmit power, with --noise-dbm.")] = None
    noise_dbm: NoiseDbm = None

    def power_and_noise(self, reading: Reading) -> tuple[float, float]:
        """Return both in watts, or with a noise of 1 for an SNR. Budgets alone need no level."""
        if reading.power and (self.snr_db, self.power_dbm, self.noise_dbm) == (None, None, None):
            return 1.0, 1.0
        levels = as_levels(self.snr_db, self.power_dbm, self.noise_dbm, LEVEL_FLAGS)
        return levels.powers[0], levels.noise


_SettingOptions = _options_class(
    "SettingOptions",
    {
        name: (one.kind | None, Option(help=one.described()), one.default)
        for name, one in SETTINGS.items()
    },
)


@dataclass
class Solving(_SettingOptions):  # type: ignore[misc, valid-type]
    """Which methods to run, and how."""

    method: Annotated[
        list[str] | None,
        Option(
            help=f"Any of {', '.join(METHODS)}, your own function as mine.py:mine, or stored "
            "precoders as results.mat:W. NAME=METHOD renames one. Repeat it, or use commas.  "
            f"[default: {','.join(DEFAULT_METHODS)}, as far as they apply]"
        ),
    ] = None
    precoder_axes: Annotated[
        str | None, Option(help="The axes of stored precoders, such as antenna,rx,draw,snr.")
    ] = None

    def __post_init__(self) -> None:
        self.methods = None
        if self.method:
            entries = map(self._named, as_entries(self.method))
            self.methods = as_variants(entries, precoder_axes=self.precoder_axes)
        files = [one for one in self.methods or [] if isinstance(one.method, FileMethod)]
        if self.precoder_axes is not None and not files:
            raise ValueError("--precoder-axes goes with stored precoders, as in --method w.mat:W")
        self.settings = Settings(**{name: getattr(self, name) for name in SETTINGS})

    def _named(self, text: str) -> Any:
        """Read NAME=METHOD, unless the = is part of a path."""
        name, equals, method = map(str.strip, text.partition("="))
        is_path = Path(text.rpartition(":")[0] or text).exists()
        if is_path or not (equals and re.fullmatch(r"[\w-]+", name)):
            return text
        return as_variants({name: method}, precoder_axes=self.precoder_axes)[0]


class _Goal:
    """The flags of an objective."""

    def __post_init__(self) -> None:
        self.of(in_dbm=True)  # A typing error shows before the file is read.

    def of(self, in_dbm: bool) -> dict[str, Any]:
        """Return the keywords that were given."""
        goal: dict[str, Any] = {}
        for name, text in vars(self).items():
            keyword, flag = KEYWORDS[name], "--" + name.replace("_", "-")
            if text is None:
                continue
            if name == "circuit_power":
                check_dbm(flag, text, in_dbm)
                goal[name] = as_power(flag, text)
            elif keyword.one_for_all or not keyword.each:
                goal[name] = one_or_several(flag, text, keyword.example, several=bool(keyword.each))
            elif text == "equal":
                goal[name] = text
            else:
                goal[name] = per_user(flag, text, f"a {keyword.each}", keyword.example)
        return goal


def _goal_class(names: list[str]) -> Any:
    helps = {}
    for name in names:
        keyword = KEYWORDS[name]
        other = ", or one for all" if keyword.one_for_all else ", or equal" if keyword.each else ""
        helps[name] = f"{keyword.help}: such as {keyword.example}{other}."
    options = {name: (str | None, Option(help=helps[name]), None) for name in names}
    return dataclass(type("Goal", (_Goal, _options_class("Options", options)), {}))


Goal = _goal_class(list(KEYWORDS))
GoalAtEqualShares = _goal_class([name for name in KEYWORDS if name != "profile"])


@dataclass
class Wording:
    """The text of a figure."""

    title: Annotated[str | None, Option(help="Text above the figure.")] = None
    label: Annotated[
        list[str] | None, Option(help="A method's legend, such as joint=Proposed. Repeatable.")
    ] = None
    math: Annotated[bool, Option("--math", help="Typeset $...$ in the title and labels.")] = False

    def __post_init__(self) -> None:
        for text in self.label or []:
            if "=" not in text:
                raise ValueError(f"--label takes METHOD=TEXT, such as joint=Proposed; not {text!r}")
        pairs = (text.split("=", 1) for text in self.label or [])
        self.captions = Captions(self.title, {key.strip(): text for key, text in pairs}, self.math)
        self.captions.check()


def per_user(flag: str, text: str | None, each: str, example: str) -> list[float] | None:
    """Read a flag that has one number for each user."""
    try:
        return None if text is None else parse_numbers(text.replace(":", ","))
    except ValueError:
        raise ValueError(
            f"{flag} takes {each} for each user, such as {example}; not {text!r}"
        ) from None


def one_or_several(
    flag: str, text: str | None, example: str, several: bool = True
) -> list[float] | float | None:
    """Read a flag for which one number is not a list of one."""
    if text is None:
        return None
    with suppress(ValueError):
        numbers = parse_numbers(text.replace(":", ","))
        if several or len(numbers) == 1:
            return numbers if len(numbers) > 1 else numbers[0]
    raise ValueError(f"{flag} takes a value such as {example}; not {text!r}")


def check_output(
    out: Path, suffixes: tuple[str, ...], source: Path, force: bool, flag: str = "--out"
) -> None:
    """Refuse an output that could not be written or is the user's own file, before any work."""
    with prefixed(f"{flag} {out}: "):
        if out.suffix.lower() not in suffixes:
            raise ValueError(f"the name must end in {', '.join(suffixes)}")
        if not out.parent.is_dir():
            raise ValueError(f"the folder {out.parent} does not exist")
        if out.is_dir() or not os.access(out.parent, os.W_OK):
            raise ValueError("cannot write a file there")
        if out.exists() and source.exists() and out.samefile(source):
            raise ValueError("this would overwrite the channel file")
        if not (force or may_replace(out)):
            raise ValueError("igsopt did not write this file; give another name, or add --force")
