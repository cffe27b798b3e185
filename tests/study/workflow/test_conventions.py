"""What a user of Snakemake expects of any workflow."""

import re
import tomllib

from igsopt.files.yaml_files import read_yaml
from tests.sandbox import ROOT, Sandbox


def test_the_linter_has_no_complaint(tmp_path):
    assert "in a good condition" in Sandbox(tmp_path, config=None).run("--lint")


def test_the_conda_environment_has_every_dependency_at_the_version_of_make():
    pins = read_yaml(ROOT / "envs/conda.yaml")["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "envs/requirements.txt").read_text().lower().splitlines())
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [{re.split("[>=]", line)[0] for line in lines} for lines in (needed, pins)]
    assert names[0] <= names[1]
