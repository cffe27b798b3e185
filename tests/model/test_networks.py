import numpy as np
import pytest

from igsopt import BroadcastChannel, InterferenceChannel

H = np.ones((2, 2, 1))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: InterferenceChannel(np.ones((2, 3, 1))), r"\(2, 3, 1\)"),
        (lambda: InterferenceChannel(np.ones((2, 2))), "shape"),
        (lambda: BroadcastChannel(np.ones(2)), "shape"),
        (lambda: InterferenceChannel(H * np.nan), r"NaN.*\(0, 0, 0\)"),
        (lambda: InterferenceChannel(H.astype(str)), "numbers"),
        (lambda: InterferenceChannel(H, power=-3), "power must be positive"),
        (lambda: InterferenceChannel(H, noise=0), "noise must be positive"),
        (lambda: InterferenceChannel(H, power=[1, 2, 3]), "each of 2 users"),
        (lambda: InterferenceChannel(H, power=1j), "real"),
        (lambda: InterferenceChannel(H, noise=1e-30), "200 dB"),
        (lambda: BroadcastChannel(H[0], power=[1, 2]), "sum power"),
        (lambda: BroadcastChannel(np.ones((0, 2))), "0 users"),
        (lambda: BroadcastChannel(np.ones((257, 2))), "257 users"),
        (lambda: BroadcastChannel(np.ones((2, 1025))), "1,025 antennas"),
        (lambda: BroadcastChannel(np.broadcast_to(1.0, (10**9, 2, 2))), "draws"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_a_network_keeps_its_own_copy():
    h = H.astype(complex)
    net = InterferenceChannel(h)
    h[:] = 0
    assert (net.h == 1).all()


def test_an_impairment_cannot_be_set_and_then_ignored():
    net = BroadcastChannel([[1.0]], tx_evm=0.1)
    assert (net.tx_evm, net.rx_evm) == (0.1, 0.0)
    with pytest.raises(AttributeError):
        net.tx_evm = 0.3
