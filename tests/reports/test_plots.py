from importlib import import_module

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg

import igsopt
from igsopt.model.objectives.efficiency import Efficiency
from igsopt.model.objectives.least_power import LeastPower
from igsopt.reports.captions import Captions
from igsopt.reports.plots.looks import line_styles
from igsopt.reports.plots.style import blank_figure, save_figure
from igsopt.reports.tables.averages import average_table
from igsopt.reports.tables.files import read_csv
from igsopt.study.kinds.registry import kind_module
from igsopt.study.workflow.location import REFERENCE
from tests.helpers import at_points

TABLE = average_table(
    "snr_db",
    [0, 10],
    at_points(proper=np.eye(2), joint=2 * np.eye(2)),
    {"proper": "certified", "joint": "local optimum"},
)
METHODS = ["joint", "separate-socp", "proper", "refined", "separate"]
EXAMPLES = {
    "region": "region_bc",
    "sumrate": "maxmin_k3_m2",
    "power": "maxmin_k3_m2",
    "efficiency": "maxmin_k3_m2",
    "cdf": "region_bc",
    "gain": "maxmin_users",
    "signals": "signals",
}
OBJECTIVES = {
    "sumrate": "weighted sum rate",
    "power": LeastPower.labels[0],
    "efficiency": Efficiency.labels[0],
}
WORDY = Captions(
    "A title that is far too long for one line of a narrow column, with $\\alpha + \\beta$ " * 2,
    {"joint": "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWW and $x^2$ and a great many further words"},
    math=True,
)


@pytest.fixture(autouse=True)
def close_figures():
    pyplot.close("all")  # Other files leave theirs open.
    yield
    pyplot.close("all")


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "captions"), [(5, Captions()), (2, WORDY)], ids=["plain", "wordy"]
)
@pytest.mark.parametrize("kind", EXAMPLES)
def test_no_text_is_clipped(kind, count, captions):
    rows = read_csv(REFERENCE / f"{EXAMPLES[kind]}.csv").query("method == 'joint'")
    table = pd.concat([rows.assign(method=name) for name in METHODS[:count]])
    if kind in OBJECTIVES:
        table = table.assign(objective=OBJECTIVES[kind])
    table = table.rename(columns={"users": "users_per_antenna"}) if kind == "gain" else table
    if kind == "cdf":
        table = table.rename(columns={"rate_1": "rate", "alpha_1": "probability"})
    figure = blank_figure()
    import_module(kind_module(kind).FIGURE).draw(figure, table, captions)
    FigureCanvasAgg(figure).draw()
    drawn, page = figure.get_tightbbox(), figure.bbox_inches
    texts = [
        text
        for axes in figure.axes
        for text in (axes.title, axes.xaxis.label, axes.yaxis.label)
        if text.get_text()
    ]
    # The tight box leaves out the length of a label, so each is checked too.
    boxes = [text.get_window_extent() for text in texts]
    for box in [drawn, *(box.transformed(figure.dpi_scale_trans.inverted()) for box in boxes)]:
        assert (box.min >= 0).all() and (box.max <= page.max).all()
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_plot_leaves_rcparams_alone_and_says_what_the_bands_are():
    pyplot.figure()
    with mpl.rc_context({"font.size": 17, "axes.grid": False}):
        before = dict(mpl.rcParams)
        axes = igsopt.plot(TABLE)
        axes.figure.canvas.draw()
        assert dict(mpl.rcParams) == before
    assert legend(axes) == [
        "Proper (certified)",
        "Improper, joint (local)",
        "95% confidence interval",
    ]
    np.testing.assert_array_equal(axes.lines[1].get_xydata(), [[0, 1], [10, 1]])


def test_plot_joins_the_users_own_axes():
    _, axes = pyplot.subplots()
    axes.plot([0, 10], [1, 5], label="Mine")
    assert igsopt.plot(TABLE, axes, {"joint": "Proposed"}) is axes
    assert legend(axes)[:3] == ["Mine", "Proper (certified)", "Proposed"]
    assert axes.get_ylim()[1] >= 5


@pytest.mark.parametrize("math", [False, True])
def test_a_dollar_is_text_unless_maths_is_asked_for(tmp_path, math):
    axes = igsopt.plot(TABLE, labels={"joint": r"_$\alpha$"}, title=r"$\beta$", math=math)
    save_figure(axes.figure, [tmp_path / "f.pdf", tmp_path / "f.svg"])
    glyph = 7 if mpl.__version_info__ >= (3, 11) else 24  # Its index, or its code.
    dollar_glyphs = (tmp_path / "f.svg").read_text().count(f'STIXGeneral-Regular-{glyph}"')
    assert bool(dollar_glyphs) != math
    assert b"/MediaBox [ 0 0 252 " in (tmp_path / "f.pdf").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"title": r"$\input{a}$", "math": True}, r"cannot typeset \$\\input"),
        ({"title": "5 $", "math": True}, "not closed"),
        ({"labels": {"jiont": "x"}}, "no method 'jiont'"),
        ({"labels": ["x"]}, "labels must map"),
        ({"table": TABLE[["method"]]}, "needs a table"),
        ({"ax": "left"}, "ax must be"),
    ],
)
def test_bad_arguments_are_named_before_a_figure_opens(arguments, message):
    with pytest.raises(ValueError, match=message):
        igsopt.plot(**({"table": TABLE} | arguments))
    assert not pyplot.get_fignums()


def test_every_curve_has_its_own_look_and_a_hull_takes_its_methods_label():
    names = ["proper", "a", "b", "c", "d", "e", "joint-time-sharing", "a-time-sharing"]
    styles = line_styles(names, {"a": "Mine"})
    assert len({(style["marker"], style["linestyle"]) for style in styles.values()}) == len(names)
    assert styles["a-time-sharing"]["label"] == "Mine, time sharing"


def test_a_method_that_missed_its_certificate_says_so():
    table = TABLE.assign(method=["optimal"] * 4, status="feasible")
    assert legend(igsopt.plot(table))[0] == "Improper, optimal (not certified)"
