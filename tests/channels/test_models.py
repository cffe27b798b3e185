import numpy as np
import pytest

import igsopt
from igsopt.channels.models import draw_from_model


def sample(**model):
    return draw_from_model(range(4000), 3, 4, False, 0, **model)


def test_a_draw_depends_only_on_the_seed_and_its_number():
    model = {"k_factor": 1, "correlation": 0.5}
    whole = draw_from_model(range(9), 2, 2, True, 7, **model)
    assert np.array_equal(whole[5:], draw_from_model(range(5, 9), 2, 2, True, 7, **model))
    assert not np.isin(whole, draw_from_model(range(9), 2, 2, True, 8, **model)).any()


def test_rayleigh_is_white_proper_and_gaussian():
    h = sample().reshape(4000, -1)
    np.testing.assert_allclose(h.T @ h.conj() / len(h), np.eye(36), atol=0.08)
    np.testing.assert_allclose(h.T @ h / len(h), 0, atol=0.1)
    assert (np.abs(h) ** 4).mean() == pytest.approx(2, abs=0.05)


def test_rician_has_unit_power_and_the_fourth_moment_of_its_factor():
    power = np.abs(sample(k_factor=3)) ** 2
    assert power.mean() == pytest.approx(1, abs=0.01)
    assert (power**2).mean() == pytest.approx((9 + 12 + 2) / 16, abs=0.03)


def test_antenna_correlation_falls_geometrically():
    h = sample(correlation=0.7).reshape(-1, 4)
    distance = np.abs(np.arange(4) - np.arange(4)[:, None])
    np.testing.assert_allclose(h.T @ h.conj() / len(h), 0.7**distance, atol=0.025)


def test_the_cross_gain_leaves_the_direct_links():
    power = (np.abs(sample(cross_gain_db=-10)) ** 2).mean(axis=(0, 3))
    np.testing.assert_allclose(power, 0.1 + 0.9 * np.eye(3), rtol=0.04)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"draws": -1}, "draws must be a whole number"),
        ({"users": 2.5}, "users must be a whole number"),
        ({"model": "nakagami"}, "model must be"),
        ({"model": "rician"}, "k_factor"),
        ({"correlation": 2}, "correlation must be a number from 0 to 1"),
        ({"network": "broadcast", "cross_gain_db": -3}, "needs an interference channel"),
        ({"draws": 10**7, "users": 48, "antennas": 1024}, "GB.*fewer draws"),
    ],
)
def test_bad_keys_are_named(keys, message):
    with pytest.raises(ValueError, match=message):
        igsopt.draw_channels(**({"draws": 1, "users": 2, "antennas": 1} | keys))
