"""Every kind of draw that `optimal` takes gives a proof, of its own value and bound."""

import json
from dataclasses import replace

import numpy as np
import pytest

import igsopt
from benchmarks.hard_channels import FAMILIES, hard_batch
from igsopt.methods.optimal import proof_file, proof_tree
from igsopt.methods.settings import Settings
from tests import sandbox
from tests.helpers import gaussian, paper_network, random_network

H1 = paper_network("H1")
CELLS = gaussian(np.random.default_rng(1), 3, 3, 1, 2)
CASES = {
    "H1": (H1, None),
    "broadcast": (paper_network("BC"), [1, 3]),
    "watts": (igsopt.InterferenceChannel(H1.h * 1e-7, [100, 30], [1e-13, 3e-13]), None),
    "three": (random_network(1, 3, 2), None),
    "many antennas": (random_network(1, 3, 64, power=0.3), None),
    "a silent user": (random_network(1, 3, 1), [1, 0, 2]),
    "an idle transmitter": (igsopt.Network(CELLS, [0, 0, 2], 10.0), None),
    "one user": (random_network(1, 1, 2), None),
    "no interference": (igsopt.InterferenceChannel(np.eye(2)[..., None]), None),
    "a dead link": (igsopt.InterferenceChannel([[[0], [1]], [[1], [1]]]), None),
    "at capacity": (igsopt.BroadcastChannel(np.eye(2), power=6.0), None),
}


def assert_proves(path, design, tolerance=0.01):
    proven, shares = igsopt.verify(path), design.profile.ravel()
    np.testing.assert_allclose(proven.reached, design.rates.ravel(), atol=1e-7)
    claimed = max(design.bound.item(), design.value.item() + 0.999 * tolerance)
    np.testing.assert_allclose(proven.unreachable, shares * claimed, atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_proof_holds_the_given_network_and_proves_the_designs_numbers(tmp_path, case):
    (net, profile), path = CASES[case], tmp_path / "proof.json"
    assert_proves(path, igsopt.solve(net, "optimal", profile, proof=path))
    given = json.loads(path.read_text())["network"]
    assert (np.array(given["h"]) @ [1, 1j]).ravel().tolist() == net.h.ravel().tolist()
    assert (given["power"], given["noise"]) == (net.budgets.tolist(), net.noise.tolist())


@pytest.mark.parametrize("broadcast", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_hard_channels_have_proofs(tmp_path, family, broadcast):
    batch, profiles = hard_batch(family, (2, 2), broadcast, np.array([20]), 1)
    net = type(batch)(batch.h[0], batch.budgets[0] if broadcast else batch.power, batch.noise)
    path = tmp_path / "proof.json"
    assert_proves(path, igsopt.solve(net, "optimal", profiles[0], proof=path))


@pytest.mark.parametrize("max_nodes", [1, 6])
def test_a_search_that_stopped_early_proves_its_looser_bound(tmp_path, max_nodes):
    with pytest.warns(igsopt.AccuracyWarning, match="max_nodes"):
        design = igsopt.solve(H1, "optimal", max_nodes=max_nodes, proof=tmp_path / "proof.json")
    assert_proves(tmp_path / "proof.json", design)


def spoil_the_margins(monkeypatch):
    monkeypatch.setattr(proof_tree, "_MARGIN", -1e-3)


def allow_no_nodes(monkeypatch):
    monkeypatch.setattr(proof_file, "grow", lambda *given: proof_tree.grow(*given[:3], 3, 1))


@pytest.mark.parametrize("fault", [spoil_the_margins, allow_no_nodes])
def test_a_proof_that_cannot_be_written_says_so_and_costs_nothing_else(
    tmp_path, monkeypatch, fault
):
    fault(monkeypatch)
    with pytest.warns(igsopt.AccuracyWarning, match="proof could not be written"):
        design = igsopt.solve(H1, "optimal", proof=tmp_path / "proof.json")
    assert design.status == "certified"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("net", "method", "name", "message"),
    [
        (H1, "joint", "p.json", "needs the method optimal"),
        (random_network(10_000, 4, 2), "optimal", "p.json", "one draw .* batch of 10000"),
        (H1, "optimal", "missing/p.json", "cannot write"),
        (H1, "optimal", "", "cannot write"),
    ],
)
def test_what_has_no_proof_is_refused_before_any_work(tmp_path, net, method, name, message):
    with pytest.raises(ValueError, match=message):
        igsopt.solve(net, method, proof=tmp_path / name)


def test_a_proof_that_reaches_less_than_its_design_is_not_written(tmp_path):
    design = igsopt.solve(H1, "optimal")
    weaker = replace(design, precoder=0.9 * design.precoder)
    with pytest.raises(ValueError, match="does not reach the rates that were reported"):
        proof_file.write_proof(tmp_path / "proof.json", weaker, Settings())
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("snr_db", [-10, 10])
def test_a_study_proves_the_optimum_at_its_snr(tmp_path, snr_db):
    np.save(tmp_path / "h.npy", H1.h)
    region = {"kind": "region", "channels": {"file": "h.npy"}, "snr_db": snr_db, "proof": True}
    study = {"version": 1, "experiments": {"r": region | {"methods": ["proper"]}}}
    (tmp_path / "s.yaml").write_text(json.dumps(study))
    target = "studies/s/figures/r.proof.json"
    sandbox.igsopt(tmp_path, "reproduce", "--configfile", "s.yaml", target)
    net = igsopt.InterferenceChannel(H1.h, power=10 ** (snr_db / 10))
    assert_proves(tmp_path / target, igsopt.solve(net, "optimal"))


@pytest.mark.parametrize("name", ["h1", "h2", "bc"])
def test_the_papers_proofs_pin_the_optimum_from_both_sides(name):
    proven = igsopt.verify(sandbox.ROOT / f"figures/region_{name}.proof.json")
    assert 0 < sum(proven.unreachable) - 2 * min(proven.reached) <= 0.01
