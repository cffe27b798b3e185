"""Collect the claims that a set of tables can decide."""

import pandas as pd

from igsopt.reports.claims import about_figures, about_tables
from igsopt.reports.claims.claim import VERDICTS, Claim

CHECKS = {
    "channels": about_tables.cosines,
    "approximation_ratio": about_tables.ratios,
    "zero_forcing": about_tables.zero_forcing,
    "region_h1": about_figures.region_h1,
    "region_h2": about_figures.region_h2,
    "maxmin_k2_m1": about_figures.two_users,
    "maxmin_k3_m2": about_figures.three_users,
    "region_bc": about_figures.region_bc,
}


def check_claims(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each claim whose table and methods are present."""
    rows = [row for name, check in CHECKS.items() if name in tables for row in check(tables[name])]
    return pd.DataFrame(rows, columns=list(Claim._fields))


def tally(claims: pd.DataFrame) -> str:
    """Count the verdicts, as in "30 reproduced, 4 close, 1 differs"."""
    return ", ".join(f"{(claims['verdict'] == verdict).sum()} {verdict}" for verdict in VERDICTS)
