"""The captions of the report."""

from igsopt.study.config import load_study
from igsopt.study.report import report_caption
from tests.sandbox import ROOT


def test_each_item_has_its_number_or_is_ours_and_says_what_was_solved():
    study = load_study(overrides={"draws": 2000})
    captions = {name: report_caption(study, name) for name in study.experiments}
    assert captions["maxmin_k2_m1"].startswith("Fig. 3 of the paper.")
    assert "K = 3; M = 2; SNR = 0 to 40 dB; 2,000 draws" in captions["maxmin_k3_m2"]
    assert "region_h2: K = 2; M = 2; SNR = 10 dB; 1 draw from h2.csv" in captions["channels"]
    ours = {name for name, text in captions.items() if text.startswith("Ours, not in the paper.")}
    assert ours == {"maxmin_users", "optimality", "rivals", "signals"}


def test_a_users_experiment_does_not_become_the_papers_by_its_name():
    study = load_study(ROOT / "config/test.yaml", {"claims": False})
    assert report_caption(study, "region_h1").startswith("Ours")


def test_with_path_loss_it_gives_the_powers():
    study = load_study(ROOT / "config/examples/cells.yaml")
    assert " dBm; noise = -" in report_caption(study, next(iter(study.experiments)))
