"""Run the examples of the README and the tutorial, and follow every link."""

import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from tests.sandbox import ROOT, environment

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_readme_and_then_the_tutorial_run_in_one_folder(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    text = (ROOT / "README.md").read_text() + (ROOT / "docs/tutorial.md").read_text()
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if block.startswith("# "):  # The first line names a file.
            (tmp_path / block.split()[1]).write_text(block)
        commands = [[sys.executable, "-c", block]] if language == "python" else []
        for line in block.splitlines() if language == "sh" else []:
            if line.startswith("make"):
                subprocess.run(["bash", "-c", f"make --dry-run {line[4:]}"], cwd=ROOT, check=True)
            elif line.startswith("igsopt"):
                commands.append(["bash", "-c", line])
        for command in commands:
            subprocess.run(command, cwd=tmp_path, env=environment(), check=True)
    for made in "region", "maxmin", "cdf", "antennas", "studies/mine/figures/measured":
        assert (tmp_path / f"{made}.pdf").stat().st_size
    means = pd.read_csv(tmp_path / "maxmin.csv").pivot(index="snr_db", columns="method")["mean"]
    assert (means["optimal"] > means["mine"]).all()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_example_script_ends_in_a_figure_with_embedded_fonts(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples/sweep.py"], cwd=tmp_path, check=True)
    pdf = (tmp_path / "sweep.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
