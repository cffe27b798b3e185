"""Fig. 5."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most, bits
from igsopt.reports.claims.gains import larger, no_larger, sum_rates


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    yield from larger(table, "Fig. 5: a gain without time sharing")
    yield from no_larger(table, "Fig. 5: no gain with time sharing", "-time-sharing")
    sums = sum_rates(table)
    if "dpc" in sums:
        excess = (sums.drop(columns="dpc").to_numpy() - sums[["dpc"]].to_numpy()).max()
        yield Claim(
            "Fig. 5: everything lies inside the capacity region",
            "Dirty paper coding gives the capacity region.",
            "No curve passes it by 1e-5 bit at any profile; close by under 1e-3.",
            f"largest excess {bits(excess)}",
            at_most(excess, 1e-5, 1e-3),
        )
