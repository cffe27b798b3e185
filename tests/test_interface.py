import doctest
import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import numpy as np
import pytest
from typer.main import get_command

import igsopt
from igsopt.cli.commands import app
from igsopt.methods.settings import SETTINGS
from igsopt.model.objectives.registry import KEYWORDS
from igsopt.study.schema import schema
from igsopt.study.workflow.fingerprint import imports, sources
from tests.helpers import paper_network, random_network
from tests.sandbox import ROOT

PACKAGE = ROOT / "src" / "igsopt"
# What each package may import, directly or not.
LAYERS = {
    "files": "",
    "solvers": "",
    "model": "solvers",
    "proofs": "",
    "results": "files model solvers",
    "channels": "files model solvers",
    "methods": "files model proofs solvers channels",
    "reports": "files model proofs solvers channels methods",
    "comparisons": "files model proofs solvers channels methods reports",
    "study": "files model proofs solvers results channels methods reports comparisons",
    "cli": "files model proofs solvers results channels methods reports comparisons study",
}


@pytest.mark.parametrize(
    ("method", "unused"),
    [("separate", "cvxpy pandas matplotlib scipy numba"), ("joint", "cvxpy pandas matplotlib")],
)
def test_importing_and_solving_load_no_heavy_library(method, unused):
    code = (
        f"import igsopt, sys; igsopt.solve(igsopt.BroadcastChannel([[1, 2], [2, 1]]), '{method}');"
        f"print([name for name in {unused.split()} if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("layer", "allowed"),
    LAYERS.items(),
)
def test_imports_point_one_way(layer, allowed):
    used = set().union(*(sources(path) for path in (PACKAGE / layer).rglob("*.py")))
    assert {path.relative_to(PACKAGE).parts[0] for path in used} <= {layer, *allowed.split()}


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    graph = {path: imports(path) for path in PACKAGE.rglob("*.py")}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_every_package_has_its_place_in_the_layers():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == LAYERS.keys()


def test_every_public_function_has_an_example():
    without = {name for name in igsopt.__all__ if ">>>" not in getattr(igsopt, name).__doc__}
    assert without == {"AccuracyWarning"}


def test_the_examples_in_docstrings_hold(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [module.name for module in pkgutil.walk_packages(igsopt.__path__, "igsopt.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_leading_axes_and_profiles_broadcast():
    h = random_network(6, 2, 2).h
    profiles = np.array([[1, 0], [1, 1], [1, 3]])
    design = igsopt.solve(igsopt.InterferenceChannel(h.reshape(2, 3, 1, 2, 2, 2)), profile=profiles)
    assert design.pseudo_covariance.shape == (2, 3, 3, 2, 2, 2)
    assert (
        design.value[1, 2, 2]
        == igsopt.solve(igsopt.InterferenceChannel(h[5]), profile=[0.25, 0.75]).value
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "unknown method 'best'"),
        ({"engine": "gpu"}, "engine"),
        ({"solver": "SCS"}, "solver"),
        ({"seed": -1}, "seed"),
        ({"seed": None}, "seed"),
        ({"trials": 2.5}, "trials"),
        ({"effort": float("nan")}, "effort"),
        ({"profile": [1, 2, 3]}, "each of 2 users"),
        ({"profile": [0, 0]}, "not all zero"),
        ({"profile": [-1, 2]}, "not negative"),
        ({"profile": [1, np.inf]}, "infinity"),
        ({"net": np.ones((2, 2, 1))}, "InterferenceChannel"),
    ],
)
def test_bad_arguments_raise_value_error(arguments, message):
    with pytest.raises(ValueError, match=message):
        igsopt.solve(**({"net": paper_network("H1")} | arguments))


@pytest.mark.parametrize("name", [*SETTINGS, *KEYWORDS])
def test_a_setting_or_an_objectives_keyword_reaches_every_door(name):
    assert name in inspect.signature(igsopt.solve).parameters
    assert f" {name}: " in igsopt.solve.__doc__
    flags = {flag for option in get_command(app).commands["solve"].params for flag in option.opts}
    assert "--" + name.replace("_", "-") in flags
    keys = schema()["properties"]["experiments"]["additionalProperties"]["properties"]
    assert (name in keys) == (name not in ("threads", "profile"))


def test_the_docs_give_each_settings_default():
    rows = re.findall(r"^\| `(\w+)` \| (.+?) \|", (ROOT / "config/README.md").read_text(), re.M)
    documented = {key: default.strip("`").replace(",", "") for key, default in rows}
    for name, setting in SETTINGS.items():
        if setting.in_configs and (default := schema()["properties"][name]["default"]) is not None:
            assert documented[name] == str(default).lower()
