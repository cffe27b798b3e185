"""Rate splitting, against the capacity, published channels and SLSQP."""

import numpy as np
import pytest

import igsopt
from benchmarks.slsqp_split import slsqp_split_value
from tests.helpers import paper_network, random_network

both = pytest.mark.parametrize("method", ["proper-split", "joint-split"])


@both
def test_on_the_papers_broadcast_channel_it_reaches_the_capacity(method):
    design = igsopt.solve(paper_network("BC"), method)
    assert 5.3109 <= design.value <= igsopt.dpc_capacity(paper_network("BC"))
    assert design.common_precoder.shape == design.common_conjugate_precoder.shape == (1, 2)


@pytest.mark.parametrize(("ninths", "value"), [(1, 11.6864), (2, 13.5311)])
def test_the_channels_of_mao_clerckx_and_li(ninths, value):
    h = [np.ones(4), np.exp(1j * ninths * np.pi / 9 * np.arange(4))]
    found = igsopt.solve(igsopt.BroadcastChannel(h, 100.0), "proper-split").value
    assert found == pytest.approx(value, abs=1e-4)


@both
def test_with_one_antenna_two_users_get_superposition_coding_and_so_the_capacity(method):
    net, shares = random_network(20, 2, 1, broadcast=True, power=100.0), [1, 2]
    found = igsopt.solve(net, method, shares).value
    np.testing.assert_allclose(found, igsopt.dpc_capacity(net, shares), rtol=1e-5)


@pytest.mark.slow
@both
@pytest.mark.parametrize("weights", [None, [1, 1, 1]], ids=["profile", "sum"])
def test_it_is_between_slsqp_and_the_capacity(method, weights):
    net = random_network(3, 3, 2, broadcast=True, power=100.0)
    ours = igsopt.solve(net, method, weights=weights).value
    options = {"proper": method == "proper-split", "weighted": bool(weights), "starts": 4}
    assert (ours >= [slsqp_split_value(10 * h, **options) - 1e-3 for h in net.h]).all()
    if weights is None:
        assert (ours <= igsopt.dpc_capacity(net)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: igsopt.solve(paper_network("H1"), "joint-split"), "its own transmitter"),
        (lambda: igsopt.solve(paper_network("BC"), "tdma", min_rates=1), "needs a profile or"),
        (lambda: igsopt.solve(paper_network("BC"), "joint-scheduled", peak=0.5), "peak must"),
        (lambda: igsopt.simulate_link(igsopt.solve(paper_network("BC"), "proper-split")), "common"),
    ],
)
def test_what_does_not_combine_says_so(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_part_of_the_common_stream_counts_toward_a_minimum_rate():
    net = igsopt.BroadcastChannel([[1, 1], [1, np.exp(0.5j)]], 100.0)
    split, proper = (
        igsopt.solve(net, name, weights=[1, 1], min_rates=1) for name in ("proper-split", "proper")
    )
    assert split.met
    assert (split.value, proper.value) == pytest.approx((8.8743, 6.0181), abs=1e-4)
    assert igsopt.dpc_capacity(net, weights=[1, 1]) == pytest.approx(9.6673, abs=1e-4)


def test_with_one_antenna_splitting_has_the_least_power_of_superposition_coding():
    gains, rates = np.array([4.0, 1.0]), np.array([2.0, 1.5])
    strong = (2 ** rates[0] - 1) / gains[0]
    least = strong + (2 ** rates[1] - 1) * (strong + 1 / gains[1])
    net = igsopt.BroadcastChannel(np.sqrt(gains)[:, None], 1e4)
    assert igsopt.solve(net, "proper", min_rates=rates).impossible
    design = igsopt.solve(net, "proper-split", min_rates=rates)
    assert design.met
    assert design.value == pytest.approx(least, rel=1e-4)
    efficient = igsopt.solve(net, "proper-split", min_rates=rates, circuit_power=0)
    assert efficient.value == pytest.approx(rates.sum() / least, rel=1e-4)
