"""The checker trusts nothing but the network, and needs nothing but Python."""

import hashlib
import json
import math
import shutil
import subprocess
import sys
import tracemalloc
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import igsopt
from igsopt.proofs import verify
from tests.helpers import gaussian, paper_network

STORED = Path(__file__).with_name("version_1.json")


@pytest.fixture(scope="module", params=["H1", "BC"])
def text(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("proof") / "proof.json"
    igsopt.solve(paper_network(request.param), "optimal", proof=path)
    return path.read_text()


def scaled(*keys, by):
    def edit(proof):
        for key in keys[:-1]:
            proof = proof[key]
        proof[keys[-1]] = (np.array(proof[keys[-1]]) * by).tolist()

    return edit


def replaced(*keys, by):
    def edit(proof):
        for key in keys[:-1]:
            proof = proof[key]
        proof[keys[-1]] = by

    return edit


def without_the_last_cell(proof):
    proof["tree"].pop()
    proof["leaves"].pop()


def by_a_user_alone(proof):
    proof["tree"], proof["leaves"] = ["leaf"], [{"alone": 1}]


def by_zeros(proof):
    proof["tree"], leaf = ["leaf"], proof["leaves"][0]
    proof["leaves"] = [{key: (0 * np.array(leaf[key])).tolist() for key in leaf}]


def by_the_negative_cone(proof):
    by_zeros(proof)
    proof["leaves"][0]["u"] = [[-1, 0, 0]] * 2


def by_a_negative_c(proof):
    by_zeros(proof)
    proof["leaves"][0]["c"] = [-1, 0]


EDITS = {
    "a stronger channel": (scaled("network", "h", by=1.01), "disc 1 "),
    "a weaker channel": (scaled("network", "h", 1, by=0.99), "does not reach user 2"),
    "less noise": (scaled("network", "noise", by=0.99), "disc 1 "),
    "more power": (scaled("network", "power", by=1.01), "disc 1 "),
    "a lowered claim": (scaled("claim", "unreachable", by=0.995), r"leaf \d+ .*condition 2"),
    "a claim of no rate": (replaced("claim", "unreachable", by=[1, 1]), "rates of 0"),
    "a negative claim": (scaled("claim", "reached", by=-1), "below 1"),
    "a raised value": (scaled("claim", "reached", 0, by=1 + 1e-9), "does not reach user 1"),
    "over budget": (scaled("design", "a", by=1.001), "exceeds the budget of transmitter"),
    "a small disc": (scaled("discs", 1, by=0.99), "disc 2 "),
    "a negative disc": (scaled("discs", 1, by=-1), "disc 2 "),
    "a missing leaf": (lambda proof: proof["leaves"].pop(3), r"\d+ cells, but there are"),
    "a missing cell": (without_the_last_cell, "ends before it has covered"),
    "a spare cell": (lambda proof: proof["tree"].append("leaf"), "no cell left"),
    "leaves out of order": (lambda proof: proof["leaves"].reverse(), "leaf 1 .*condition 2"),
    "a cut outside": (replaced("tree", 0, 2, by=1e9), "entry 1 cuts outside"),
    "a third user": (replaced("tree", 0, 1, by=3), "user of tree entry 1 must be from 1 to 2"),
    "a smaller u": (scaled("leaves", 2, "u", by=0.999), "leaf 3 .*condition 1"),
    "a larger u": (scaled("leaves", 2, "u", by=1.01), "leaf 3 .*condition 3"),
    "a larger w": (scaled("leaves", 2, "w", by=1.5), "leaf 3 .*condition 2"),
    "a smaller w": (scaled("leaves", 2, "w", by=0.5), "leaf 3 .*condition"),
    "a larger c": (replaced("leaves", 2, "c", by=[1e3, 1e3]), "leaf 3 .*condition 2"),
    "a smaller slope": (replaced("leaves", 2, "slope", by=[-1e3, -1e3]), "leaf 3 .*condition 2"),
    "lower prices": (scaled("leaves", 2, "prices", by=0.999), "leaf 3 .*power's price"),
    "higher prices": (scaled("leaves", 2, "prices", by=1e3), "leaf 3 .*the sum can reach 0"),
    "negative prices": (scaled("leaves", 2, "prices", by=-1), "must not be negative"),
    "a user alone": (by_a_user_alone, "user 1 reaches its rate alone"),
    "zeros": (by_zeros, "the sum can reach 0"),
    "the negative cone": (by_the_negative_cone, "condition 1"),
    "a negative c": (by_a_negative_c, "must not be negative"),
    "no number": (replaced("leaves", 0, "c", 0, by=math.nan), "c must hold only numbers"),
    "no power": (scaled("network", "power", by=0), "must be positive"),
    "many users": (replaced("network", "h", by=[[[[1, 0]]]] * 9), "limit of 8 users"),
    "a later version": (replaced("format_version", by=2), "format_version 2"),
    "a claim in words": (replaced("value", by=7), "exactly the keys"),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edited_proof_is_rejected_for_its_fault(text, name):
    (edit, fault), proof = EDITS[name], json.loads(text)
    edit(proof)
    with pytest.raises(verify.ProofError, match=fault):
        verify.check(json.dumps(proof).encode())


def test_any_part_of_another_type_gets_a_plain_refusal(text):
    def places(part, path=()):
        yield path
        if isinstance(part, dict | list):
            for key in part if isinstance(part, dict) else [0]:
                yield from places(part[key], (*path, key))

    for path in list(places(json.loads(text)))[1:]:
        for other in None, True, "1", [], {}, [[]]:
            replaced(*path, by=other)(proof := json.loads(text))
            with pytest.raises(verify.ProofError):
                verify.check(json.dumps(proof).encode())


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "damaged"),
        (b"\xff\x00\xfe\x01", "damaged"),
        (b"[" * 1_000_000, "damaged"),
        (b"[" * 10_000, "damaged"),
        (b"[1]", "not a proof"),
        (b"[1e999999999]", "too large"),
        (b"[1e99999999999999999999999]", "damaged"),
        (b"[" + b"1" * 1_000_000 + b"]", "over 40 characters"),
        (b'{"claim": 1, "claim": 2}', "twice"),
    ],
    ids=range(9),
)
def test_a_damaged_file_is_refused(content, fault):
    with pytest.raises(verify.ProofError, match=fault):
        verify.check(content)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.json").open("wb") as file:
        file.truncate(verify.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="over 250,000,000 bytes"):
        igsopt.verify(path)


def test_the_checker_runs_by_itself_on_a_file_that_windows_saved(text, tmp_path):
    shutil.copy(verify.__file__, tmp_path)
    (tmp_path / "good.json").write_text(text, "utf-16", newline="\r\n")
    (tmp_path / "cut.json").write_text(text[:-99])
    good, cut = (
        subprocess.run(
            [sys.executable, "-I", "-S", "verify.py", name],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        for name in ("good.json", "cut.json")
    )
    assert (good.returncode, good.stdout) == (0, f"{verify.check(text.encode())}\n")
    assert (cut.returncode, cut.stdout) == (1, "")
    assert cut.stderr.startswith("error: the file is damaged")


def test_a_stored_proof_of_version_1_still_holds():
    proven = igsopt.verify(STORED)
    assert 3.179 < sum(proven.reached) < sum(proven.unreachable) < 3.19


def test_a_design_that_reaches_the_claim_is_refused_even_if_the_bound_passes(monkeypatch):
    monkeypatch.setattr(verify, "check_bound", lambda *_: None)
    proof = json.loads(STORED.read_text())
    proof["claim"]["reached"] = [1, 1]  # The design's true rates count, and not those claimed.
    for unreachable in [3.0, 3.01], [3.01, 3.0]:
        proof["claim"]["unreachable"] = unreachable
        assert verify.check(json.dumps(proof).encode()).reached == [0, 0]
    proof["claim"]["unreachable"] = [3.0, 3.0]
    with pytest.raises(verify.ProofError, match="reaches the rates that the claim calls unreach"):
        verify.check(json.dumps(proof).encode())


def plain_proof(h, **changes):
    """Return the text of a proof for h, (K, T, M, 2), that claims far too much for user 1 alone."""
    users, transmitters, antennas, _ = np.shape(h)
    silence = [[[0, 0]] * antennas] * users
    network = {
        "h": h,
        "serving": [k % transmitters + 1 for k in range(users)],
        "power": [1] * transmitters,
        "noise": [1] * users,
    }
    proof = {
        "format_version": 1,
        "network": network | changes.pop("network", {}),
        "claim": {"reached": [1] * users, "unreachable": [1e300] * users},
        "design": {"a": silence, "b": silence},
        "discs": [1e300] * users,
        "tree": ["leaf"],
        "leaves": [{"alone": 1}],
    }
    return json.dumps(proof | changes, separators=(",", ":")).encode()


def test_a_small_network_is_shown_with_every_digit():
    network = {"serving": [2], "power": [10.0, 10.000000000000002], "noise": [1.25e-13]}
    text = plain_proof([[[[0.1, -0.0]], [[-200, 0.30000000000000004]]]], network=network)
    assert verify.check(text).network.split("\n  ")[:-1] == [
        "K = 1, T = 2, M = 1; serving 2; power 10, 10.000000000000002; noise 1.25e-13",
        "h to user 1 from transmitter 1: [0.1, 0]",
        "h to user 1 from transmitter 2: [-200, 0.30000000000000004]",
    ]


def test_a_large_channel_is_shown_by_the_digest_that_the_docs_describe():
    h = gaussian(np.random.default_rng(0), 2, 2, 3)
    h[0, 0] = -0.0, 1e-30j, 100
    pairs = np.stack([h.real, h.imag], axis=-1)
    lines = "".join(f"{Fraction(repr(x))}\n" for x in pairs.ravel().tolist())
    shown = verify.check(plain_proof(pairs.tolist())).network
    assert shown.split("\n  ")[1:] == [
        f"SHA-256 of h: {hashlib.sha256(lines.encode()).hexdigest()}"
    ]
    assert verify.check(plain_proof(pairs.tolist()).replace(b"100.0", b"1E2")).network == shown
    pairs[-1, -1, -1, -1] = np.nextafter(pairs[-1, -1, -1, -1], 9)
    assert verify.check(plain_proof(pairs.tolist())).network != shown


EIGHT_USERS, CUT = [[[[1, 0]]]] * 8, ["s", 1, 1]
FAR_APART = [[[[1e99, 1e-300], [1e-300, 1e99]] * 4 + [[1, 1]]]] * 8
GREEDY_FILES = {
    "a small proof": (STORED.read_bytes(), "holds"),
    "a long tree": (plain_proof(EIGHT_USERS, tree=[CUT, "leaf"] * 3000 + ["leaf"]), "3,001 cells"),
    "long sums": (plain_proof(FAR_APART), "holds"),
    "short numbers": (b"[" + b"0," * 30_000 + b"0]", "not a proof"),
    "empty lists": (b"[" + b"[[[[[[[[]]]]]]]]," * 10_000 + b"0]", "too many brackets"),
}


@pytest.mark.parametrize("name", GREEDY_FILES)
def test_memory_is_bounded_by_the_files_size(tmp_path, name):
    (content, outcome), path = GREEDY_FILES[name], tmp_path / "proof.json"
    path.write_bytes(content)
    tracemalloc.start()
    try:
        said = str(verify.verify(path))
    except verify.ProofError as fault:
        said = str(fault)
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert outcome in said
    assert peak < 300_000 + 20 * len(content)


def test_a_tree_that_keeps_too_many_cells_waiting_is_refused():
    with pytest.raises(verify.ProofError, match="too deep at entry 10000"):
        verify.check(plain_proof(EIGHT_USERS, tree=[CUT] * 10_001))


def test_the_test_for_semidefiniteness_agrees_with_eigenvalues():
    rng = np.random.default_rng(0)
    for size, rank, shift in rng.integers([1, 0, -1], [7, 7, 1], (300, 3)):
        factor = rng.integers(-2, 3, (size, rank))
        matrix = factor @ factor.T + shift * np.diag(rng.integers(2, size=size))
        lower = [[Decimal(int(x)) / 8 for x in row[: p + 1]] for p, row in enumerate(matrix)]
        assert verify.is_semidefinite(lower) == (np.linalg.eigvalsh(matrix)[0] > -1e-9)


def test_the_test_of_a_quadratic_agrees_with_sampling():
    rng, ends = np.random.default_rng(0), [-np.inf, -2, -1, 0, 1, 3, np.inf]
    x = np.concatenate([np.arange(-480, 481) / 48, [-1e6, 1e6]])
    for a, b, c in rng.integers(-3, 4, (1000, 3)).tolist():
        low, high = rng.choice(ends[:-1]), rng.choice(ends[1:])
        if low <= high:
            sampled = (a * x * x + b * x + c)[(low <= x) & (x <= high)].min() > -1e-12
            with localcontext(verify.EXACT):
                interval = Decimal(low), Decimal(high)
                assert verify.never_negative(*map(Decimal, (a, b, c)), interval) == sampled


def test_only_a_cell_with_all_angles_may_keep_a_ray():
    whole = verify.Sector((Decimal(1), Decimal(4)), verify.ALL_ANGLES)
    half = whole._replace(t=(Decimal(0), verify.INFINITY))
    split = ["s", Decimal(1), Decimal(2)]
    assert [cell[0].t for cell in verify.halves([whole, whole], split, "")] == [whole.t, (0, 0)]
    assert [cell[0].t for cell in verify.halves([whole, half], split, "")] == [whole.t, whole.t]
