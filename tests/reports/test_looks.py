"""Curves that can be told apart, the user's styles, and fonts that a publisher takes."""

import io
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PolyCollection

import igsopt
from igsopt.methods.catalog import METHODS
from igsopt.reports.plots.looks import line_styles


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def table_of(*methods):
    rows = [(name, x, x + place, 0.5) for place, name in enumerate(methods) for x in (1, 2)]
    return pd.DataFrame(rows, columns=["method", "snr_db", "mean", "ci95"])


def test_any_eight_curves_differ_in_colour_and_in_marker():
    names, rng = [*METHODS, "dpc", "mine", "yours", "ZF"], np.random.default_rng(0)
    for _ in range(200):
        styles = line_styles(rng.choice(names, 8, replace=False).tolist(), {}).values()
        assert len({style["marker"] for style in styles}) == 8
        colours = [np.array(mpl.colors.to_rgb(style["color"])) for style in styles]
        assert min(np.linalg.norm(a - b) for a, b in combinations(colours, 2)) > 0.3


@pytest.mark.parametrize(
    ("count", "band", "kind"),
    [
        (3, None, PolyCollection),
        (4, None, LineCollection),
        (4, True, PolyCollection),
        (3, False, None),
    ],
)
def test_intervals_are_bands_for_few_curves_and_lie_below_every_line(count, band, kind):
    axes = igsopt.plot(table_of(*"abcd"[:count]), band=band)
    assert len(axes.collections) == (count if kind else 0)
    for one in axes.collections:
        assert isinstance(one, kind) and one.zorder < axes.lines[0].zorder
    assert len(axes.get_legend().get_texts()) == count + bool(kind)


def test_styles_are_matplotlibs_own_properties():
    zf, other = igsopt.plot(table_of("zf", "a"), styles={"zf": {"c": "C3", "lw": 3}}).lines
    assert (zf.get_color(), zf.get_linewidth(), zf.get_marker()) == ("C3", 3, "x")
    assert other.get_linewidth() != 3
    for styles, message in [
        ({"zf": {"colour": "red"}}, "styles of zf: .*colour"),
        ({"zf": {"color": "reed"}}, "styles of zf: .*reed"),
        ({"fz": {}}, "no method 'fz' to style"),
        ({"zf": "red"}, "styles must map"),
    ]:
        with pytest.raises(ValueError, match=message):
            igsopt.plot(table_of("zf"), styles=styles)


def test_a_cdfs_figure_names_the_objective():
    columns = {"method": "zf", "probability": [0.5, 1], "objective": "sum rate"}
    rates, values = (igsopt.plot(pd.DataFrame(columns | {x: [1, 2]})) for x in ("rate", "value"))
    assert rates.get_legend().get_texts()[-1].get_text() == "Objective: sum rate"
    assert values.get_xlabel() == "Sum rate (bit/s/Hz)"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*transparency")
def test_pdf_pages_and_eps_get_truetype_fonts():
    ours, (theirs, _) = igsopt.plot(table_of("zf")).figure, pyplot.subplots()
    with mpl.rc_context({"pdf.fonttype": 3}):
        with PdfPages(first := io.BytesIO()) as pages:
            pages.savefig(ours)
            theirs.savefig(pages, format="pdf")
            assert mpl.rcParams["pdf.fonttype"] == 42  # So their text is encoded for it too.
        assert mpl.rcParams["pdf.fonttype"] == 3
        with PdfPages(second := io.BytesIO()) as pages:
            pages.savefig(theirs)
            with pytest.warns(UserWarning, match="earlier pages have Type 3"):
                pages.savefig(ours)
    assert b"/FontFile2" in first.getvalue() and b"/Type3" not in first.getvalue()
    assert b"/FontFile2" not in second.getvalue()
    ours.savefig(eps := io.BytesIO(), format="eps")
    assert b"/FontType 42" in eps.getvalue() and b"/FontType 3 " not in eps.getvalue()


def test_no_curve_of_a_sweep_has_a_marker_that_its_bars_would_hide():
    for names in [*METHODS, "dpc"], [f"mine{number}" for number in range(10)]:
        markers = {style["marker"] for style in line_styles(names, {}).values()}
        assert not markers & {"+", "|"}
