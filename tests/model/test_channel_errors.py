"""An estimate, the variance of its error, and the noise model of what leaks through it."""

from dataclasses import replace

import numpy as np
import pytest

import igsopt
from igsopt.model.batch import Batch
from igsopt.model.objectives.registry import as_objective
from igsopt.model.signals import Signals
from tests.helpers import gaussian

H = gaussian(np.random.default_rng(0), 5, 2, 3)


@pytest.mark.parametrize(
    ("keywords", "fault"),
    [
        ({"error_variance": 0.1}, "needs the estimate"),
        ({"estimate": H, "error_variance": -0.1}, "must not be negative"),
        ({"estimate": H, "error_variance": np.nan}, "error_variance"),
        ({"estimate": H, "error_variance": [1, np.inf, 1]}, "error_variance"),
        ({"estimate": H, "error_variance": 1j}, "must be real"),
        ({"estimate": H, "error_variance": [1, 2]}, r"broadcast against h, \(5, 2, 3\)"),
        ({"estimate": H, "error_variance": np.ones((1, 5, 2, 3))}, "broadcast against h"),
        ({"estimate": H, "error_variance": 1e300}, "dB"),
        ({"estimate": H[:2]}, "must have the shape of h"),
        ({"estimate": H[:, :1]}, "must have the shape of h"),
    ],
)
@pytest.mark.filterwarnings("ignore:error_variance")
def test_bad_input_names_its_fault(keywords, fault):
    with pytest.raises(ValueError, match=fault):
        igsopt.BroadcastChannel(H, **keywords)


def test_a_variance_that_may_be_meant_otherwise_gets_a_warning():
    with pytest.warns(UserWarning, match="taken for the transmit antennas"):
        igsopt.BroadcastChannel(H[..., :2], estimate=H[..., :2], error_variance=[0.1, 0.2])
    with pytest.warns(UserWarning, match="not a share of the channel's power"):
        igsopt.BroadcastChannel(1e-5 * H, estimate=1e-5 * H, error_variance=0.1)


@pytest.mark.parametrize(
    "model",
    [
        {"model": "cellular", "cells": 2, "rx_antennas": 2},
        {"model": "cell-free", "network": "broadcast", "sites": 2},
        {"model": "rician", "k_factor": 3, "correlation": 0.5, "cross_gain_db": -10},
    ],
    ids=lambda model: model["model"],
)
def test_a_model_tells_the_variance_of_its_errors(model):
    h, estimate, variance = igsopt.draw_channels(
        2000, 2, 4, csi_error=0.2, with_variance=True, **model
    )
    np.testing.assert_allclose((np.abs(h - estimate) ** 2 / variance).mean(axis=0), 1, atol=0.1)


def problem_of(net, **posed):
    batch = Batch(net, as_objective(net.users, posed))
    return batch.problem(np.arange(batch.count))


def test_a_leak_is_noise_to_others_and_signal_to_its_own_user():
    variance, noise = np.random.default_rng(1).random((2, 3)), np.array([1, 2])
    net = igsopt.BroadcastChannel(0 * H, 4, noise, estimate=H, error_variance=variance)
    beams = gaussian(np.random.default_rng(2), 5, 2, 3) / 3
    heard = 4 * (np.abs(H @ beams.mT) ** 2 + variance @ np.abs(beams.mT) ** 2)
    total = noise + heard.sum(axis=-1)
    expected = np.log2(total / (total - heard.diagonal(0, 1, 2)))
    for b in None, 1e-9 * beams:  # These take the two formulas.
        np.testing.assert_allclose(
            problem_of(net).rates(Signals.of_beams(beams, b)), expected, rtol=1e-7
        )


def test_samples_see_that_a_real_leak_stays_on_a_line():
    """The other user's leak is 40 dB above the noise, on a line with a random angle."""
    net = igsopt.InterferenceChannel(
        np.zeros((2, 2, 1)),
        estimate=100 * np.eye(2)[..., None],
        error_variance=1e4 * (1 - np.eye(2))[..., None],
    )
    problem, half = problem_of(net, weights=[1, 0]), np.full((1, 2, 1), np.sqrt(0.5) + 0j)
    real = Signals.of_beams(half, half)
    assert problem.merit(real) == pytest.approx(np.log2(3) / 2, abs=1e-3)
    # The mean of log2(sin^2) over all angles is -2.
    assert replace(problem, samples=4000).merit(real) == pytest.approx(
        np.log2(2e4) / 2 - 1, abs=0.1
    )
