"""The options that several commands take, and their checks."""

import math
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

from igsopt.channels.readers.channels import ChannelFile, read_channel_file
from igsopt.methods.registry import stages

File = Annotated[Path, Argument(metavar="FILE", help="Channels as .mat, .npy, .npz or .csv.")]
Variable = Annotated[str | None, Option(help="The array to read, if the file has several.")]
Axes = Annotated[str | None, Option(help="The stored axes in order, such as rx,tx,antenna,draw.")]
Conjugate = Annotated[bool, Option("--conjugate", help="The file follows y = h^H x.")]
Broadcast = Annotated[bool, Option("--broadcast", help="One transmitter with a sum power.")]
SnrDb = Annotated[float | None, Option(help="Transmit power over noise power, in dB.")]
PowerDbm = Annotated[float | None, Option(help="Transmit power, with --noise-dbm.")]
NoiseDbm = Annotated[float | None, Option(help="Noise power, with --power-dbm.")]
Methods = Annotated[
    list[str] | None,
    Option(
        "--method",
        help="proper, separate, refined, joint, separate-socp or joint-sdr. Repeat it, or use "
        "commas.  [default: proper,separate,joint]",
    ),
]
Engine = Annotated[str, Option(help="batched or cvxpy.")]
Solver = Annotated[str | None, Option(help="MOSEK or CLARABEL, for the cvxpy engine.")]
Seed = Annotated[int, Option(help="Fixes the random samples and starts.")]
Effort = Annotated[float, Option(help="Scales the number of starts of joint and refined.")]


def read_channels(
    file: Path,
    variable: str | None,
    axes: str | None,
    conjugate: bool,
    broadcast: bool,
    quiet: bool = False,
) -> ChannelFile:
    """Read the file and say how; `quiet` keeps that off the standard output."""
    channels = read_channel_file(
        file, variable, axes, conjugate=conjugate, broadcast=broadcast or None
    )
    kind = "broadcast" if channels.broadcast else "interference"
    print(f"{file}: {channels.describe()}, {kind} channel", file=sys.stderr if quiet else None)
    return channels


def method_names(given: list[str] | None) -> list[str]:
    """Split, check and deduplicate the --method options."""
    names = ",".join(given or ["proper,separate,joint"]).split(",")
    return list(dict.fromkeys(stages(name.strip())[-1] for name in names))


def power_and_noise(
    snr_db: float | None, power_dbm: float | None, noise_dbm: float | None
) -> tuple[float, float]:
    """Return the linear power and noise: in watts, or with a noise of 1 for an SNR."""
    if snr_db is not None and power_dbm is None and noise_dbm is None:
        return linear(snr_db, "--snr-db"), 1.0
    if snr_db is None and power_dbm is not None and noise_dbm is not None:
        return linear(power_dbm, "--power-dbm") / 1000, linear(noise_dbm, "--noise-dbm") / 1000
    raise ValueError("give either --snr-db, or both --power-dbm and --noise-dbm")


def linear(decibels: float, flag: str) -> float:
    """Convert from dB."""
    if not (math.isfinite(decibels) and abs(decibels) <= 400):
        raise ValueError(f"{flag} must be between -400 and 400, not {decibels:g}")
    return 10 ** (decibels / 10)


def warn_if_faint(channels: ChannelFile, snr: float) -> None:
    """Catch the usual slip of giving an SNR for channels that include path loss."""
    received = snr * np.abs(channels.h).max() ** 2
    if 0 < received < 1e-5:
        warnings.warn(
            f"the strongest link arrives {-10 * math.log10(received):.0f} dB below the noise; "
            "if the file includes path loss, the SNR must be transmit power over noise",
            stacklevel=1,
        )


def check_output(out: Path, suffixes: tuple[str, ...], source: Path) -> None:
    """Refuse an output that could not be written, before any work."""
    if out.suffix.lower() not in suffixes:
        raise ValueError(f"--out {out}: the name must end in {', '.join(suffixes)}")
    if not out.parent.is_dir():
        raise ValueError(f"--out {out}: the folder {out.parent} does not exist")
    if out.is_dir() or not os.access(out.parent, os.W_OK):
        raise ValueError(f"--out {out}: cannot write a file there")
    if out.exists() and source.exists() and out.samefile(source):
        raise ValueError(f"--out {out}: this would overwrite the channel file")
