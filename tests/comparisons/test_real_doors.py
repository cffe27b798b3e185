"""Real transmitters and their objectives, from Python, the command line and a study."""

import json

import numpy as np
import pandas as pd
import pytest

import igsopt
from igsopt.study.config import load_study
from igsopt.study.ownership import written_by_igsopt
from tests import sandbox

LEVELS = {"power_dbm": [25, 35], "noise_dbm": 20}
STUDY = """
draws: 12
experiments:
  least:
    kind: power
    channels: {file: both.npz, variable: h}
    power: [1, 0.5, 1]
    sites: [3, 1]
    tx_evm: 0.05
    rx_evm: 0.02
    min_rates: 1
    power_dbm: [25, 35]
    noise_dbm: 20
    methods: [proper, joint]
  efficient:
    kind: efficiency
    channels: {file: both.npz, variable: h, estimate: guess}
    circuit_power: 27dBm
    amplifier_efficiency: 0.35
    power_dbm: [25, 35]
    noise_dbm: 20
    methods: [rzf, joint]
  errors:
    kind: maxmin
    channels: {users: 3, antennas: 2}
    csi_error: [0, 0.1]
    snr_db: 10
    methods: [proper]
  evms:
    kind: maxmin
    channels: {users: 3, antennas: 2, tx_evm: [0, 0.1]}
    snr_db: 10
    methods: [joint]
"""


def igsopt_in(folder, line):
    return sandbox.igsopt(folder, *line.split())


@pytest.fixture
def channels(tmp_path):
    h, guess = igsopt.draw_channels(12, 3, 2, csi_error=0.1)
    np.savez(tmp_path / "both.npz", h=h, guess=guess)
    return h, guess


@pytest.mark.slow
def test_three_doors_give_the_same_tables(tmp_path, channels):
    (h, guess), make = channels, igsopt.InterferenceChannel
    real = make(h, [1, 0.5, 1], sites=[3, 1], tx_evm=0.05, rx_evm=0.02)
    efficiency = {"circuit_power": "27dBm", "amplifier_efficiency": 0.35}
    errors = {0.0: make(h), 0.1: make(h, estimate=guess)}
    evms = {evm: make(h, tx_evm=evm) for evm in (0.0, 0.1)}
    expected = {
        "least": igsopt.sweep(real, methods="proper,joint", min_rates=1, **LEVELS),
        "efficient": igsopt.sweep(errors[0.1], methods="rzf,joint", **efficiency, **LEVELS),
        "errors": igsopt.sweep(errors, 10, "proper", axis="csi_error"),
        "evms": igsopt.sweep(evms, 10, "joint", axis="tx_evm"),
    }
    (tmp_path / "study.yaml").write_text(STUDY)
    igsopt_in(tmp_path, "reproduce --cores 2 --configfile study.yaml")
    common = "sweep both.npz --variable h --power-dbm 25,35 --noise-dbm 20"
    flags = "--power 1,0.5,1 --sites 3,1 --tx-evm 0.05 --rx-evm 0.02 --min-rates 1"
    assert "Share of the draws" in igsopt_in(tmp_path, f"{common} {flags} --out least.csv")
    flags = "--estimate guess --circuit-power 27dBm --amplifier-efficiency 0.35 --method rzf,joint"
    igsopt_in(tmp_path, f"{common} {flags} --out efficient.csv")
    for name, table in expected.items():
        for path in tmp_path.rglob(f"{name}.csv"):
            if "results" not in path.parts:
                pd.testing.assert_frame_equal(pd.read_csv(path), table, check_dtype=False)
    assert (tmp_path / "studies/study/figures/least.png").exists()
    assert [path for path in tmp_path.glob("studies/**/*.*") if not written_by_igsopt(path)] == []
    checks = pd.concat(map(pd.read_csv, tmp_path.glob("studies/study/results/least/cross*.csv")))
    assert set(checks["verdict"]) == {"agree"}


def test_a_table_counts_missed_draws_and_compares_on_the_others(channels):
    methods, net = ["rzf", "proper", "joint"], igsopt.InterferenceChannel(channels[0])
    table = igsopt.sweep(net, methods=methods, min_rates=1, power_dbm=[0, 30], noise_dbm=20)
    nothing, table = table[table["power_dbm"] == 0], table[table["power_dbm"] == 30]
    assert (nothing[["draws", "met"]] == 0).all(axis=None)
    assert nothing["mean"].isna().all()
    in_watts = igsopt.InterferenceChannel(channels[0], 1.0, 0.1)
    designs = [igsopt.solve(in_watts, name, min_rates=1) for name in methods]
    common = np.all([design.met for design in designs], axis=0)
    means = np.array([design.value[common].mean() for design in designs])
    assert 0 < common.sum() == table["draws"].max() < designs[2].met.sum()
    np.testing.assert_allclose(table["met"], [design.met.mean() for design in designs])
    np.testing.assert_allclose(table["mean_dbm"], 10 * np.log10(means * 1000), atol=1e-3)
    np.testing.assert_allclose(table["over_proper"], means[1] - means, atol=1e-4)
    axes = igsopt.plot(table)
    assert axes.get_ylabel() == "Average total power (dBm)"
    assert f"Only the {common.sum()} draws" in axes.get_legend().get_texts()[-1].get_text()
    distribution = igsopt.cdf(in_watts, methods, min_rates=1)
    assert distribution["rate"].min() >= 1
    assert set(distribution["draws"]) == {common.sum()}


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_saved_designs_keep_the_hardware_and_the_objective(tmp_path, channels, suffix):
    flags = "--sites 2 --tx-evm 0.1 --estimate guess --circuit-power 2 --min-rates 0.1,0,0.2"
    line = f"solve both.npz --variable h --snr-db 10 {flags} --json --out saved.{suffix}"
    printed = json.loads(igsopt_in(tmp_path, line).splitlines()[-1])["methods"]["joint"]
    design = igsopt.load_designs(tmp_path / f"saved.{suffix}")["joint"]
    assert design.met.tolist() == printed["met"]
    np.testing.assert_allclose(design.value, printed["value"])
    np.testing.assert_array_equal(design.network.estimate, channels[1])
    again = igsopt.rates(design.network, design.covariance, design.pseudo_covariance)
    np.testing.assert_allclose(again, design.rates, atol=1e-9)


def test_the_command_tells_impossible_from_not_found(tmp_path, channels):
    lines = igsopt_in(tmp_path, "solve both.npz --variable h --power 1000 --min-rates 6.5").split(
        "\n"
    )
    proper, joint = (
        next(line.split() for line in lines if line.split()[:1] == [name])
        for name in ("proper", "joint")
    )
    assert proper[1:4] == ["0%", "100%", "0%"]
    assert joint[-4] == "0%" != joint[-3]  # None is impossible, and some are not found.


def test_an_own_method_sees_the_estimate_and_is_held_to_the_sites(channels):
    h, guess = channels

    def equal_gain(net, min_rates):
        assert min_rates.shape == (3,)
        return np.exp(-1j * np.angle(np.einsum("kkm->km", net.h))) * np.sqrt(net.sites)

    net = igsopt.InterferenceChannel(h, sites=[3, 1], estimate=guess)
    design = igsopt.solve(net, equal_gain, min_rates=0.1)
    np.testing.assert_allclose(np.angle(design.precoder), -np.angle(np.einsum("dkkm->dkm", guess)))
    with pytest.raises(ValueError, match="a site's power"):
        igsopt.solve(net, lambda one: np.full((3, 2), 0.7))


def test_the_error_is_independent_of_the_estimate_and_has_its_share():
    model = {"network": "broadcast", "model": "rician", "k_factor": 1, "correlation": 0.5}
    h, guess = igsopt.draw_channels(4000, 4, 4, csi_error=0.2, **model)
    np.testing.assert_array_equal(h, igsopt.draw_channels(4000, 4, 4, **model))
    assert np.mean(np.abs(h - guess) ** 2) == pytest.approx(0.2 * 0.5, rel=0.03)
    assert abs(np.mean((h - guess) * guess.conj())) < 0.005


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("kind: maxmin, sites: 3", "2 antennas do not divide"),
        ("kind: maxmin, sites: {sweep: [1, x]}", "sites"),
        ("kind: maxmin, tx_evm: -1", "tx_evm"),
        (
            "kind: sumrate, min_rates: {sweep: [null, 1]}",
            "min_rates: a point of the sweep is empty",
        ),
        ("kind: maxmin, sites: {sweep: [2, null]}", "sites: a point of the sweep is empty"),
        ("kind: maxmin, tx_evm: [0, 0.1], rx_evm: [0, 0.1]", "list one number"),
        ("kind: maxmin, power: [1, 2]", "one for each of 3"),
        ("kind: maxmin, power: 1e30", "would pass 200 dB"),
        ("kind: maxmin, csi_error: 2", "csi_error"),
        ("kind: maxmin, estimate: guess", "needs channels.file"),
        ("kind: maxmin, min_rates: 1", "does not take this key"),
        ("kind: power", "min_rates: a power experiment needs"),
        ("kind: power, min_rates: [1, 2]", "one rate for each of 3"),
        ("kind: efficiency, circuit_power: 30dBm", "noise in dBm too"),
        ("kind: optimality, sites: 2", "does not take sites"),
    ],
)
def test_a_bad_key_stops_a_study_before_any_job(tmp_path, keys, cause):
    usual = "channels: {users: 3, antennas: 2}, snr_db: 10, methods: [proper]"
    (tmp_path / "bad.yaml").write_text(f"experiments: {{a: {{{keys}, {usual}}}}}")
    with pytest.raises(ValueError, match=cause):
        load_study(tmp_path / "bad.yaml")
