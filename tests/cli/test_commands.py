import json
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.io import loadmat, savemat

import igsopt
from igsopt.cli.app import main
from igsopt.cli.reproduce import split_arguments
from igsopt.study.config import load_study
from igsopt.study.kinds.registry import KINDS
from igsopt.study.ownership import written_by_igsopt
from tests.helpers import random_network
from tests.sandbox import BIN, ROOT

H1 = str(ROOT / "config/channels/h1.csv")
NET = random_network(7, 3, 2)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("warnings.formatwarning", None)
    np.save("h.npy", NET.h)

    def run(line, status=0):
        monkeypatch.setattr(
            sys, "argv", ["igsopt", *(H1 if word == "H1" else word for word in line.split())]
        )
        with pytest.raises(SystemExit) as exit_:
            main()
        printed = capsys.readouterr()
        assert (exit_.value.code or 0) == status, printed.err
        return printed.err if status else printed.out

    return run


def test_solve_says_what_it_read_and_compares_three_methods(run):
    printed = run("solve H1 --snr-db 10")
    assert "1 draw, 2 users, 2 antennas" in printed
    assert all(
        text in printed for text in ("proper", "2.6430", "separate", "3.1251", "joint", "3.179")
    )


@pytest.mark.parametrize("level", ["--snr-db 10", "--power-dbm -70 --noise-dbm -80"])
def test_json_matches_the_library(run, level):
    result = json.loads(run(f"solve h.npy {level} --method separate --profile 1,2,1 --json"))
    expected = igsopt.solve(NET, profile=[1, 2, 1])
    assert (result["draws"], result["profile"]) == (7, [0.25, 0.5, 0.25])
    np.testing.assert_allclose(result["methods"]["separate"]["value"], expected.value, atol=1e-5)


def test_flags_settle_a_matlab_file(run):
    h = random_network(4, 2, 2, broadcast=True).h
    savemat("h.mat", {"G": np.ones((2, 2, 4)), "H": h.conj().transpose(1, 2, 0)})
    assert "--variable" in run("solve h.mat --snr-db 10", 1)
    run("solve h.mat --snr-db 10 --variable H --axes rx,antenna,draw --conjugate --out d.npz")
    assert np.array_equal(np.load("d.npz")["h"], h)


@pytest.mark.parametrize("suffix", ["npz", "mat", "csv"])
def test_saved_designs_load_back_and_give_their_rates(run, suffix):
    run(f"solve h.npy --snr-db 10 --method joint --effort 0.2 --out d.{suffix}")
    if suffix == "csv":
        table = pd.read_csv("d.csv")
        saved = {
            "joint_rates": table["rate"].to_numpy().reshape(7, 3),
            "format_version": table["format_version"][0],
        }
        for name in ("precoder", "conjugate_precoder", "covariance", "pseudo_covariance"):
            entries = np.ascontiguousarray(table.filter(regex=f"^{name}_")).view(complex)
            saved[f"joint_{name}"] = entries.reshape(7, 3, *[2] * (entries.shape[1] // 2))
    else:
        saved = np.load("d.npz") if suffix == "npz" else loadmat("d.mat")
    a, b = saved["joint_precoder"][..., None], saved["joint_conjugate_precoder"][..., None]
    pair = a @ a.conj().mT + b @ b.conj().mT, a @ b.mT + b @ a.mT
    assert saved["format_version"] == 1
    np.testing.assert_allclose(
        [saved["joint_covariance"], saved["joint_pseudo_covariance"]], pair, atol=1e-12
    )
    np.testing.assert_allclose(igsopt.rates(NET, *pair), saved["joint_rates"])


def test_region_and_sweep_write_figures_and_data(run, tmp_path):
    run("region H1 --snr-db 10 --method proper --profiles 5 --time-sharing --out r.pdf --out r.csv")
    region = pd.read_csv("r.csv").set_index(["method", "alpha_1"])
    assert region.loc["proper", 0.5].sum() == pytest.approx(2.642980, abs=1e-5)
    assert region.loc["proper", 0]["rate_1"] == region.loc["proper", 1]["rate_2"] == 0
    run("sweep h.npy --snr-db -10:10:10 --method proper,separate --out s.png --out s.csv")
    sweep = pd.read_csv("s.csv").set_index(["method", "snr_db"])
    assert sweep.loc["separate", 10]["mean"] == pytest.approx(
        igsopt.solve(NET).value.mean() / 3, abs=1e-6
    )
    assert [(tmp_path / name).read_bytes()[:4] for name in ("r.pdf", "s.png")] == [
        b"%PDF",
        b"\x89PNG",
    ]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve h.npy", 1, "--snr-db"),
        ("solve h.npy --snr-db 1 --power-dbm 3", 1, "either"),
        ("solve h.npy --snr-db ten", 2, "--snr-db"),
        ("solve h.npy --snr-db nan", 1, "--snr-db"),
        ("solve h.npy --snr 1", 2, "--snr"),
        ("solve gone.mat --snr-db 1", 1, "gone.mat"),
        ("solve h.npy --snr-db 1 --method best", 1, "unknown method"),
        ("solve h.npy --snr-db 1 --method joint-sdr", 1, "K = 2"),
        ("solve h.npy --snr-db 1 --profile 1,2", 1, "3 users"),
        ("solve h.npy --snr-db 1 --profile a", 1, "--profile"),
        ("solve h.npy --snr-db 1 --out d.xlsx", 1, ".npz"),
        ("solve h.npy --snr-db 1 --out no/d.mat", 1, "does not exist"),
        ("region h.npy --snr-db 1", 1, "2 users"),
        ("region H1 --snr-db 1 --draw 2", 1, "only 1"),
        ("region H1 --snr-db 1 --out H1", 1, "overwrite"),
        ("sweep h.npy --snr-db 0:40", 1, "start:step:stop"),
        ("sweep h.npy --power-dbm 0:5:20", 1, "--noise-dbm"),
        ("sweep h.npy --label Proposed", 1, "METHOD=TEXT"),
        ("sweep h.npy --title $x --math", 1, "not closed"),
        ("init h.npy", 1, "exists"),
        ("reproduce --configfile gone.yaml", 1, "gone.yaml"),
        ("reproduce mine.yaml", 1, "--configfile mine.yaml"),
        ("reproduce --cores many", 1, "--cores"),
    ],
)
def test_an_error_is_one_line_and_leaves_no_file(run, tmp_path, line, status, message):
    error = run(line, status)
    assert error.startswith("error: ") and error.count("\n") == 1
    assert message in error
    assert [path.name for path in tmp_path.iterdir()] == ["h.npy"]


@pytest.mark.parametrize("command", ["solve", "region", "sweep", "cdf", "reproduce", "init"])
def test_help_has_examples(run, command):
    assert f"  igsopt {command}" in run(f"{command} --help").split("Examples:")[1]


@pytest.mark.parametrize(
    "given", ["--config draws=2", "--config=draws=2", "-Cengine=cvxpy", "-R plot -- a.pdf -c"]
)
def test_reproduce_passes_other_arguments_on_as_they_are(given):
    ours = ["-c2", "--configfile", "s.yaml", "--verbose"]
    assert split_arguments([*ours[:3], "-n", ours[3], *given.split()]) == (
        ours,
        ["-n", *given.split()],
    )


@pytest.mark.parametrize(
    ("line", "name"),
    [("solve", "o.mat"), ("solve", "o.npz"), ("solve", "o.csv"), ("region", "o.pdf")],
)
def test_out_replaces_only_our_own_or_an_empty_file(run, tmp_path, line, name):
    savemat("o.mat", {"H": NET.h})
    np.savez("o.npz", h=NET.h)
    shutil.copy(H1, "o.csv")
    Figure().savefig("o.pdf")
    line, mine = (
        f"{line} H1 --snr-db 0 --method proper --out {name}",
        (tmp_path / name).read_bytes(),
    )
    assert "--force" in run(line, 1)
    assert (tmp_path / name).read_bytes() == mine
    run(f"{line} --force")
    run(line)
    (tmp_path / name).write_bytes(b"")
    run(line)


def test_labels_reach_the_figure_and_the_table_explains_its_bounds(run, tmp_path):
    run("sweep H1 --snr-db 0,10 --method joint --label joint=Proposed --out a.svg")
    run("sweep H1 --snr-db 0,10 --method joint --out b.svg")
    assert "Proposed" in (tmp_path / "a.svg").read_text()
    assert "paper" not in (tmp_path / "b.svg").read_text()
    assert "so joint can pass it" in " ".join(run("solve H1 --snr-db 10").split())


def test_solve_saves_every_out(run, tmp_path):
    run("solve H1 --snr-db 0 --method proper --out a.csv --out a.mat")
    assert {path.name for path in tmp_path.glob("a.*")} == {"a.csv", "a.mat"}


def test_init_writes_a_config_that_loads(run):
    assert "--configfile study.yaml" in run("init")
    assert list(load_study("study.yaml").experiments) == ["my_sweep"]
    study = Path("study.yaml")
    study.write_text(re.sub(r"^  # (my_|  )", r"  \1", study.read_text(), flags=re.MULTILINE))
    assert {one.kind for one in load_study(study).experiments.values()} == set(KINDS)


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not():
    command = [BIN / "igsopt", "solve", H1, "--snr-db", "10", "--method", "separate"]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    reader, terminal = pty.openpty()
    subprocess.run(
        command,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"Solving" in os.read(reader, 10_000)


def test_cells_with_receive_antennas_are_solved_and_saved(run):
    h = igsopt.draw_channels(2, 4, 3, cells=2, rx_antennas=2)
    savemat("cells.mat", {"H": h.transpose(3, 4, 1, 2, 0)})
    line = "solve cells.mat --axes rx_antenna,antenna,rx,tx,draw --snr-db 10"
    assert "need --serving" in run(line, status=1)
    assert "holds 0, but here transmitters count from 1" in run(
        f"{line} --serving 0,0,1,1", status=1
    )
    line += " --serving 1,1,2,2"
    assert "you can use proper, joint" in run(f"{line} --method separate", status=1)
    line += " --weights equal --out d.mat --out d.npz --out d.csv"
    printed = run(line)
    assert "2 receive antennas, 2 cells" in printed
    assert printed.count(" local optimum") >= 2
    answer = json.loads(run(f"{line} --json"))  # It also replaces its own files.
    assert (answer["network"], answer["methods"]["proper"]["status"]) == ("cells", "local optimum")
    for saved in np.load("d.npz"), loadmat("d.mat"):
        net = igsopt.Network(saved["h"], saved["serving"].ravel() - 1, saved["power"].ravel())
        rates = igsopt.rates(net, saved["joint_covariance"], saved["joint_pseudo_covariance"])
        np.testing.assert_allclose(
            rates @ saved["weights"].ravel(), answer["methods"]["joint"]["value"]
        )
    table = pd.read_csv("d.csv")
    assert {*table["status"]} == {"local optimum"}
    assert "precoder_3_2_re" in table


def test_optimal_reports_its_nodes_and_an_open_gap(run):
    line = "solve H1 --snr-db 10 --method optimal --json"
    closed = json.loads(run(f"{line} --tolerance 0.02"))["methods"]["optimal"]
    assert (closed["status"], closed["gap"]) == ("certified", [pytest.approx(0.02, abs=1e-4)])
    with pytest.warns(igsopt.AccuracyWarning, match="max_nodes"):
        cut_short = json.loads(run(f"{line} --max-nodes 3"))["methods"]["optimal"]
    assert (cut_short["status"], cut_short["nodes"]) == ("feasible", [3])


def test_optimal_alone_is_shown_beside_the_stages_before_it(run):
    printed = run("solve H1 --snr-db 10 --method optimal --out d.csv")
    assert re.findall(r"^ (\w+) +\d", printed, re.MULTILINE) == [
        "proper",
        "separate",
        "joint",
        "optimal",
    ]
    assert set(pd.read_csv("d.csv")["method"]) == {"optimal"}


def test_an_outer_bound_that_stopped_early_is_not_called_certified(run):
    line = "region H1 --snr-db 10 --method joint --profiles 3 --outer-bound --out r.csv --out r.svg"
    assert "outer-bound: certified" in run(line)
    with pytest.warns(igsopt.AccuracyWarning):
        assert "outer-bound: loose" in run(f"{line} --max-nodes 1")
    assert pd.read_csv("r.csv")["status"].iloc[-1] == "loose"
    assert "(loose)" in Path("r.svg").read_text()


def test_solve_writes_a_proof_that_verify_reads_out(run):
    for _ in range(2):  # Our own proof may be replaced.
        saved = run("solve h.npy --snr-db 0 --draw 3 --method optimal --proof p.json")
    printed = run("verify p.json")
    assert printed in saved
    third = igsopt.InterferenceChannel(NET.h[2])
    claimed = float(re.findall(r"sum ([\d.]+)", printed)[1])
    assert claimed == pytest.approx(igsopt.solve(third, "optimal").bound, abs=1e-8)
    as_json = json.loads(run("solve H1 --snr-db 10 --proof p.json --json"))
    assert [*as_json["methods"]] == ["optimal"]

    proof = json.loads(Path("p.json").read_text())
    proof["leaves"].pop()
    Path("p.json").write_text(json.dumps(proof))
    assert "p.json: the tree has" in run("verify p.json", 1)
    assert "no such file" in run("verify q.json", 1)
    assert "did not write" in run("solve H1 --snr-db 10 --proof p.json", 1)
    assert "choose one with --draw" in run("solve h.npy --snr-db 10 --proof q.json", 1)
    assert "needs the method optimal" in run("solve H1 --snr-db 10 --method zf --proof q.json", 1)


NAMES = ["rzf_conjugate", "rzf_pseudo", "min", "\N{GREEK SMALL LETTER ALPHA}", "snr_db"]


def test_no_name_of_a_function_clashes_with_ours(run):
    lines = [f"def {name}(net): return net.h[0] * 0 + {i / 10}" for i, name in enumerate(NAMES)]
    Path("m.py").write_text("\n".join(lines), "utf-8")
    methods = ",".join([f"m.py:{NAMES[0]}", "rzf", *(f"m.py:{name}" for name in NAMES[1:])])
    run(f"sweep h.npy --snr-db 0 --method {methods} --out s.csv")
    run(f"solve h.npy --snr-db 0 --draw 5 --method {methods} --out d.mat --out d.npz --out d.csv")
    rzf = igsopt.solve(igsopt.InterferenceChannel(NET.h[4:5]), "rzf")
    for designs in map(igsopt.load_designs, ("d.mat", "d.npz")):
        np.testing.assert_allclose(designs.pop("rzf").covariance, rzf.covariance)
        assert {name: one.precoder.max() for name, one in designs.items()} == {
            name: place / 10 for place, name in enumerate(NAMES)
        }
    assert set(pd.read_csv("d.csv")["draw"]) == {5}
    assert all(map(written_by_igsopt, Path().glob("d.*")))


@pytest.mark.parametrize("level", ["--snr-db 10", "--power-dbm 10 --noise-dbm 0"])
@pytest.mark.parametrize(
    "posing",
    [
        "",
        "--weights equal",
        "--min-rates 0.1",
        "--weights equal --min-rates 0.1",
        "--circuit-power 1",
        "--circuit-power 1 --min-rates 0.1",
    ],
)
def test_every_table_and_design_that_a_command_writes_is_known_as_ours(run, level, posing):
    for command, outputs in {
        "sweep": "s.csv",
        "cdf": "c.csv",
        "solve": "d.csv d.npz d.mat",
    }.items():
        out = " --out ".join(outputs.split())
        run(f"{command} H1 {level} {posing} --effort 0.1 --sites 2 --out {out}")
        assert all(written_by_igsopt(Path(name)) for name in outputs.split())


def test_stored_precoders_go_from_matlab_to_a_table_that_a_second_run_replaces(run):
    net = igsopt.InterferenceChannel(NET.h, 10.0)
    w = igsopt.solve(net, "mrt").precoder
    savemat("w.mat", {"W": np.stack([w / np.sqrt(10), w]).T, "One": w.T})
    stored = "--precoder-axes antenna,rx,draw,snr --method"
    line = f"sweep h.npy --snr-db 0,10 {stored} w.mat:W,Best=proper --against mrt --timed --no-band"
    for _ in range(2):
        printed = run(f"{line} --out t.tex --out t.md --out t.csv")
    table = pd.read_csv("t.csv").set_index(["method", "snr_db"])
    assert table["over_mrt"]["W", 10] == 0 < table["over_mrt"]["Best", 10]
    assert "Advantage over mrt:" in printed and "Seconds a draw" in printed
    assert r"\label{tab:t}" in Path("t.tex").read_text() and "| W | " in Path("t.md").read_text()

    third = json.loads(run(f"solve h.npy --snr-db 10 --draw 3 {stored} w.mat:One --json"))
    assert third["methods"]["One"]["value"] == pytest.approx([igsopt.solve(net, "mrt").value[2]])
    assert "2 SNRs, not 3" in run(f"sweep h.npy --snr-db 0:5:10 {stored} w.mat:W", 1)
    assert "goes with stored precoders" in run(f"sweep h.npy {stored} zf", 1)


def test_a_distribution_of_powers_is_in_watts(run):
    level = "--power-dbm 30 --noise-dbm 0 --min-rates 0.01"
    for _ in range(2):
        run(f"cdf h.npy {level} --method proper --quantity value --out c.csv")
    assert set(pd.read_csv("c.csv")["unit"]) == {"W"}
