"""Remark 2."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, bits


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    gain = table["largest_gain"].max(skipna=False)
    yield Claim(
        "Remark 2: no gain under zero forcing",
        "With zero-forcing beamformers, no pseudo-covariance raises a rate.",
        "The proven bound on the gain is below 1e-5 bit on every draw; close below 1e-3.",
        f"a gain of {bits(gain)}, in {table['draws'].sum()} draws",
        at_most(gain, 1e-5, 1e-3),
    )
