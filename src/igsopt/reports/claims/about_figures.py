"""The claims that the paper's text makes about Figs. 1 to 5.

The paper gives words, not numbers. We read "significant" as 10% or more, and "no notable gain"
as under 1%, about the width of a plotted line.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, judge


def region_h1(table: pd.DataFrame) -> Iterator[Claim]:
    """Fig. 1."""
    yield from _larger(table, "Fig. 1: a larger region on H1")


def region_h2(table: pd.DataFrame) -> Iterator[Claim]:
    """Fig. 2."""
    yield from _no_larger(table, "Fig. 2: no notable gain on H2", "")


def region_bc(table: pd.DataFrame) -> Iterator[Claim]:
    """Fig. 5."""
    yield from _larger(table, "Fig. 5: a gain without time sharing")
    yield from _no_larger(table, "Fig. 5: no gain with time sharing", "-time-sharing")
    sums = _sum_rates(table)
    if "dpc" in sums:
        excess = (sums.drop(columns="dpc").to_numpy() - sums[["dpc"]].to_numpy()).max()
        yield Claim(
            "Fig. 5: everything lies inside the capacity region",
            "Dirty paper coding gives the capacity region.",
            "No curve passes it by 1e-5 bit at any profile; close by under 1e-3.",
            f"largest excess {max(excess, 0):.0e} bit",
            at_most(excess, 1e-5, 1e-3),
        )


def two_users(table: pd.DataFrame) -> Iterator[Claim]:
    """Fig. 3. Slopes are in bit per 10 dB; half a degree of freedom is 1.66."""
    curves = {name: part.set_index("snr_db") for name, part in table.groupby("method")}
    slopes = {
        name: np.diff(curve["mean"].loc[[20, 30, 40]])
        for name, curve in curves.items()
        if {20, 30, 40} <= set(curve.index)
    }
    yield from _average_gain(table, "Fig. 3: improper signaling gains")
    if "proper" in slopes:
        yield Claim(
            "Fig. 3: proper signaling saturates",
            "The max-min rate of proper signaling stops growing at high SNR.",
            "From 30 to 40 dB it grows by under 0.166 bit, a tenth of half a degree of freedom; "
            "close under twice that.",
            f"{slopes['proper'][1]:.3f} bit per 10 dB",
            at_most(slopes["proper"][1], 0.166, 0.332),
        )
    if "separate" in slopes:
        early, late = slopes["separate"]
        bend = abs(late - early) / late if late > 0.332 else np.inf
        yield Claim(
            "Fig. 3: improper signaling grows linearly in dB",
            "The max-min rate of improper signaling is linear in the logarithm of the SNR.",
            "It does not saturate, and its slopes from 20 to 30 and from 30 to 40 dB agree "
            "within 10%; close within 25%.",
            f"{early:.3f}, then {late:.3f} bit per 10 dB",
            at_most(bend, 0.1, 0.25),
        )
    if {"separate", "separate-socp"} <= curves.keys():
        socp = curves["separate-socp"]
        apart = (socp["over_separate"].abs() + socp["over_separate_ci95"]).max(skipna=False)
        yield Claim(
            "Fig. 3: SDR and SOCP coincide",
            "The two separate optimizations give the same max-min rate.",
            "The difference's 95% interval is within 1e-5 bit at every SNR; close within 1e-3.",
            f"within {apart:.0e} bit",
            at_most(apart, 1e-5, 1e-3),
        )
    if {"separate", "joint-sdr"} <= curves.keys():
        gain = curves["joint-sdr"]["over_separate"]
        sure = gain > curves["joint-sdr"]["over_separate_ci95"]
        yield Claim(
            "Fig. 3: the joint SDR gains more",
            "Joint optimization by SDR adds to the rate of separate optimization.",
            "The gain is above its 95% interval at every SNR; close at half of them.",
            f"{gain.min():+.3f} to {gain.max():+.3f} bit, sure at {sure.sum()} of {len(sure)} SNRs",
            judge(sure.all(), sure.mean() >= 0.5),
        )


def three_users(table: pd.DataFrame) -> Iterator[Claim]:
    """Fig. 4."""
    yield from _average_gain(table, "Fig. 4: improper signaling gains")


def _sum_rates(table: pd.DataFrame) -> pd.DataFrame:
    totals = table.assign(total=table["rate_1"] + table["rate_2"])
    return totals.pivot(index="alpha_1", columns="method", values="total")


def _region_gain(table: pd.DataFrame, suffix: str) -> Iterator[tuple[float, str]]:
    sums = _sum_rates(table)
    if {f"proper{suffix}", f"separate{suffix}"} <= set(sums.columns):
        gain = sums[f"separate{suffix}"] / sums[f"proper{suffix}"] - 1
        yield gain.max(skipna=False), f"up to {gain.max():.1%} more sum rate"


def _larger(table: pd.DataFrame, name: str) -> Iterator[Claim]:
    for gain, measured in _region_gain(table, ""):
        yield Claim(
            name,
            "Improper signaling enlarges the rate region significantly.",
            "Some profile gains 10% or more; close from 3%.",
            measured,
            judge(gain >= 0.1, gain >= 0.03),
        )


def _no_larger(table: pd.DataFrame, name: str, suffix: str) -> Iterator[Claim]:
    for gain, measured in _region_gain(table, suffix):
        yield Claim(
            name,
            "Improper signaling adds nothing notable to this region.",
            "No profile gains more than 1%; close up to 3%.",
            measured,
            at_most(gain, 0.01, 0.03),
        )


def _average_gain(table: pd.DataFrame, name: str) -> Iterator[Claim]:
    curve = table[table["method"] == "separate"].set_index("snr_db")
    if curve.empty or "over_proper" not in curve:
        return
    relative = curve["over_proper"] / (curve["mean"] - curve["over_proper"])
    sure = curve["over_proper"] > curve["over_proper_ci95"]
    yield Claim(
        name,
        "Improper signaling raises the average max-min rate significantly.",
        "The gain is above its 95% interval at every SNR and reaches 10%; close if it is at "
        "half of them and reaches 3%.",
        f"{relative.iloc[0]:.1%} at {curve.index[0]:g} dB, {relative.iloc[-1]:.1%} at "
        f"{curve.index[-1]:g} dB, sure at {sure.sum()} of {len(sure)} SNRs",
        judge(sure.all() and relative.max() >= 0.1, sure.mean() >= 0.5 and relative.max() >= 0.03),
    )
