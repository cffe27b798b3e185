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
        ({"cells": 3}, "3 cells need at least 3 users"),
        ({"rx_antennas": 17}, "rx_antennas must be"),
        ({"shadowing_db": 8}, "goes with model: cellular"),
        ({"draws": 10**7, "users": 48, "antennas": 1024}, "GB.*fewer draws"),
    ],
)
def test_bad_keys_are_named(keys, message):
    with pytest.raises(ValueError, match=message):
        igsopt.draw_channels(**({"draws": 1, "users": 2, "antennas": 1} | keys))


def test_receive_antennas_are_independent_and_cells_set_the_cross_links():
    h = igsopt.draw_channels(3000, 4, 2, cells=2, rx_antennas=3, cross_gain_db=-10)
    own = np.array([[1, 0], [1, 0], [0, 1], [0, 1]])
    np.testing.assert_allclose((np.abs(h) ** 2).mean(axis=(0, 3, 4)), 0.1 + 0.9 * own, rtol=0.04)
    link = h[:, 0, 0].reshape(3000, -1)
    np.testing.assert_allclose(link.T @ link.conj() / 3000, np.eye(6), atol=0.08)


def test_the_cellular_model_spreads_users_evenly_over_a_ring():
    h = igsopt.draw_channels(500, 4, 1024, model="cellular", cells=2, cell_radius_m=500)
    loss_db = -10 * np.log10((np.abs(h) ** 2).mean(axis=(3, 4)))
    metres = 1000 * 10 ** ((loss_db - 128.1) / 37.6)
    own, other = metres[:, [0, 1, 2, 3], [0, 0, 1, 1]], metres[:, [0, 1, 2, 3], [1, 1, 0, 0]]
    np.testing.assert_allclose(np.quantile(own, [0.25, 0.5, 1]), [252, 354, 500], rtol=0.04)
    # The other site is sqrt(3) radii away, so the mean squares differ by 3 radii squared.
    assert (other**2 - own**2).mean() == pytest.approx(3 * 500**2, rel=0.05)


def cell_free(draws, **keys):
    return igsopt.draw_channels(draws, 3, 256, network="broadcast", model="cell-free", **keys)


def test_in_a_cell_free_network_each_site_has_its_own_distance():
    loss_db = -10 * np.log10((np.abs(cell_free(500, sites=2)) ** 2).reshape(-1, 2, 128).mean(-1))
    metres = 10 ** ((loss_db - 30.5) / 36.7)
    # Two points of a unit square are 0.5214 apart on average.
    assert metres.mean() == pytest.approx(521.4, rel=0.04)
    assert np.corrcoef(metres.T)[0, 1] < 0.3
    small = (np.abs(cell_free(50, sites=2, area_m=10)) ** 2).reshape(-1, 128).mean(axis=-1)
    assert 30.5 + 36.7 - 1.5 < -10 * np.log10(small.max()) < 30.5 + 36.7 + 1  # right below a site


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "needs their number"),
        ({"sites": 3}, "do not divide"),
        ({"sites": 2, "area_m": 0}, "area_m"),
    ],
)
def test_a_cell_free_model_checks_its_keys(keys, message):
    with pytest.raises(ValueError, match=message):
        cell_free(1, **keys)
