"""Doctor the reference tables, and see each verdict turn."""

import re

import numpy as np
import pandas as pd
import pytest

from igsopt.methods.paper.zero_forcing import largest_gain, zero_forcing_beams
from igsopt.reports.claims.registry import CLAIMS
from igsopt.reports.claims.report import check_claims, tally
from igsopt.reports.published import APPROXIMATION_RATIO, PAPER_ITEMS
from igsopt.reports.tables.files import read_csv
from igsopt.study.workflow.location import REFERENCE
from tests.helpers import random_network
from tests.sandbox import ROOT


def verdict(name, table, claim):
    claims = check_claims({name: table})
    (found,) = claims[claims["claim"].str.contains(claim, regex=False)]["verdict"]
    return found


def set_column(method, column):
    def doctor(table, value):
        table.loc[table["method"] == method if method else slice(None), column] = value

    return doctor


def scale_region(method, base):
    def doctor(table, factor):
        rates = ["rate_1", "rate_2"]
        table.loc[table["method"] == method, rates] = (
            table[table["method"] == base][rates].to_numpy() * factor
        )

    return doctor


def scale_ratio(method, column, printed):
    def doctor(table, factor):
        rows = table["method"] == method
        paper = [
            APPROXIMATION_RATIO[m, k][printed]
            for m, k in table[rows][["antennas", "users"]].to_numpy()
        ]
        for suffix, offset in ("", 0), ("_low", -0.01), ("_high", 0.01):
            table.loc[rows, column + suffix] = np.array(paper) * factor + offset

    return doctor


def top_slope(method):
    def doctor(table, slope):
        rows = table["method"] == method
        snr = table[rows]["snr_db"]
        table.loc[rows, "mean"] = np.where(
            snr <= 30, 0.166 * snr, 0.166 * 30 + slope * (snr - 30) / 10
        )

    return doctor


def relative_gain(table, share):
    table["over_proper"], table["over_proper_ci95"] = table["mean"] * share / (1 + share), 1e-3


def sure_above(table, snr_db):
    table["over_separate"], table["over_separate_ci95"] = 0.1 * (table["snr_db"] >= snr_db), 0.01


@pytest.mark.parametrize(
    ("name", "claim", "doctor", "values"),
    [
        ("channels", "cosine 1 of H1", set_column(None, "cos_theta"), (0.9962, 0.9966, 0.99)),
        (
            "approximation_ratio",
            "mean at M = 1, K = 4",
            scale_ratio("separate", "mean", 0),
            (1.01, 1.05, 1.2),
        ),
        (
            "approximation_ratio",
            "mean at M = 2, K = 6",
            scale_ratio("separate", "mean", 0),
            (0.99, 0.95, 0.8),
        ),
        (
            "approximation_ratio",
            "deviation at M = 2, K = 5",
            scale_ratio("separate", "std", 1),
            (1.01, 1.5, 3),
        ),
        (
            "approximation_ratio",
            "Sensitivity",
            scale_ratio("separate-doubled", "mean", 0),
            (1, 1.014, 1.2),
        ),
        (
            "approximation_ratio",
            "tight",
            set_column("separate", "largest_shortfall"),
            (1e-6, 1e-4, 0.1),
        ),
        ("region_h1", "Fig. 1", scale_region("separate", "proper"), (1.2, 1.05, 1)),
        ("region_h2", "Fig. 2", scale_region("separate", "proper"), (1.005, 1.02, 1.2)),
        ("region_bc", "without time", scale_region("separate", "proper"), (1.2, 1.05, 1)),
        (
            "region_bc",
            "with time",
            scale_region("separate-time-sharing", "proper-time-sharing"),
            (1, 1.02, 1.1),
        ),
        ("region_bc", "inside", scale_region("joint", "dpc"), (1, 1.0001, 1.01)),
        ("maxmin_k2_m1", "saturates", top_slope("proper"), (0.05, 0.25, 1)),
        ("maxmin_k2_m1", "linearly", top_slope("separate"), (1.6, 1.4, 0.1)),
        (
            "maxmin_k2_m1",
            "coincide",
            set_column("separate-socp", "over_separate"),
            (0, -1e-4, np.nan),
        ),
        ("maxmin_k2_m1", "gains more", sure_above, (0, 10, 40)),
        ("maxmin_k2_m1", "improper signaling gains", relative_gain, (0.2, 0.05, 0)),
        ("maxmin_k3_m2", "Fig. 4", relative_gain, (0.2, 0.05, 0)),
    ],
)
def test_each_verdict_follows_the_results(name, claim, doctor, values):
    for value, expected in zip(values, ("reproduced", "close", "differs"), strict=True):
        table = read_csv(REFERENCE / f"{name}.csv")
        doctor(table, value)
        assert verdict(name, table, claim) == expected


def test_remark_two_holds_for_zero_forcing_and_not_for_other_beams():
    gains = random_network(20, 3, 3).unit_links().squeeze(-2)
    for beams, expected in (
        (zero_forcing_beams(gains), "reproduced"),
        (np.full((20, 3, 3), 0.5j), "differs"),
    ):
        table = pd.DataFrame({"draws": [20], "largest_gain": [largest_gain(gains, beams)]})
        assert verdict("zero_forcing", table, "Remark 2") == expected


def test_a_claim_whose_method_was_not_run_is_left_out():
    tables = {
        name: read_csv(path)
        for name in CLAIMS.values()
        if (path := REFERENCE / f"{name}.csv").exists()
    }
    del tables["channels"]
    claims = check_claims(
        {name: table[table["method"] == "proper"] for name, table in tables.items()}
    )
    assert claims["claim"].tolist() == ["Fig. 3: proper signaling saturates"]


def test_the_readme_counts_the_verdicts():
    assert tally(read_csv(REFERENCE / "claims.csv")) in " ".join(
        (ROOT / "README.md").read_text().split()
    )


def test_the_readme_leads_from_each_item_of_the_paper_to_its_file_and_its_verdicts():
    claims, readme = read_csv(ROOT / "figures/claims.csv"), (ROOT / "README.md").read_text()
    rows = re.findall(
        r"^\| (.+?) \| .+ \| .+\(figures/(\w+)\.\w+\) \| `(\w+)` \| (.+) \|$", readme, re.M
    )
    assert {name: item for item, _, name, _ in rows} == PAPER_ITEMS
    for item, file, name, verdicts in rows:
        counts = tally(claims[claims["claim"].str.startswith(f"{item}:")]).split(", ")
        assert verdicts == ", ".join(count for count in counts if not count.startswith("0 "))
        assert file == name


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        ("mean at M = 2, K = 6", {"mean": 50, "mean_low": -500, "mean_high": 500}),
        ("mean at M = 2, K = 6", {"failed": 900}),
        ("deviation at M = 2, K = 6", {"std": 50, "std_low": 0, "std_high": 500}),
    ],
)
def test_our_own_spread_or_failures_excuse_nothing(claim, changes):
    table = read_csv(REFERENCE / "approximation_ratio.csv").assign(**changes)
    assert verdict("approximation_ratio", table, claim) == "differs"
