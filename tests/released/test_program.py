"""A program written against the released docs/library.md."""

import inspect

import numpy as np
import pytest

import igsopt
from tests.released.frozen import FROZEN

NETWORK = "h, power=1.0, noise=1.0"
SIGNATURES = {
    "InterferenceChannel": NETWORK,
    "BroadcastChannel": NETWORK,
    "solve": "net, method='separate', profile=None, engine='batched', solver=None, seed=0, "
    "*, trials=1000, sample_variance=1.0, effort=1.0",
    "rates": "network, covariance, pseudo_covariance",
    "dpc_capacity": "net, profile=None",
    "simulate_link": "design, symbols=10000, seed=0",
    "load_channels": "path, variable=None, axes=None, *, conjugate=False",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_argument_keeps_its_name_place_and_default(name):
    released = inspect.signature(eval(f"lambda {SIGNATURES[name]}: 0")).parameters
    today = inspect.signature(getattr(igsopt, name)).parameters
    for place, old in enumerate(released.values()):
        assert today[old.name].default == old.default
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (list(today)[place], today[old.name].kind) == (old.name, old.kind)
    assert all(new.default is not new.empty for key, new in today.items() if key not in released)


@pytest.mark.parametrize(
    "method", ["proper", "separate", "refined", "joint", "separate-socp", "joint-sdr"]
)
def test_a_design_has_its_attributes_and_shapes(method):
    h = igsopt.load_channels(FROZEN / "pair.mat", "H", "rx,tx,antenna,draw", conjugate=True)
    net = igsopt.InterferenceChannel(h, power=[10.0, 5.0], noise=[1.0, 2.0])
    design = igsopt.solve(net, method, [1, 3], "batched", None, 1, trials=50, effort=0.5)
    assert isinstance(design, igsopt.Design)
    assert design.network is net
    assert (net.h.shape, net.power.tolist(), net.noise.tolist()) == ((3, 2, 2, 1), [10, 5], [1, 2])
    for shape, names in {
        (3,): "value bound gap fallback",
        (3, 2): "rates circularity profile",
        (3, 2, 1): "precoder conjugate_precoder",
        (3, 2, 1, 1): "covariance pseudo_covariance",
    }.items():
        assert {getattr(design, name).shape for name in names.split()} == {shape}
    assert design.solver is None
    np.testing.assert_allclose(design.value, (design.rates / [0.25, 0.75]).min(axis=1))
    np.testing.assert_allclose(
        igsopt.rates(net, design.covariance, design.pseudo_covariance), design.rates
    )
    heard = igsopt.simulate_link(design, symbols=20, seed=1)
    assert {heard.signal.shape, heard.interference.shape, heard.noise.shape} == {(3, 2, 20)}
    assert heard.rates.shape == (3, 2)


def test_a_broadcast_program_gets_the_released_numbers():
    net = igsopt.BroadcastChannel(igsopt.load_channels(FROZEN / "broadcast.npy")[0], power=10.0)
    design = igsopt.solve(net, "proper", engine="cvxpy", solver="CLARABEL")
    assert (net.h.shape, net.power.tolist(), design.solver) == ((2, 3), [10, 10], "CLARABEL")
    assert design.value == pytest.approx(6.812506, abs=1e-5)
    assert igsopt.dpc_capacity(net, profile=[1, 1]) == pytest.approx(6.967343, abs=1e-5)
    assert issubclass(igsopt.AccuracyWarning, RuntimeWarning)
