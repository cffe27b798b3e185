import numpy as np
import pandas as pd
import pytest
from scipy import stats

from igsopt.reports.plots.curves import plot_averages
from igsopt.reports.plots.style import line_styles
from igsopt.reports.published import COSINES
from igsopt.reports.tables.channels import channel_table
from igsopt.reports.tables.files import as_html, as_latex, as_markdown
from igsopt.reports.tables.latex_text import escape_latex
from igsopt.reports.tables.rates import average_table
from igsopt.reports.tables.ratio import bootstrap_intervals, ratio_statistics
from tests.helpers import paper_network

HOSTILE = r"50% of $x_{1}$ & \input{a} <b>|#"


def test_the_cosines_of_table_two():
    table = channel_table({f"region_{name}": paper_network(name).h for name in ("h1", "h2")})
    assert table.groupby(["channel", "tx"])["cos_theta"].first().to_dict() == pytest.approx(
        COSINES, abs=2e-4
    )


def test_ratios_count_draws_without_gain_and_failed_ones():
    cell = ratio_statistics(np.ones(4), np.array([1, 1, 1.5, 1.25]), np.array([1.00001, 2, 2, 2]))
    assert (cell["draws"], cell["no_gain"], cell["failed"]) == (4, 1, 1)
    assert (cell["mean"], cell["median"]) == pytest.approx((7 / 3, 2))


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
    row = average_table("snr_db", [5], {"proper": proper, "joint": proper + gain}).iloc[1]
    for name, ci, samples in (
        ("mean", "ci95", proper + gain),
        ("over_proper", "over_proper_ci95", gain),
    ):
        expected = stats.ttest_1samp(samples[:, 0], 0).confidence_interval()
        assert (row[name] - row[ci], row[name] + row[ci]) == pytest.approx(expected)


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


def test_every_curve_has_its_own_look_and_a_hull_takes_its_methods_label():
    names = ["proper", "a", "b", "c", "d", "e", "joint-time-sharing", "a-time-sharing"]
    styles = line_styles(names, {"a": "Mine"})
    assert len({(style["marker"], style["linestyle"]) for style in styles.values()}) == len(names)
    assert styles["a-time-sharing"]["label"] == "Mine, time sharing"


def test_a_figure_is_one_column_wide_with_embedded_fonts_and_takes_any_label(tmp_path):
    table = average_table("snr_db", [0, 10], {"proper": np.eye(2), "mine": 2 * np.eye(2)})
    plot_averages(table, [tmp_path / "f.pdf", tmp_path / "f.svg"], {"mine": "_$\\oops$"}, HOSTILE)
    pdf = (tmp_path / "f.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 252 " in pdf
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert "_$\\oops$" in (tmp_path / "f.svg").read_text()
