"""Stored precoders, batched functions, dicts and arguments."""

from functools import partial

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import igsopt
from igsopt.methods.choice import as_variants
from tests.helpers import random_network

pytestmark = pytest.mark.filterwarnings("error")
NET, SNRS = random_network(6, 2, 3, broadcast=True, power=1.0), [0, 10, 20]


def loaded(net, a=1.0):
    """Regularized zero forcing at the full power, for one draw or many."""
    beams = np.linalg.solve(net.h @ net.h.conj().mT + a * np.eye(net.users), net.h).conj()
    return beams * np.sqrt(net.power[0]) / np.linalg.norm(beams, axis=(-2, -1), keepdims=True)


def sum_rates(h, w):
    gains = np.abs(h @ w.mT) ** 2
    wanted = gains.diagonal(0, -2, -1)
    return np.log2(1 + wanted / (1 + gains.sum(axis=-1) - wanted)).sum(axis=-1)


W = np.stack([loaded(NET) * 10 ** (snr / 20) for snr in SNRS])
MEANS = sum_rates(NET.h, W).mean(axis=1)


def means(methods, net=NET, snrs=SNRS):
    return igsopt.sweep(net, snrs, methods, weights="equal")["mean"].to_numpy()


class Tensor:
    """What we rely on of PyTorch's: with a gradient, NumPy cannot take it."""

    def __init__(self, array):
        self.array = array

    def __array__(self, *_, **__):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad")

    def resolve_conj(self):
        return self

    def numpy(self, force=False):
        return self.array if force else self.__array__()


@pytest.mark.parametrize(
    "method",
    [
        W,
        {"Stored": {"precoder": W}},
        [(W, 0 * W)],
        Tensor(W),
        loaded,
        igsopt.batched(loaded),
        igsopt.batched(lambda net: Tensor(loaded(net).astype("complex64"))),
        lambda net: [Tensor(row) for row in loaded(net)],
    ],
)
def test_every_form_gets_the_rates_of_its_matrices(method, monkeypatch):
    monkeypatch.setattr("igsopt.comparisons.solving._PIECE_ENTRIES", 4 * W[:, 0].size)
    np.testing.assert_allclose(means(method), MEANS, atol=3e-6)


def test_stored_precoders_keep_the_networks_batch_axes():
    net = igsopt.BroadcastChannel(NET.h.reshape(3, 2, 2, 3))
    design = igsopt.solve(net, W[0].reshape(3, 2, 2, 3), weights="equal")
    np.testing.assert_allclose(design.value.ravel(), sum_rates(NET.h, W[0]))
    with pytest.raises(ValueError, match=r"has the shape \(2, 3, 2, 3\)"):
        igsopt.solve(net, W[0].reshape(2, 3, 2, 3))


def test_each_point_of_an_axis_may_have_its_own_precoders_or_function():
    networks = {snr: igsopt.BroadcastChannel(NET.h, 10 ** (snr / 10)) for snr in SNRS}
    by_point = {0: W[0], 20: W[2], 10: loaded}
    np.testing.assert_allclose(
        means({"First": W, "Dict": by_point}, networks, None), [*MEANS] * 2, atol=1e-6
    )
    with pytest.raises(ValueError, match=r"given for \[0\], but the points are \[0, 10, 20\]"):
        means({"Dict": {0: W[0]}}, networks, None)
    with pytest.raises(ValueError, match="keys of a design are precoder"):
        igsopt.solve(NET, {"precoders": W[0]})
    with pytest.raises(ValueError, match="needs a sweep with a network for each"):
        means({"Dict": by_point})


@pytest.mark.parametrize(
    ("w", "snrs", "message"),
    [
        (W[:, :5], SNRS, "it has 5 draws, not 6"),
        (W[:2], SNRS, "it has 2 SNRs, not 3"),
        (W[0], SNRS, r"not \(SNRs, draws, users, antennas\) = \(3, 6, 2, 3\)"),
        (W.mT, SNRS, "3 users, not 2, and 2 antennas, not 3"),
        (W, SNRS[::-1], "list the SNRs rising"),
        (W * np.where(np.arange(6) == 4, 2, 1)[:, None, None], SNRS, "draw 5 .* spend 4 times"),
        (W * np.where(np.arange(6) == 3, np.nan, 1)[:, None, None], SNRS, "draw 4 .* NaN"),
        ({"precoder": W, "comon_precoder": W}, SNRS, "did you mean common_precoder"),
        ({"precoder": W, "directions": W}, SNRS, "directions come alone"),
        ({"conjugate_precoder": W}, SNRS, "needs a precoder"),
    ],
)
def test_an_error_says_how_stored_precoders_differ(w, snrs, message):
    with pytest.raises(ValueError, match=f"^Mine.*{message}"):
        means({"Mine": w}, snrs=snrs)


def test_precoders_for_a_power_of_one_get_a_warning():
    with pytest.warns(UserWarning, match="less than half of the budget"):
        means(W[[0, 0, 0]])


def test_files_of_every_format_and_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = np.empty((3, 6), object)
    for index in np.ndindex(cells.shape):
        cells[index] = W[index].T
    savemat("w.mat", {"W": W.T, "out": {"cells": cells}, "name": "text"})
    np.save("zf.npy", W)
    np.savez("w.npz", W=np.stack([W.real, W.imag], axis=-1).reshape(3, 2, 3, 2, 3, 2))
    with h5py.File("w.h5", "w") as file:
        file["test/W"] = W.swapaxes(0, 1)
    for text, axes, name in [
        ("w.mat:W", "antenna,rx,draw,snr", "W"),
        ("w.mat:out.cells", "snr,draw,antenna,user", "out_cells"),
        ("zf.npy", None, "own_zf"),
        ("w.npz:W", "snr,draw,draw,rx,antenna,part", "W"),
        ("w.h5:test/W", ["draw", "snr", "rx", "antenna"], "test_W"),
    ]:
        (variant,) = as_variants(text, precoder_axes=axes)
        assert variant.name == name
        np.testing.assert_allclose(means([variant]), MEANS, atol=1e-6)
    for text, axes, message in [
        ("w.mat:W", None, r"shape \(3, 2, 6, 3\).*--precoder-axes"),
        ("w.mat:W", "antenna,rx,draw", "4 axes, not 3"),
        ("w.mat:W", "antenna,tx", "unknown axis 'tx'"),
        ("w.mat:V", None, "no variable 'V'"),
        ("w.mat:name", None, "is not an array"),
        ("w.mat", None, "name a variable"),
        ("gone.mat:W", None, "no such file"),
        ("w.mat:W,w.npz:W", None, "two methods are named W"),
    ]:
        with pytest.raises(ValueError, match=message):
            means(as_variants(text, precoder_axes=axes))


def test_a_batched_function_gets_bounded_runs_of_one_power_and_objective(monkeypatch):
    seen = []

    @igsopt.batched
    def noting(net, weights):
        seen.append((len(net.h), net.power[0].round(9), weights.tolist()))
        return loaded(net)

    means(noting)
    assert seen == [(6, power, [1, 1]) for power in (1, 10, 100)]
    seen.clear()
    igsopt.solve(NET, noting, weights=[[1, 2]] * 4 + [[2, 4]] * 2)
    assert seen == [(4, 1, [1, 2]), (2, 1, [2, 4])]
    seen.clear()
    monkeypatch.setattr("igsopt.methods.runner._PRECODERS", 4 * W[0, 0].size)
    igsopt.solve(NET, partial(noting, weights=np.zeros(1)), weights="equal")
    assert max(count for count, *_ in seen) <= 4 and seen[0][2] == [0]
    with pytest.raises(ValueError, match=r"draws 1 to \d .*ZeroDivision.*test_designs.py, line"):
        igsopt.solve(NET, igsopt.batched(lambda net: 1 / 0))
    with pytest.raises(ValueError, match=r"not \(draws, K, M\)"):
        igsopt.solve(NET, igsopt.batched(lambda net: loaded(net)[0]))


def test_a_common_stream_is_scored_and_counts_in_the_budget():
    net = igsopt.BroadcastChannel(NET.h, 10.0)
    private, common = np.sqrt(5) * W[0], np.full((6, 3), np.sqrt(5 / 3))
    heard = np.abs(net.h @ common[..., None])[..., 0] ** 2
    carried = np.log2(1 + heard / (1 + (np.abs(net.h @ private.mT) ** 2).sum(axis=-1))).min(axis=1)

    def split(one):
        return {"precoder": loaded(one) / np.sqrt(2), "common_precoder": common[:1]}

    for method in split, {"precoder": private, "common_precoder": common}:
        design = igsopt.solve(net, method, weights="equal")
        np.testing.assert_allclose(design.value, sum_rates(net.h, private) + carried)
        np.testing.assert_allclose(design.common_precoder[:, 0], common)
    with pytest.raises(ValueError, match=r"spend 2\.5 times"):
        igsopt.solve(net, {"precoder": private, "common_precoder": 2 * common})


@pytest.mark.parametrize(
    "goal", [{}, {"profile": [0, 1]}, {"weights": [1, 3]}, {"min_rates": 1}], ids=str
)
def test_directions_get_the_powers_that_our_own_would(goal):
    net = igsopt.InterferenceChannel(random_network(5, 2, 3).h, power=[4.0, 9.0])
    own = 1e3 * net.h[:, [0, 1], [0, 1]].conj()
    found, ours = (igsopt.solve(net, one, **goal) for one in ({"directions": own}, "mrt"))
    np.testing.assert_allclose(found.value, ours.value, rtol=1e-6)


def test_a_precoder_in_matlabs_order_gets_a_warning_where_shapes_cannot_tell():
    net = random_network(20, 4, 4, broadcast=True)
    w = loaded(net, 0.4)
    for right, wrong in (w, w.mT), ({"directions": w}, {"directions": w.mT}):
        igsopt.solve(net, right)
        with pytest.warns(UserWarning, match="stored would do far better .* if transposed"):
            igsopt.solve(net, wrong)
    poor = loaded(random_network(20, 4, 4, broadcast=True, seed=1))
    igsopt.solve(net, poor)
    pairs = random_network(1, 2, 2, power=1.0)
    with pytest.raises(ValueError, match="transposed, they would not"):
        igsopt.solve(pairs, [[[1, 1], [0, 0]]])


def test_labels_and_partials_name_the_curves():
    tried = [partial(loaded, a=0.1), partial(loaded, a=1.0)]
    table = igsopt.sweep(NET, 10, tried, weights="equal")
    assert table["method"].tolist() == ["loaded(a=0.1)", "loaded(a=1.0)"]
    assert table["mean"][0] != table["mean"][1] == pytest.approx(MEANS[1], abs=1e-6)
    named = igsopt.sweep(NET, 10, {"Best, proper": "proper", "Ours": "separate"})
    assert named["method"].tolist() == ["Best, proper", "Ours"]
    assert named["mean"].tolist() == igsopt.sweep(NET, 10, "proper,separate")["mean"].tolist()
    with pytest.raises(ValueError, match="'dpc' cannot name a method"):
        igsopt.sweep(NET, 10, {"dpc": "zf"})
