"""Fig. 3. Slopes are in bit per 10 dB; half a degree of freedom is 1.66."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, bits, judge
from igsopt.reports.claims.gains import average_gain


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    curves = {name: part.set_index("snr_db") for name, part in table.groupby("method")}
    slopes = {
        name: np.diff(curve["mean"].loc[[20, 30, 40]])
        for name, curve in curves.items()
        if {20, 30, 40} <= set(curve.index)
    }
    yield from average_gain(table, "Fig. 3: improper signaling gains")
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
            f"apart by {bits(apart)}",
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
