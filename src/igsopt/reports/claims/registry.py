"""The list of claims, in the paper's order. A new one is a module, plus a line here.

The module has `claims(table) -> Iterator[Claim]`. Its line names the experiment whose table that
is, or "zero_forcing" for the table of that rule.
"""

CLAIMS = {
    "table_2": "channels",
    "table_1": "approximation_ratio",
    "remark_2": "zero_forcing",
    "figure_1": "region_h1",
    "figure_2": "region_h2",
    "figure_3": "maxmin_k2_m1",
    "figure_4": "maxmin_k3_m2",
    "figure_5": "region_bc",
}


def claim_module(name: str) -> str:
    """Return the full name of one of `CLAIMS`."""
    return f"igsopt.reports.claims.{name}"
