"""Snakemake's manual holds: for rules that a user adds, for modules, and for its flags."""

import os
import re
import shutil
import subprocess

from tests.sandbox import BIN, ROOT, environment, python

TABLE = "studies/test/figures/region_h1.csv"
ADDED = f"""
rule plain:
    input: "note.txt"
    output: "plain_{{name}}.txt"
    shell: "cp {{input}} {{output}}"

rule logged:
    input: "{TABLE}"
    output: "logged.txt"
    log: "logged.log"
    shell: "wc -l {{input}} > {{output}}; echo done > {{log}}"

rule timed:
    output: "timed.txt"
    log: "timed.log"
    benchmark: "timed.tsv"
    params: word="one"
    shell: "echo {{params.word}} > {{output}}; echo done > {{log}}"
"""


def reasons(study, *arguments):
    """Return why each of our jobs would run, by the name of its log."""
    found = re.findall(
        r"log: \S*/logs/(\S+)\.log.*?reason: (.*?)\n", study.run("-n", *arguments), re.S
    )
    return dict(found)


def snakemake(folder, *arguments):
    command = [python(), BIN / "snakemake", "--cores", "2", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_added_rules_rerun_by_snakemakes_own_triggers(study):
    with (study.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(ADDED)
    (note := study.folder / "note.txt").write_text("first")
    targets = "plain_copy.txt", "logged.txt", "timed.txt"
    study.reproduce(*targets)
    assert "Nothing to be done" in study.run("-n", *targets)

    note.write_text("second")
    study.edit("Snakefile", 'word="one"', 'word="two"')
    printed = study.run(*targets)
    assert "Updated input files: note.txt" in printed
    assert "rule logged" not in printed
    made = [(study.folder / name).read_text() for name in ("plain_copy.txt", "timed.txt")]
    assert made == ["second", "two\n"]


def test_a_dry_run_gives_the_true_reasons_even_without_snakemakes_folder(study):
    shutil.rmtree(study.folder / ".snakemake")
    study.edit("config/test.yaml", "snr_db: [0, 20]", "snr_db: [0, 30]")
    study.edit("src/igsopt/reports/plots/curves.py", '"alpha": 0.5', '"alpha": 0.9')
    (study.figures / "channels.md").unlink()
    (study.results / "records/zero_forcing.json").unlink()
    found = reasons(study)
    assert found["maxmin_k2_m1/proper_0-4"] == "Params have changed since last execution: grid"
    assert found["region_h1/plot"] == "Code has changed since last execution"
    assert found["channels/typeset"].startswith("Missing output files: ")
    assert found["zero_forcing"].startswith("No record")
    assert found["claims"].startswith("Input files updated by another job")


def test_touch_marks_a_study_as_current_but_not_what_is_missing(study, finished):
    study.edit("src/igsopt/solvers/kernel.py", "import numpy as np\n", "import numpy as np  # .\n")
    (study.figures / "region_h1.png").unlink()
    assert "region_h1/proper_0-1" in study.rerun("--dry-run", "--touch")
    study.run("--touch")
    assert study.rerun() == {"region_h1/plot"}
    assert study.figure_bytes() == finished.figure_bytes()


def test_until_counts_guards_and_lists_only_its_own_jobs(study):
    study.edit("config/test.yaml", "snr_db: [0, 20]", "snr_db: [0, 30]")
    (study.figures / "maxmin_k2_m1.pdf").write_text("mine")
    printed = study.reproduce("--until", "solve_proper", "--verbose")
    assert printed.count("Finished jobid") == 2
    assert "figures/" not in printed
    assert "claims" not in printed.splitlines()[-1]
    assert "Nothing to be done" in study.reproduce("--until", "solve_proper")


def test_force_lifts_the_guard_of_its_target_alone(study):
    mine, other = study.figures / "channels.tex", study.figures / "region_h1.pdf"
    for path in mine, other:
        path.write_text("mine")
    target = str(mine.relative_to(study.folder))
    printed = study.run("-f", target, "studies/test/figures/region_h1.png", check=False)
    assert "your changes in studies/test/figures/region_h1.pdf." in printed
    assert study.rerun("-f", target) == {"channels/typeset"}
    assert (mine.read_text() != "mine", other.read_text()) == (True, "mine")

    assert "Nothing to be done" in study.reproduce("--force", TABLE)
    assert reasons(study, "-f", TABLE) == {"region_h1/aggregate": "Forced execution"}


def test_delete_all_output_removes_what_the_docs_say(study):
    (study.figures / "notes.txt").write_text("mine")
    study.run("--delete-all-output")
    assert [path.name for path in study.figures.iterdir()] == ["notes.txt"]
    left = {path.relative_to(study.results).parts[0] for path in study.results.rglob("*.*")}
    assert left == {"logs", "benchmarks", "records"}


def test_a_module_takes_its_config_and_keeps_the_guarantees(tmp_path):
    text = (ROOT / "examples/workflow/Snakefile").read_text()
    (tmp_path / "Snakefile").write_text(text)
    snakemake(tmp_path)
    assert (tmp_path / "best.txt").read_text().startswith("separate,20,")
    shutil.rmtree(tmp_path / ".snakemake")
    os.utime(tmp_path / "comparison/figures/pair.csv", (1e9, 1e9))
    assert "Nothing to be done" in snakemake(tmp_path, "-n")
    (tmp_path / "Snakefile").write_text(text.replace("[0, 20]", "[0, 30]"))
    assert "rule best:" in snakemake(tmp_path, "-n", "--rerun-triggers", "mtime")


def test_a_module_with_a_config_file_a_prefix_and_a_changed_rule(tmp_path):
    experiment = "{kind: maxmin, channels: {users: 2, antennas: 1}, snr_db: 0, methods: [proper]}"
    (tmp_path / "s.yaml").write_text(f"experiments: {{pair: {experiment}}}")
    (tmp_path / "Snakefile").write_text(
        "import igsopt\n"
        "module study:\n"
        "    snakefile: igsopt.snakefile()\n"
        "    config: {'study': 's.yaml', 'draws': 3, 'cross_check': 0}\n"
        "    prefix: 'inner'\n"
        "use rule * from study\n"
        "use rule solve_proper from study with:\n"
        "    resources: mem_mb=1234\n"
    )
    assert "mem_mb=1234" in snakemake(tmp_path)
    assert (tmp_path / "inner/studies/s/results/pair/proper/0-3.npz").exists()
    assert not (tmp_path / "studies").exists()
    assert "Nothing to be done" in snakemake(tmp_path, "-n")
    (tmp_path / "s.yaml").write_text(f"experiments: {{pair: {experiment}}}\nengine: cvxpy")
    assert "last execution: settings" in snakemake(tmp_path, "-n")
