"""The keys for stored precoders, arguments, advantages and figures, before any job."""

import numpy as np
import pandas as pd
import pytest

from igsopt.reports.plots.curves import draw
from igsopt.reports.plots.style import blank_figure
from igsopt.study.config import study_of

SWEPT = {"method": "m.py:mine", "arguments": {"a": {"sweep": [1, 2]}}}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "m.py").write_text("def mine(net, a=1, mean=1): pass")
    np.save(tmp_path / "w.npy", np.ones((4, 2, 3)))
    np.save(tmp_path / "h.npy", np.full((4, 2, 2, 3), 1j))

    def study(variant=None, **keys):
        own = {"kind": "sumrate", "channels": {"users": 2, "antennas": 3}, "snr_db": 0}
        own |= {"methods": ["v" if variant else "zf"]} | keys
        raw = {"draws": 4, "experiments": {"x": own}, "variants": {"v": variant} if variant else {}}
        return study_of(raw, tmp_path / "s.yaml", tmp_path, None)

    return study


@pytest.mark.parametrize(
    ("variant", "keys", "message"),
    [
        (None, {"methods": ["w.npy"], "draws": 5}, "x.methods: w: .*4 draws, not 5"),
        (None, {"methods": ["w.npy"], "snr_db": [0, 5]}, r"not \(SNRs, draws, users, antennas\)"),
        ({"method": "w.npy", "arguments": {}}, {}, "v.arguments: w.npy does not use"),
        ({"method": "zf", "inputs": []}, {}, "v.inputs: zf does not use"),
        ({"method": "m.py:mine", "inputs": ["gone.pt"]}, {}, "inputs: .*gone.pt is not a file"),
        ({"method": "m.py:mine", "arguments": {"b": 1}}, {}, "arguments: mine got an unexpected"),
        (SWEPT, {"snr_db": [0, 5]}, "a is the axis, so give one value of all else"),
        (SWEPT, {"kind": "cdf"}, "cdf takes one value of the argument a"),
        (SWEPT | {"arguments": {"a": {"sweep": 1}}}, {}, "over a list of two or more"),
        (SWEPT | {"arguments": {"mean": {"sweep": [1, 2]}}}, {}, "cannot be named mean"),
        (None, {"against": "fz"}, "x.against: unknown method 'fz'"),
        (None, {"weights": "same"}, "weights: give one weight for each user, or 'equal'"),
        (None, {"kind": "cdf", "timed": True}, "timed: a cdf experiment does not take"),
        (None, {"plot": {"xlable": "x"}}, "did you mean xlabel"),
        (None, {"plot": {"styles": {"zf": {"colour": "red"}}}}, "plot: styles of zf"),
        (None, {"plot": {"styles": {"fz": {}}}}, "plot: no method 'fz' to style"),
    ],
)
def test_a_fault_names_its_key(study, variant, keys, message):
    with pytest.raises(ValueError, match=message):
        study(variant, **keys)


def test_stored_precoders_may_be_for_all_draws_of_a_file_of_which_some_are_used(study):
    assert (
        study(methods=["w.npy"], channels={"file": "h.npy"}, draws=2).computations["x"].draws == 2
    )


def test_arguments_keep_their_types_and_a_rival_joins_the_methods(study):
    found = study({"method": "m.py:mine", "arguments": {"a": [1.0, "2"]}}, against="zf", table=True)
    work = found.computations["x"]
    assert repr(work.stages["v"].method.arguments) == "{'a': [1.0, '2']}"
    assert work.methods == ["v", "zf"]
    assert [name[-3:] for name in found.figure_files] == ["csv", "pdf", "png", "tex", ".md"]


def test_plot_sets_the_axes_and_the_legend(study):
    plot = {"xlabel": "5 $", "yscale": "log", "xlim": [None, 7], "legend": False, "band": False}
    captions = study(plot=plot | {"styles": {"zf": {"color": "C3"}}}).experiments["x"].captions
    table = pd.DataFrame({"method": "zf", "snr_db": [0, 5], "mean": [1, 2], "ci95": 0.1})
    axes = draw(blank_figure(), table, captions)
    assert (axes.get_xlabel(), axes.get_yscale(), axes.get_xlim()[1]) == ("5 $", "log", 7)
    assert not (axes.get_legend() or axes.collections or axes.xaxis.label.get_parse_math())
    assert axes.lines[0].get_color() == "C3"
