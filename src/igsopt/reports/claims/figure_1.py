"""Fig. 1."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim
from igsopt.reports.claims.gains import larger


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    yield from larger(table, "Fig. 1: a larger region on H1")
