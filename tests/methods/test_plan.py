"""Which stages run for which curves."""

from itertools import permutations

import pytest

from igsopt.methods.case import RX_ANTENNAS, Case
from igsopt.methods.catalog import METHODS, method_for
from igsopt.methods.plan import Variant, plan_for
from igsopt.methods.settings import Settings
from igsopt.model.objectives.profile import Profile
from igsopt.study.workflow.fingerprint import sources
from tests.sandbox import ROOT

PAPER = Case(2, 2, 1, 2, Profile)
MIMO = Case(2, 2, 2, 2, Profile, (RX_ANTENNAS,))


def planned(*names, case=PAPER):
    return plan_for([Variant(name, name) for name in names], case, Settings())


def test_shared_stages_run_once_and_in_order():
    assert list(planned("optimal", "refined")) == [
        "proper",
        "separate",
        "joint",
        "optimal",
        "refined",
    ]


def test_a_stage_that_does_not_take_the_problem_gives_way_to_the_one_before_it():
    assert planned("joint", case=MIMO)["joint"].after == ("proper",)


@pytest.mark.parametrize("order", list(permutations(range(2))))
def test_a_variant_named_like_its_method_keeps_its_settings_to_itself(order):
    variants = [
        Variant("proper-scheduled", "proper-scheduled", {"peak": 1}),
        Variant("joint-scheduled", "joint-scheduled"),
    ]
    plan = plan_for([variants[place] for place in order], PAPER, Settings())
    assert plan["proper-scheduled"].settings.peak == 1
    before = plan[plan["joint-scheduled"].after[0]]
    assert (before.method.name, before.settings.peak) == ("proper-scheduled", None)


def test_a_setting_that_changes_the_problem_reaches_the_earlier_stages():
    plan = plan_for([Variant("v", "joint-scheduled", {"peak": 2, "effort": 3})], PAPER, Settings())
    before = plan[plan["v"].after[0]].settings
    assert (before.peak, before.effort) == (2, 1)


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_jobs_depend_on_no_other_declaration_and_not_on_the_catalog(name):
    method = method_for(name, PAPER)
    assert method.name == name
    used = sources(ROOT / "scripts/solve.py", method.address[0])
    others = {method_for(other, PAPER).address[0] for other in METHODS if other != name}
    for module in *others, "igsopt.methods.catalog":
        assert ROOT / "src" / f"{module.replace('.', '/')}.py" not in used
