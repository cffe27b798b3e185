"""Each demand of the checker, for each leaf and user, on proofs that just meet it or just miss it.

The designs are silent, so only the bound's own checks can refuse these proofs.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from igsopt.proofs import verify
from tests.helpers import gaussian

HAIR = 1e-9
POWER, NOISE = np.array([3.0, 2.0, 5.0]), np.array([0.5, 2.0, 1.5])
LAYOUTS = {  # serving, counted from 0, and the antennas
    "links": ([0, 1, 2], 2),
    "broadcast": ([0, 0, 0], 3),
    "cells with many antennas": ([2, 0, 2], 4),
}
each_user = pytest.mark.parametrize("user", range(3))


def check(proof):
    return verify.check(json.dumps(proof, default=np.ndarray.tolist).encode())


def assert_refused(proof, fault):
    with pytest.raises(verify.ProofError, match=fault):
        check(proof)


def with_a_silent_design(proof):
    users, _, antennas, _ = np.shape(proof["network"]["h"])
    silence = np.zeros((users, antennas, 2))
    proof["design"] = {"a": silence, "b": silence}
    proof["claim"]["reached"] = np.ones(users)
    return proof


def stored_proof():
    return with_a_silent_design(json.loads(Path(__file__).with_name("version_1.json").read_text()))


@pytest.mark.parametrize("place", range(len(stored_proof()["leaves"])))
def test_every_leaf_is_checked_for_every_user(place):
    for user in range(2):
        for key, change, fault in [
            ("root", HAIR, f"condition 1 fails for user {user + 1}"),
            ("slope", -HAIR, f"condition 2 fails for user {user + 1}"),
            ("c", 1e3, f"condition 2 fails for user {user + 1}"),
            ("prices", 1e3, "condition 3 fails: the sum"),
        ]:
            proof = stored_proof()
            proof["leaves"][place][key][user] += change
            assert_refused(proof, f"leaf {place + 1} of 12: {fault}")


@pytest.fixture(params=LAYOUTS)
def proof(request):
    """A proof with one cell. Its leaf and its claim are for the test to fill in."""
    serving, antennas = LAYOUTS[request.param]
    h = gaussian(np.random.default_rng(0), 3, 3, antennas)
    pairs = np.stack([h.real, h.imag], axis=-1)
    network = {"h": pairs, "serving": np.add(serving, 1), "power": POWER, "noise": NOISE}
    leaf = {key: np.zeros((3, 3)) for key in ("u", "w")}
    leaf |= {key: np.zeros(3) for key in ("c", "root", "slope", "prices")}
    bound = {"discs": np.full(3, 100.0), "tree": ["leaf"], "leaves": [leaf]}
    claim = {"unreachable": np.full(3, 1e6)}
    return with_a_silent_design({"format_version": 1, "network": network, "claim": claim} | bound)


def gain(proof, user, transmitter):
    return (proof["network"]["h"][user, transmitter] ** 2).sum()


def leaf_about(proof, user, direction=(0.0, 0.0)):
    """Fill in a leaf in which only this user's signal earns. Return it and the transmitter."""
    leaf, transmitter = proof["leaves"][0], proof["network"]["serving"][user] - 1
    length = np.hypot(*direction)
    leaf["u"][user] = leaf["w"][user] = 1, *direction
    leaf["root"][user], leaf["slope"][user], leaf["c"][user] = 0.5, 1, 1e4
    # The best signal is real, on the matched beam, and turned to this direction.
    leaf["prices"][transmitter] = (1 + length) * gain(proof, user, transmitter) * (1 + HAIR)
    return leaf, transmitter


@each_user
@pytest.mark.parametrize("direction", [(0.0, 0.0), (-0.6, 0.0), (0.3, -0.5)])
def test_each_price_must_cover_each_users_best_signal(proof, user, direction):
    leaf, transmitter = leaf_about(proof, user, direction)
    assert check(proof).leaves == 1
    leaf["prices"][transmitter] *= 1 - 2 * HAIR
    assert_refused(proof, f"user {user + 1}'s signal can earn more")


@each_user
def test_the_sum_counts_each_budget_and_each_noise(proof, user):
    leaf, _ = leaf_about(proof, user)
    leaf["c"][user] = leaf["prices"] @ POWER / NOISE[user] * (1 + HAIR)
    assert check(proof).leaves == 1
    leaf["c"][user] *= 1 - 2 * HAIR
    assert_refused(proof, "the sum can reach 0")


@each_user
def test_each_user_is_held_to_its_own_claim(proof, user):
    leaf, _ = leaf_about(proof, user)
    # Condition 2 is g / 2 >= e^d + c e^-d here, which is hardest at the depth 0.
    needed = 2 * (1 + leaf["c"][user])
    proof["claim"]["unreachable"][user] = needed * (1 + HAIR)
    assert check(proof).leaves == 1
    proof["claim"]["unreachable"][user] = needed * (1 - HAIR)
    assert_refused(proof, f"condition 2 fails for user {user + 1}")


@each_user
def test_a_user_alone_falls_short_only_above_its_capacity(proof, user):
    transmitter = proof["network"]["serving"][user] - 1
    capacity = 1 + POWER[transmitter] * gain(proof, user, transmitter) / NOISE[user]
    proof["leaves"] = [{"alone": user + 1}]
    proof["claim"]["unreachable"][user] = capacity * (1 + HAIR)
    assert check(proof).leaves == 1
    proof["claim"]["unreachable"][user] = capacity * (1 - HAIR)
    assert_refused(proof, f"user {user + 1} reaches its rate alone")


@each_user
def test_each_disc_must_hold_the_worst_interference(proof, user):
    others = set(np.delete(proof["network"]["serving"], user) - 1)
    worst = sum(POWER[t] * gain(proof, user, t) for t in others)
    proof["leaves"] = [{"alone": 1}]
    proof["discs"][user] = np.sqrt(1 + 2 * worst / NOISE[user]) * (1 + HAIR)
    assert check(proof).leaves == 1
    proof["discs"][user] *= 1 - 2 * HAIR
    assert_refused(proof, f"disc {user + 1} does not hold")
