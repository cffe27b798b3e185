"""config/paper_only.yaml is the paper's part of the default study."""

import re

import pytest

from igsopt.reports.claims.report import check_claims
from igsopt.reports.published import PAPER_ITEMS
from igsopt.reports.tables import channels, ratio
from igsopt.reports.tables.files import as_latex, as_markdown, read_csv
from igsopt.study.config import load_study
from igsopt.study.ownership import written_by_igsopt
from igsopt.study.workflow.location import REFERENCE
from tests.sandbox import ROOT

CONFIG = ROOT / "config/paper_only.yaml"
PAPERS_METHODS = {"proper", "separate", "separate-socp", "joint-sdr"}


@pytest.fixture(scope="module")
def paper():
    return load_study(CONFIG)


def laid_out(paper, name, module, table):
    one = paper.experiments[name]
    return module.cells(table, one.captions.labels, "About.", **one.layout)


def test_it_solves_the_papers_problems_exactly_as_the_default_study_does(paper):
    default = load_study()
    assert list(paper.experiments) == list(PAPER_ITEMS)
    for name, work in paper.computations.items():
        whole = default.computations[name]
        assert (work.source, work.checksum, work.grid) == (whole.source, whole.checksum, whole.grid)
        assert (work.draws, work.origin) == (whole.draws, whole.origin)
        assert work.methods == [method for method in whole.methods if method in PAPERS_METHODS]
        assert work.stages.keys() <= PAPERS_METHODS
        for stage, ours in work.stages.items():
            theirs = whole.stages[stage]
            assert (ours.settings, ours.steps) == (theirs.settings, theirs.steps)
    for name, one in paper.experiments.items():
        for key, value in one.arguments.items():
            assert key in ("methods", "proofs") or value == default.experiments[name].arguments[key]
    assert not set(paper.figure_files) & set(default.figure_files)


def test_its_curves_decide_every_claim_but_our_sensitivity_test(paper):
    tables = {name: read_csv(REFERENCE / f"{name}.csv") for name in paper.experiments}
    everything = check_claims(tables)
    for name, work in paper.computations.items():
        methods = tables[name]["method"].str.removesuffix("-time-sharing")
        tables[name] = tables[name][methods.isin([*work.methods, "dpc"])]
    papers = everything[~everything["claim"].str.startswith("Sensitivity")]
    judged = ["claim", "verdict"]
    assert check_claims(tables)[judged].to_numpy().tolist() == papers[judged].to_numpy().tolist()


def test_table_1_has_two_blocks_of_our_own_numbers_and_is_known_as_ours(paper, tmp_path):
    table = read_csv(REFERENCE / "approximation_ratio.csv").query("method == 'separate'")
    cells, caption = laid_out(paper, "approximation_ratio", ratio, table)
    assert list(cells) == ["", "K", "2", "3", "4", "5", "6"]
    starts = [["M = 1", "mean"], ["", "std"], ["M = 2", "mean"], ["", "std"]]
    assert cells[["", "K"]].to_numpy().tolist() == starts
    (ours,) = table.query("antennas == 2 and users == 5").itertuples()
    assert cells["5"].tolist()[2:] == [f"{ours.mean:.3f}", f"{ours.std:.3f}"]
    for name, typeset in ("t.tex", as_latex), ("t.md", as_markdown):
        (tmp_path / name).write_text(typeset(cells, caption))
        assert written_by_igsopt(tmp_path / name)


def test_table_2_has_a_row_for_each_link(paper):
    cells, _ = laid_out(paper, "channels", channels, read_csv(REFERENCE / "channels.csv"))
    column = cells.set_index("Quantity")["Channel realization H(2)"]
    assert list(column.index) == ["h11", "h21", "h22", "h12", "cos θ1", "cos θ2"]
    assert re.findall(r"-?[\d.]+", column["h21"]) == ["0.2526", "-1.8997", "0.3270", "-0.3810"]


def test_the_papers_layout_refuses_a_second_method():
    change = {"approximation_ratio": {"methods": ["separate", "refined"]}}
    with pytest.raises(ValueError, match="paper_layout: it has room for one method"):
        load_study(CONFIG, {"experiments": change})
