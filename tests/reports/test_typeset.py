"""A sweep as a table for a paper."""

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.ownership import written_by_igsopt

TABLE = pd.DataFrame(
    {
        "method": ["zf", "zf", "50% & a_b", "50% & a_b"],
        "snr_db": [0.0, 10.0] * 2,
        "mean": [0.012345, 12.34567, 1.5, 12.3],
        "ci95": [0.1, 0.2, 0.2, 0.312],
        "draws": 200,
        "status": "feasible",
        "over_zf": [0, 0, 1.487655, -0.04567],
        "over_zf_ci95": [0, 0, 0.0123, 0.0456],
        "seconds": [1e-5, 2e-5, 0.1234, 0.1234],
    }
)


def test_a_row_for_each_method_with_the_digits_that_mean_something():
    assert igsopt.typeset(TABLE, "markdown").replace("\N{MINUS SIGN}", "-").splitlines() == [
        "Means of 200 draws. Their 95% confidence intervals are within ±0.32. "
        "Times are for one draw, on one thread.",
        "",
        "| SNR (dB) | 0 | 10 | Time (ms) |",
        "|---|---:|---:|---:|",
        "| *Average max-min rate (bit/s/Hz)* |  |  |  |",
        "| ZF | 0.012 | 12.35 | 0.015 |",
        r"| 50% \& a\_b | 1.50 | 12.30 | 120 |",
        "| *Advantage over ZF* |  |  |  |",
        r"| 50% \& a\_b | +1.49 ± 0.02 | -0.05 ± 0.05 |  |",
    ]


def test_along_another_axis_each_point_has_its_time_and_a_gap_stays_one():
    table = TABLE.rename(columns={"snr_db": "antennas"}).drop(index=0)
    assert "| ZF | \N{EN DASH} | 0.020 |" in igsopt.typeset(table, "markdown")


def test_latex_fits_a_column_or_is_divided_and_is_known_as_ours_until_edited(tmp_path):
    long = pd.DataFrame({"method": "mine", "tilt": np.arange(40), "mean": np.arange(40) + 1})
    narrow, wide = igsopt.typeset(TABLE, name="my table", title="5 $"), igsopt.typeset(long)
    assert r"\begin{table}" in narrow and r"\caption{5 \$}\label{tab:my-table}" in narrow
    assert r"50\% \& a\_b & 1.50 & 12.30 & 120 \\" in narrow
    assert r"\begin{table*}" in wide and wide.count(r"\begin{tabular}") == 3
    for name, text in {
        "a.tex": narrow,
        "b.tex": wide,
        "c.md": igsopt.typeset(long, "markdown"),
    }.items():
        (tmp_path / name).write_text(text)
        assert written_by_igsopt(tmp_path / name)
        (tmp_path / name).write_text(text + "My own words.\n")
        assert not written_by_igsopt(tmp_path / name)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"format": "word"}, "format must be"),
        ({"table": TABLE[["method"]]}, "needs a table from igsopt.sweep"),
        ({"against": "proper"}, "no column over_proper"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        igsopt.typeset(**{"table": TABLE} | arguments)
