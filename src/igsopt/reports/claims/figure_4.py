"""Fig. 4."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim
from igsopt.reports.claims.gains import average_gain


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    yield from average_gain(table, "Fig. 4: improper signaling gains")
