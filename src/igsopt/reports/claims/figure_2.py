"""Fig. 2."""

from collections.abc import Iterator

import pandas as pd

from igsopt.reports.claims.claim import Claim
from igsopt.reports.claims.gains import no_larger


def claims(table: pd.DataFrame) -> Iterator[Claim]:
    yield from no_larger(table, "Fig. 2: no notable gain on H2", "")
