import re

import numpy as np
import pytest

from igsopt.solvers.conic import mosek_obstacle
from igsopt.study.config import load_study
from igsopt.study.schema import schema
from tests.sandbox import ROOT

GOOD = """\
draws: 1e1
experiments:
  mine:
    kind: maxmin
    channels: {users: 2, antennas: 1}
    snr_db: 0:5:10
    methods: [joint]
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **overrides):
        (tmp_path / "my study.yaml").write_text(text, encoding=encoding)
        return load_study(tmp_path / "my study.yaml", overrides)

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_config_stands_alone_and_writes_to_its_own_folder(load, encoding):
    study = load(GOOD, encoding, shard_size=4)
    assert (list(study.experiments), study.figures) == (["mine"], "studies/my_study/figures")
    mine = study.computations["mine"]
    assert (mine.grid["snr_db"], mine.shards) == ([0, 5, 10], ["0-4", "4-8", "8-10"])
    assert list(mine.stages) == ["proper", "separate", "joint"]
    assert "trials" not in mine.stages["proper"].settings


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("draws:", "drows:", "drows: unknown key; did you mean draws?"),
        ("kind:", "kid:", "experiments.mine.kid: unknown key; did you mean kind?"),
        ("users:", "user:", "experiments.mine.channels.user: unknown key"),
        ("1e1", "-5", "draws: -5 is less than"),
        ("1e1", "ten", "draws: 'ten' is not of type"),
        ("1e1", "1e7\nshard_size: 1", "mine.shard_size: 10,000,000 draws"),
        ("draws: 1e1", "output: a{b}", "output: Snakemake cannot write"),
        ("draws: 1e1", "labels: {jiont: x}", "labels: no method 'jiont'"),
        ("snr_db: 0:5:10", "power_dbm: 0:5:10", "mine.power_dbm: give either"),
        ("1e1", "", "draws: the value is empty"),
        ("draws: 1e1", "version: 2", "version: 2 is not one of [1]"),
        ("draws: 1e1", "effort: .nan", "effort: nan is not a finite number"),
        ("draws: 1e1", "variants: {joint: {method: joint}}", "variants.joint: this name is taken"),
        (
            "draws: 1e1",
            "variants: {v: {method: proper, trials: 3}}",
            "variants.v.trials: proper does",
        ),
        ("mine", "../up", "'../up' is not a name"),
        ("mine", "claims", "experiments.claims: this name is taken"),
        ("0:5:10", "0:0:10", "mine.snr_db: '0:0:10' has a step of 0"),
        ("0:5:10", "500", "mine.snr_db: a link would pass 200 dB"),
        ("[joint]", "[jiont]", "mine.methods: unknown method 'jiont'; did you mean joint?"),
        (
            "antennas: 1}\n    snr_db: 0:5:10\n    methods: [joint]",
            "antennas: 2}\n    snr_db: 0\n    methods: [joint-sdr]",
            "mine.methods: joint-sdr needs K = 2",
        ),
        ("    methods: [joint]\n", "", "mine.methods: a maxmin experiment needs this key"),
        ("users: 2", "users: [2, 3]", "mine.channels.users: list only one of snr_db, users"),
        ("users: 2", "users: 999", "mine.channels: 999 users is outside the limit"),
        ("users: 2", "users: 2, k_factor: 3", "k_factor: goes with model: rician"),
        ("users: 2, antennas: 1", "file: gone.npy", "mine.channels.file: "),
        (
            "kind: maxmin",
            "kind: maxmin\n    capacity: true",
            "mine.capacity: it needs a BroadcastChannel",
        ),
        ("kind: maxmin", "kind: region", "mine.snr_db: region takes one value"),
        ("kind: maxmin", "kind: sumrate\n    weights: [1]", "mine.weights: needs one weight for"),
        ("kind: maxmin", "kind: maxmin\n    weights: [1, 1]", "mine.weights: a maxmin experiment"),
        ("kind: maxmin", "kind: maxmin\n    serving: [1, 1]", "mine.serving: needs channels.file"),
        ("users: 2", "users: 2, cells: 3", "mine.channels.cells: 3 cells need at least"),
        ("users: 2", "users: 2, rx_antennas: 99", "mine.channels.rx_antennas must be"),
        ("experiments:", "experiments:\n  g: {kind: gain, of: [mine]}", "g.of: 'mine' is not a"),
    ],
)
def test_a_fault_is_named_by_its_key(load, old, new, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        load(GOOD.replace(old, new))


def test_quoted_numbers_and_words_for_booleans_are_read_as_meant(load):
    text = GOOD.replace("1e1", '"10"').replace("0:5:10", '["0", "5.5"]').replace("2,", '"2",')
    study = load(text + "trials: 1e3\nversion: '1'", claims="false")
    mine = study.computations["mine"]
    assert (mine.shards, mine.grid["snr_db"], mine.grid["sizes"]) == (["0-10"], [0, 5.5], [(2, 1)])
    assert (mine.settings["trials"], study.config["claims"]) == (1000, False)


@pytest.mark.parametrize(
    ("typed", "name"),
    [("2024", "2024"), ("007", "007"), ("Kanäle", "Kanäle"), ("Kana\u0308le", "Kanäle")],
)
def test_a_name_may_be_a_number_or_have_any_letters(load, typed, name):
    assert list(load(GOOD.replace("mine", typed)).experiments) == [name]


def test_a_variant_may_keep_the_name_optimal(load):
    text = GOOD.replace("[joint]", "[optimal]") + "variants: {optimal: {method: joint, effort: 2}}"
    mine = load(text).experiments["mine"]
    assert mine.computation.stages["optimal"].method.name == "joint"
    assert mine.captions.labels == {"optimal": "optimal"}
    with pytest.raises(ValueError, match="rename that variant"):
        load(text.replace("maxmin", "optimality"))


def test_shards_of_large_networks_shrink_to_fit_memory(load):
    text = GOOD.replace("users: 2, antennas: 1", "users: 48, antennas: 1024")
    assert load(text, draws=1000).computations["mine"].shards[:2] == ["0-3", "3-6"]


@pytest.mark.skipif(mosek_obstacle() is None, reason="a MOSEK licence works here")
def test_mosek_without_a_licence_stops_the_config(load):
    with pytest.raises(ValueError, match="solver: MOSEK cannot run"):
        load(GOOD, solver="mosek")


def test_a_channel_file_sets_the_sizes_and_the_draws(load, tmp_path):
    np.save(tmp_path / "h.npy", np.ones((7, 3, 3, 2)))
    text = GOOD.replace("users: 2, antennas: 1", "file: h.npy")
    mine = load(text).computations["mine"]
    assert (mine.grid["sizes"], mine.shards) == ([(3, 2)], ["0-7"])
    with pytest.raises(ValueError, match="draws: the file holds only 7 draws"):
        load(text + "    draws: 8\n")


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config").rglob("*.yaml")), ids=lambda path: path.stem
)
def test_shipped_configs_load_and_only_the_papers_writes_the_figures(path):
    assert (load_study(path).figures == "figures") == (path.name == "config.yaml")


def test_the_config_readme_names_every_key():
    def keys_of(rule):
        for key, inner in rule.get("properties", {}).items():
            yield from (key, *keys_of(inner))
        yield from keys_of(rule["additionalProperties"]) if rule.get("additionalProperties") else ()

    readme = (ROOT / "config/README.md").read_text()
    keys = set(keys_of(schema()))
    assert len(keys) > 25
    assert {key for key in keys if f"`{key}`" not in readme} == set()


def test_an_override_changes_single_keys_of_one_experiment():
    change = {"maxmin_k3_m2": {"snr_db": "20", "channels": {"users": "4"}}}
    before, after = load_study(), load_study(overrides={"experiments": change})
    grid = after.computations["maxmin_k3_m2"].grid
    assert (grid["snr_db"], grid["sizes"]) == ([20], [(4, 2)])
    assert list(after.experiments) == list(before.experiments)
    assert after.computations["maxmin_k2_m1"].grid == before.computations["maxmin_k2_m1"].grid


def test_whole_experiments_in_an_override_replace_those_of_the_file(load):
    whole = load(GOOD).config["experiments"]["mine"]
    assert list(load(GOOD, experiments={"other": whole}).experiments) == ["other"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mien": {"snr_db": 5}}, "experiments.mien: no such experiment.*did you mean mine"),
        ({"mine": {"snr_bd": 5}}, "experiments.mine.snr_bd: unknown key; did you mean snr_db"),
        ({"mine": 5}, "experiments.mine: 5 is not of type 'object'"),
    ],
)
def test_a_wrong_override_names_its_key(load, change, message):
    with pytest.raises(ValueError, match=message):
        load(GOOD, experiments=change)
