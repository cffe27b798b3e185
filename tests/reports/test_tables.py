import numpy as np
import pandas as pd
import pytest
from scipy import stats

import igsopt
from igsopt.reports.published import COSINES
from igsopt.reports.tables.averages import average_table, percent_gain
from igsopt.reports.tables.channels import channel_table
from igsopt.reports.tables.digits import RESOLUTION
from igsopt.reports.tables.files import as_html, as_latex, as_markdown
from igsopt.reports.tables.latex_text import escape_latex
from igsopt.reports.tables.optimality import optimality_cells, shortfall_rows
from igsopt.reports.tables.ratio import bootstrap_intervals, ratio_statistics
from tests.helpers import at_points, paper_network

HOSTILE = r"50% of $x_{1}$ & \input{a} <b>|#"


def test_the_cosines_of_table_two():
    table = channel_table({f"region_{name}": paper_network(name).h for name in ("h1", "h2")})
    assert table.groupby(["channel", "tx"])["cos_theta"].first().to_dict() == pytest.approx(
        COSINES, abs=2e-4
    )


def test_ratios_count_draws_without_gain_and_failed_ones():
    cell = ratio_statistics(np.ones(4), np.array([1, 1, 1.5, 1.25]), np.array([1.00001, 2, 2, 2]))
    assert (cell["draws"], cell["no_gain"], cell["failed"]) == (4, 1, 1)
    assert (cell["mean"], cell["median"]) == (2.33333, 2)


def test_the_bootstrap_interval_covers_a_heavy_tailed_mean():
    samples = np.random.default_rng(0).lognormal(0, 1.5, (200, 100))
    intervals = pd.DataFrame(map(bootstrap_intervals, samples))
    truth = np.exp(1.5**2 / 2)
    covered = ((intervals["mean_low"] <= truth) & (truth <= intervals["mean_high"])).mean()
    normal = (np.abs(samples.mean(axis=1) - truth) <= 1.96 * stats.sem(samples, axis=1)).mean()
    assert normal < covered
    assert 0.88 <= covered <= 0.99


def test_averages_match_scipys_intervals():
    proper, gain = np.random.default_rng(0).normal(size=(2, 30, 1))
    row = average_table("snr_db", [5], at_points(proper=proper, joint=proper + gain), {}).iloc[1]
    for name, ci, samples in (
        ("mean", "ci95", proper + gain),
        ("over_proper", "over_proper_ci95", gain),
    ):
        expected = stats.ttest_1samp(samples[:, 0], 0).confidence_interval()
        assert (row[name] - row[ci], row[name] + row[ci]) == pytest.approx(expected, abs=RESOLUTION)


def test_a_users_text_stays_text_in_tables():
    cells = pd.DataFrame({"Source": [HOSTILE]})
    latex = (
        r"50\% of \$x\_\{1\}\$ \& \textbackslash{}input\{a\} \textless{}b\textgreater{}\textbar{}\#"
    )
    assert as_latex(cells, HOSTILE).count(latex) == 2
    assert as_markdown(cells, HOSTILE).count(r"50% of \$x\_{1}\$ \& \\input{a} \<b\>\|\#") == 2
    assert as_html(cells, HOSTILE).count("&lt;b&gt;") == 2


def test_latex_gets_greek_as_commands_and_other_scripts_behind_a_guard():
    text = "\N{GREEK SMALL LETTER LAMDA}\N{GREEK CAPITAL LETTER OMEGA}e\N{COMBINING ACUTE ACCENT}中"
    assert escape_latex(text) == r"$\lambda$$\Omega$é\ifdefined\Umathchar 中\else?\fi{}"


def test_maths_is_kept_only_when_asked_for_and_cannot_break_a_table():
    cells = pd.DataFrame({"Source": [r"$|h_1| \% 2$ & \$5"]})
    assert r"$|h_1| \% 2$ \& \$5 \\" in as_latex(cells, "", math=True)
    assert r"| $\vert h_1\vert  \% 2$ \& \$5 |" in as_markdown(cells, "", math=True)


def test_noise_is_rounded_away_and_small_rates_keep_their_digits():
    rates = np.array([[1.23456789, 1.23456789e-5]] * 2)
    table = average_table("snr_db", [0, -50], at_points(proper=rates, joint=rates * (1 - 2e-9)), {})
    assert table["mean"].tolist() == [1.234568, 1.23457e-5] * 2
    assert table["over_proper"].astype(str).tolist() == ["0.0"] * 4


def test_a_draw_that_did_not_close_counts_with_its_open_gap():
    best, bound = np.array([2.0, 4.0]), np.array([2.005, 5.0])
    (row,) = shortfall_rows({"proper": np.array([1.0, 3.0])}, best, bound, np.array([1, 9]), 0.01)
    table = pd.DataFrame([{"users": 2, "antennas": 1, "snr_db": 10.0, "status": "certified"} | row])
    cells = optimality_cells(table, {}).iloc[0]
    assert cells.tolist()[3:] == ["1 of 2", "3.000 to 3.503", "1.000 to 1.503 (2.000)"]


def test_a_gain_in_percent_has_the_interval_of_a_bootstrap():
    rng = np.random.default_rng(0)
    base = rng.uniform(1, 3, 400)
    values, picks = base + rng.exponential(0.5, 400), rng.integers(400, size=(4000, 400))
    resampled = 100 * (values[picks].mean(axis=1) / base[picks].mean(axis=1) - 1)
    gain = percent_gain(values, base)
    assert [gain["mean"], gain["ci95"]] == pytest.approx(
        [resampled.mean(), 1.96 * resampled.std()], rel=0.05
    )


def test_a_region_says_so_where_proper_is_only_a_local_optimum():
    h = igsopt.draw_channels(1, 2, 2, rx_antennas=2)
    table = igsopt.region(igsopt.Network(h), profiles=3)
    assert table["status"].tolist() == ["local optimum"] * 6
