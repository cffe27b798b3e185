"""Sum rates on large arrays and in crowded networks, against slower searches."""

import numpy as np
import pytest

import igsopt
from benchmarks.exhaustive import best_on_off
from benchmarks.large_arrays import peer
from igsopt.model.networks import even_cells
from igsopt.solvers import progress

pytestmark = pytest.mark.filterwarnings("error")


def network(draws, size, snr_db, seed=0, **model):
    users, cells, rx_antennas, antennas = size
    h = igsopt.draw_channels(
        draws, users, antennas, seed, cells=cells, rx_antennas=rx_antennas, **model
    )
    levels = 10 ** (np.resize(snr_db, draws) / 20)
    return igsopt.Network(h * levels[:, None, None, None, None], even_cells(users, cells))


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr("igsopt.methods.search.multistart._climbed", None)


@pytest.mark.parametrize(
    "size", [(16, 1, 1, 64), (12, 1, 2, 64), (6, 1, 4, 64), (6, 3, 2, 48)], ids=str
)
def test_large_arrays_pass_wmmse_without_a_search(size, no_search):
    net = network(6, size, [0, 10, 20])
    design = igsopt.solve(net, "joint", weights=np.ones(net.users))
    lead = design.value / peer(net.h, net.serving) - 1
    assert 0 <= lead.min() <= lead.max() < 0.01
    assert design.power == pytest.approx(1, abs=1e-12)
    alone = igsopt.solve(igsopt.Network(net.h[4], net.serving), "joint", weights=np.ones(net.users))
    assert np.array_equal(alone.precoder, design.precoder[4])


@pytest.mark.parametrize("posed", [{}, {"weights": np.ones(128)}], ids=["profile", "sum"])
def test_128_users_with_256_antennas(posed, no_search):
    net, shares = network(1, (128, 1, 1, 256), 10), []
    with progress.watch(shares.append):
        design = igsopt.solve(net, "joint", **posed)
    assert design.value >= igsopt.solve(net, "rzf").value
    assert len(shares) > (1 if posed else 3)  # A sum rate takes one short call.


@pytest.mark.slow
@pytest.mark.parametrize("key", ["profile", "weights"])
@pytest.mark.parametrize("model", [{}, {"model": "rician", "k_factor": 5}], ids=str)
def test_where_the_search_gains_it_is_not_skipped(key, model):
    net = network(150, (3, 1, 1, 6), np.linspace(-10, 30, 150), **model)
    posed = {key: np.random.default_rng(0).uniform(0.2, 1, (150, 3))}
    usual, full = (igsopt.solve(net, "joint", effort=e, **posed).value for e in (1, 1.01))
    assert (full / usual).max() < 1.001
    assert key == "weights" or (usual / igsopt.solve(net, "proper", **posed).value).max() > 1.02


def test_many_links_reach_the_best_set_of_users():
    h = igsopt.draw_channels(200, 16, 1, seed=1)
    values = igsopt.solve(igsopt.InterferenceChannel(h, 100.0), "proper", weights=np.ones(16)).value
    gains = np.abs(h[..., 0]) ** 2
    assert (values >= np.log2(1 + 100 * gains.diagonal(0, 1, 2).max(axis=1)) - 1e-12).all()
    assert (values[:40] >= [0.99 * best_on_off(one, 100) for one in gains[:40]]).all()


@pytest.mark.parametrize("size", [(6, 6, 1, 2), (3, 1, 1, 4), (5, 2, 2, 3)], ids=str)
def test_even_a_poor_search_ends_no_lower_than_the_textbook(size):
    net = network(20, size, [0, 15, 30])
    posed = {"weights": np.linspace(1, 2, net.users), "effort": 0.1}
    ours = igsopt.solve(net, "proper", **posed).value
    rivals = ["wmmse", "rzf", "zf"][: 1 if net.rx_antennas > 1 else 2 + (net.antennas >= net.users)]
    for rival in rivals:
        assert (ours >= igsopt.solve(net, rival, **posed).value).all()


@pytest.mark.slow
@pytest.mark.parametrize(("users", "rx_antennas", "antennas"), [(6, 2, 24), (12, 2, 64)])
def test_a_large_array_drops_a_weak_stream_where_wmmse_does(users, rx_antennas, antennas):
    h = igsopt.draw_channels(12, users, antennas, 204, cells=1, rx_antennas=rx_antennas)
    net, weights = igsopt.Network(h, power=20.0), np.linspace(0.2, 1, users)
    ours, theirs = (igsopt.solve(net, name, weights=weights).value for name in ("proper", "wmmse"))
    assert (ours >= theirs * (1 - 1e-6)).all()
