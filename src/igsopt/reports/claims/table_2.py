"""Table II."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim, at_most
from igsopt.reports.published import COSINES


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    computed = table.groupby(["channel", "tx"])["cos_theta"].first().to_dict()
    for (channel, tx), printed in COSINES.items():
        if (ours := computed.get((channel, tx))) is not None:
            yield Claim(
                f"Table II: cosine {tx} of {channel[-2:].upper()}",
                f"The cosine is {printed}.",
                "Within 2e-4, as the channels have four decimals; close within 1e-3.",
                f"{ours:.5f}",
                at_most(abs(ours - printed), 2e-4, 1e-3),
            )
