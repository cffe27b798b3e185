"""Judge the gains that the paper's text claims for its figures.

The paper gives words, not numbers. We read "significant" as 10% or more, and "no notable gain"
as under 1%, about the width of a plotted line.
"""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, judge


def sum_rates(table: pd.DataFrame) -> pd.DataFrame:
    totals = table.assign(total=table["rate_1"] + table["rate_2"])
    return totals.pivot(index="alpha_1", columns="method", values="total")


def _region_gain(table: pd.DataFrame, suffix: str) -> Iterator[tuple[float, str]]:
    sums = sum_rates(table)
    if {f"proper{suffix}", f"separate{suffix}"} <= set(sums.columns):
        gain = sums[f"separate{suffix}"] / sums[f"proper{suffix}"] - 1
        yield gain.max(skipna=False), f"up to {gain.max():.1%} more sum rate"


def larger(table: pd.DataFrame, name: str) -> Iterator[Claim]:
    for gain, measured in _region_gain(table, ""):
        yield Claim(
            name,
            "Improper signaling enlarges the rate region significantly.",
            "Some profile gains 10% or more; close from 3%.",
            measured,
            judge(gain >= 0.1, gain >= 0.03),
        )


def no_larger(table: pd.DataFrame, name: str, suffix: str) -> Iterator[Claim]:
    for gain, measured in _region_gain(table, suffix):
        yield Claim(
            name,
            "Improper signaling adds nothing notable to this region.",
            "No profile gains more than 1%; close up to 3%.",
            measured,
            at_most(gain, 0.01, 0.03),
        )


def average_gain(table: pd.DataFrame, name: str) -> Iterator[Claim]:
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
