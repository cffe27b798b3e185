"""Collect the claims that a set of tables can decide."""

from importlib import import_module

import pandas as pd

from igsopt.reports.claims.claim import VERDICTS, Claim
from igsopt.reports.claims.registry import CLAIMS, claim_module


def check_claims(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each claim whose table and methods are present."""
    rows = [
        claim
        for name, table in CLAIMS.items()
        if table in tables
        for claim in import_module(claim_module(name)).claims(tables[table])
    ]
    return pd.DataFrame(rows, columns=list(Claim._fields))


def tally(claims: pd.DataFrame) -> str:
    """Count the verdicts, as in "30 reproduced, 4 close, 1 differs"."""
    return ", ".join(f"{(claims['verdict'] == verdict).sum()} {verdict}" for verdict in VERDICTS)
