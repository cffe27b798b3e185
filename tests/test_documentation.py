"""Run the examples of the README and the tutorial, and follow every link."""

import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from igsopt.methods.case import DISTORTION, ESTIMATE, RX_ANTENNAS, SITES, Case
from igsopt.methods.catalog import METHODS, method_for, refusal, takes
from igsopt.model.limits import MAX_USERS
from igsopt.model.objectives.registry import OBJECTIVES
from tests.sandbox import BIN, ROOT, environment, python

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
def test_the_readme_and_then_the_tutorial_run_in_one_folder(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    program = shlex.join([str(python()), str(BIN / "igsopt")])
    text = (ROOT / "README.md").read_text() + (ROOT / "docs/tutorial.md").read_text()
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if block.startswith("# "):  # The first line names a file.
            (tmp_path / block.split()[1]).write_text(block)
        commands = [[sys.executable, "-c", block]] if language == "python" else []
        for line in block.splitlines() if language == "sh" else []:
            if line.startswith("make"):
                subprocess.run(["bash", "-c", f"make --dry-run {line[4:]}"], cwd=ROOT, check=True)
            elif line.startswith("igsopt"):
                commands.append(["bash", "-c", line.replace("igsopt", program, 1)])
        for command in commands:
            subprocess.run(command, cwd=tmp_path, env=environment(), check=True)
    for made in "region", "maxmin", "cdf", "antennas", "studies/mine/figures/measured":
        assert (tmp_path / f"{made}.pdf").stat().st_size
    assert "W & " in (tmp_path / "table.tex").read_text()
    means = pd.read_csv(tmp_path / "maxmin.csv").pivot(index="snr_db", columns="method")["mean"]
    assert (means["optimal"] > means["mine"]).all()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.slow
def test_the_example_script_ends_in_a_figure_with_embedded_fonts(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples/sweep.py"], cwd=tmp_path, check=True)
    pdf = (tmp_path / "sweep.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_the_table_of_methods_and_problems_is_what_the_code_takes():
    page = (ROOT / "docs/choosing-a-method.md").read_text()
    table = page.split("## Which method takes which problem")[1].split("\n## ")[0]
    profile, weights, *others = OBJECTIVES
    plain = Case(2, 2, 1, 1, profile)
    columns = [
        [plain],
        [replace(plain, objective=weights)],
        [replace(plain, objective=kind) for kind in others],
        [replace(plain, rx_antennas=2, features=(RX_ANTENNAS,))],
        [replace(plain, features=(feature,)) for feature in (SITES, DISTORTION)],
        [replace(plain, features=(ESTIMATE,))],
    ]
    listed = []
    for line in re.findall(r"^\| `.*", table, re.MULTILINE):
        names, *marks, users, _ = (cell.strip() for cell in line.split("|")[1:-1])
        for name in re.findall(r"`(.+?)`", names):
            listed.append(name)
            usual = profile if marks[0] else weights
            for place, (mark, cases) in enumerate(zip(marks, columns, strict=True)):
                for case in cases:
                    case = replace(case, objective=usual) if place > 2 else case
                    assert takes(method_for(name, case), case) == (mark == "x"), (name, case)
            antennas = 1 if users == "2" else int(users) if name == "zf" else 2
            largest = replace(plain, objective=usual, users=int(users), antennas=antennas)
            assert not refusal(name, largest)
            assert int(users) == MAX_USERS or refusal(name, replace(largest, users=int(users) + 1))
    assert sorted(listed) == sorted(METHODS)
